package workbench_test

import (
	"slices"
	"testing"

	"quboscope/examples"
	"quboscope/internal/browsertest"
	"quboscope/internal/server/servertest"
)

// stopwatch defines timed(act): the milliseconds from an action to the first frame in which the page waits for nothing.
const stopwatch = `{
	let fetching = 0;
	const plainFetch = fetch;
	window.fetch = (...args) => { fetching++; return plainFetch(...args).finally(() => fetching--); };
	const frame = () => new Promise(requestAnimationFrame);
	const waits = () => fetching > 0 || document.querySelector('[aria-busy="true"], #workbench:not([data-status="ready"])');
	window.timed = async (act) => {
		const start = performance.now();
		act();
		do await frame(); while (waits());
		await frame();
		return performance.now() - start;
	};
}`

// edit puts a new line at the top, so that the server has never seen the source and every item moves.
const edit = `{
	const clipboardData = new DataTransfer();
	clipboardData.setData("text/plain", "% " + Math.random() + "\n");
	document.querySelector(".cm-content").dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}`

func timed(p *browsertest.Page, action string) float64 {
	return browsertest.Eval[float64](p, "timed(() => "+action+")")
}

func report(b *testing.B, times []float64) {
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2], "median-ms")
	b.ReportMetric(times[len(times)-1], "worst-ms")
}

// BenchmarkEdit times an edit of each small example until a view shows it, the pause for further typing included.
func BenchmarkEdit(b *testing.B) {
	const editsEach = 3
	s := servertest.Start(b)
	p := browsertest.Open(b, s.URL)
	for _, view := range []string{"steps", "matrix", "anneal", "weights", "encodings"} {
		b.Run(view, func(b *testing.B) {
			var times []float64
			for b.Loop() {
				for _, example := range examples.Starters() {
					p.Visit(s.URL + "/?example=" + example.ID)
					p.Settled()
					p.Show(view)
					p.Settled()
					p.Run(stopwatch)
					for range editsEach {
						times = append(times, timed(p, edit))
					}
				}
			}
			report(b, times)
		})
	}
}

// BenchmarkHundredQueens times what a person does with 10,000 bits and 1.6 million terms.
func BenchmarkHundredQueens(b *testing.B) {
	p := open(b, queens(100))
	p.Run(stopwatch)
	click := func(name string) string { return `document.querySelector("[data-action=` + name + `]").click()` }
	p.Fill("#step-slider", "14000")
	for _, test := range []struct {
		name, view string
		actions    []string
	}{
		{"step", "steps", []string{click("next")}},
		{"zoom", "matrix", []string{click("zoom-in"), click("zoom-out")}},
		{"edit", "matrix", []string{edit}},
	} {
		b.Run(test.name, func(b *testing.B) {
			p.Show(test.view)
			p.Settled()
			var times []float64
			for b.Loop() {
				for _, action := range slices.Repeat(test.actions, 5) {
					times = append(times, timed(p, action))
				}
			}
			report(b, times)
		})
	}
}
