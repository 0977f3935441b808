package live_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quboscope/examples"
	"quboscope/internal/browsertest"
	"quboscope/internal/runs"
	"quboscope/internal/server/servertest"
	"quboscope/internal/testenv"
)

// BenchmarkFirstFrame times an order's way from a socket to its first frame. Each model is new to the server.
func BenchmarkFirstFrame(b *testing.B) {
	p, id := connect(b, servertest.Start(b)), 0
	for _, example := range examples.All() {
		b.Run(example.ID, func(b *testing.B) {
			for b.Loop() {
				id++
				p.send(object{"id": id, "type": "anneal", "source": fmt.Sprint(example.FlatZinc, "% ", id)})
				p.await("frame")
				b.StopTimer()
				p.await("done")
				b.StartTimer()
			}
		})
	}
}

// BenchmarkReweigh times the answer that ranks and judges a default run's samples under weights that are new.
func BenchmarkReweigh(b *testing.B) {
	app := servertest.Start(b)
	p := connect(b, app)
	paths, _ := filepath.Glob(testenv.Corpus(b, "*.fzn")) // The pattern is sound.
	for _, path := range paths {
		b.Run(strings.TrimSuffix(filepath.Base(path), ".fzn"), func(b *testing.B) {
			model := string(testenv.Read(b, path))
			_, outcome := complete[runs.Frame, runs.Outcome](p, object{"type": "anneal", "source": model})
			ask(b, app, "investigate", object{"source": model})
			for weight := 1; b.Loop(); weight++ {
				question := object{"source": model, "samples": outcome.Samples, "options": object{"weights": fmt.Sprint(weight)}}
				if problem := ask(b, app, "weights", question).Problem; problem != nil {
					b.Fatal(problem.Error)
				}
			}
		})
	}
}

// timeInPage returns the milliseconds from an action until a condition holds and the browser has painted that.
func timeInPage(p *browsertest.Page, action, condition string) float64 {
	return browsertest.Eval[float64](p, `(async () => {
		const $ = (selector) => document.querySelector(selector), frame = () => new Promise(requestAnimationFrame);
		const began = performance.now();
		`+action+`;
		do await frame(); while (!(`+condition+`));
		await new Promise((painted) => setTimeout(painted));
		return performance.now() - began;
	})()`)
}

func reportTimes(b *testing.B, times []float64) {
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2], "median-ms")
	b.ReportMetric(times[len(times)-1], "worst-ms")
}

// BenchmarkPageFirstFrame times the first press of Run on a page just loaded, in Chromium, until a frame is drawn.
func BenchmarkPageFirstFrame(b *testing.B) {
	app := servertest.Start(b)
	p := browsertest.Open(b, app.URL+"/")
	var times []float64
	for b.Loop() {
		for _, example := range examples.All() {
			p.Visit(app.URL + "/?example=" + example.ID)
			p.Converted()
			p.Show("anneal")
			p.Screenshot("settled")
			times = append(times, timeInPage(p, `$("#anneal-run").click()`, `$("#anneal-traces").dataset.frames`))
		}
	}
	reportTimes(b, times)
}

// BenchmarkPageSlider times a move of a slider, in Chromium, until the heatmap and the ranking are drawn anew.
func BenchmarkPageSlider(b *testing.B) {
	app := servertest.Start(b)
	p := browsertest.Open(b, app.URL+"/")
	for _, id := range []string{"picnic", "round_trip", "sudoku"} {
		b.Run(id, func(b *testing.B) {
			p.Visit(app.URL + "/?example=" + id)
			p.Converted()
			p.Show("weights")
			p.WaitFor("#dial-tuned-0")
			p.Click("#weights-run")
			p.WaitFor(".dial-broken")
			var times []float64
			for move := 0; b.Loop(); move++ {
				times = append(times, timeInPage(p, fmt.Sprintf(`$("#dial-slider-0").value = %g;
					$("#dial-slider-0").dispatchEvent(new Event("input", {bubbles: true}))`, float64(move%20)/10),
					`!$("#view-weights [aria-busy=true]")`))
			}
			reportTimes(b, times)
		})
	}
}
