package minizinc

import (
	"testing"

	"quboscope/internal/pipeline"
)

var globals = []struct{ name, source string }{
	{"all_different", `array [1..12] of var 1..12: x; constraint all_different(x);`},
	{"inverse", `array [1..12] of var 1..12: f; array [1..12] of var 1..12: g; constraint inverse(f, g);`},
	{"table", `array [1..12] of var 1..12: x;
		array [int, int] of int: steps = array2d(1..36, 1..2, [[a, (a * b) mod 11 + 1][k] | a in 1..12, b in 1..3, k in 1..2]);
		constraint forall (i in 1..11) (table([x[i], x[i + 1]], steps));`},
	{"count", `array [1..12] of var 1..4: x; constraint count(x, 2) <= 5;`},
	{"global_cardinality", `array [1..12] of var 1..4: x; constraint global_cardinality(x, [1, 2, 3], [1, 2, 3], [4, 4, 4]);`},
	{"maximum", `array [1..12] of var 0..30: x; solve minimize max(x);`},
}

// BenchmarkGlobals reports the size of each global's QUBO through our library and through the standard one.
func BenchmarkGlobals(b *testing.B) {
	folder := b.TempDir()
	install(b, folder)
	for _, global := range globals {
		for _, library := range [][]string{nil, {"-G", "std"}} {
			model := compile(b, folder, `include "globals.mzn"; `+global.source, library...)
			for _, profile := range []pipeline.Profile{pipeline.Compact, pipeline.Paper} {
				name := global.name + "/" + string(profile) + "/native"
				if library != nil {
					name = global.name + "/" + string(profile) + "/decomposed"
				}
				b.Run(name, func(b *testing.B) {
					var bits int
					for b.Loop() {
						conversion, err := pipeline.ConvertModel(b.Context(), model, pipeline.Options{Profile: profile}, pipeline.DefaultLimits())
						if err != nil {
							b.Fatal(err)
						}
						bits = len(conversion.Bits)
					}
					b.ReportMetric(float64(bits), "bits")
				})
			}
		}
	}
}
