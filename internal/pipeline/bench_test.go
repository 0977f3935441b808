package pipeline_test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/testenv"
)

// BenchmarkSizes prints each model's bits, couplers and largest coefficient under proven weights, and the time to convert it.
func BenchmarkSizes(b *testing.B) {
	paths, _ := filepath.Glob(testenv.Corpus(b, "*.fzn"))
	for _, path := range paths {
		for _, profile := range []pipeline.Profile{pipeline.Compact, pipeline.Paper} {
			b.Run(strings.TrimSuffix(filepath.Base(path), ".fzn")+"/"+string(profile), func(b *testing.B) {
				source := testenv.Read(b, path)
				var q *pipeline.QUBO
				for b.Loop() {
					var err error
					if q, err = convertAndWeigh(b, source, pipeline.Options{Profile: profile}, pipeline.DefaultLimits()); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(q.Matrix.Bits), "bits")
				b.ReportMetric(float64(q.Matrix.Couplers()), "couplers")
				b.ReportMetric(float64(q.Matrix.Largest()), "largest")
			})
		}
	}
}

// BenchmarkQueens converts and writes two boards, one with ten times the terms of the other, beside MiniZinc's time to flatten them.
func BenchmarkQueens(b *testing.B) {
	for _, size := range []int{46, 100} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			source, flattening := flattenQueens(b, size)
			var terms int
			for b.Loop() {
				document, err := export.Formats()[0].Prepare(b.Context(), export.Source{
					Convert: func() (*pipeline.Conversion, error) {
						return pipeline.Convert(b.Context(), source, pipeline.Options{}, pipeline.DefaultLimits())
					},
					Weigh: func(c *pipeline.Conversion) (q *pipeline.QUBO, err error) {
						if q, err = c.Weigh(pipeline.Options{}); err == nil {
							terms = len(q.Matrix.Terms)
						}
						return q, err
					},
				})
				if err != nil || document.Write(io.Discard) != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(terms), "terms")
			b.ReportMetric(float64(flattening.Nanoseconds()), "minizinc-ns")
		})
	}
}

func flattenQueens(b *testing.B, size int) (source []byte, took time.Duration) {
	b.Helper()
	model, flat := filepath.Join(b.TempDir(), "queens.mzn"), filepath.Join(b.TempDir(), "queens.fzn")
	text := strings.Replace(string(testenv.Read(b, testenv.Corpus(b, "queens_8.mzn"))), "n = 8", fmt.Sprint("n = ", size), 1)
	if err := os.WriteFile(model, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	began := time.Now()
	flatten := exec.CommandContext(b.Context(), testenv.Program(b, "minizinc"), "-c", "--solver", "gecode", "-G", "std", "--no-output-ozn", "--fzn", flat, model)
	if output, err := flatten.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return testenv.Read(b, flat), time.Since(began)
}
