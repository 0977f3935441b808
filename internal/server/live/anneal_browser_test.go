package live_test

import (
	"bytes"
	"image/png"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	nats "github.com/nats-io/nats-server/v2/server"

	"quboscope/internal/browsertest"
	"quboscope/internal/jobs/remote/natstest"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
)

// knapsack is best filled with items 2 and 4, for a value of 13.
const knapsack = `var 0..1: a;
var 0..1: b;
var 0..1: c;
var 0..1: d;
var 0..1: e;
var 0..32: value :: output_var :: is_defined_var;
array [1..5] of var int: take :: output_array([1..5]) = [a,b,c,d,e];
constraint int_lin_le([5,4,6,3,4],[a,b,c,d,e],8);
constraint int_lin_eq([6,8,9,5,4,-1],[a,b,c,d,e,value],0) :: defines_var(value);
solve maximize value;
`

// openWith pastes a model into a fresh workbench, and waits for its conversion.
func openWith(t testing.TB, app *servertest.Server, model string) *browsertest.Page {
	t.Helper()
	p := browsertest.Open(t, app.URL+"/")
	p.Converted()
	replaceModel(p, model)
	return p
}

func replaceModel(p *browsertest.Page, model string) {
	p.Paste(model)
	p.Converted()
}

func set(p *browsertest.Page, name, value string) { p.Fill(`#anneal-form [name="`+name+`"]`, value) }

func atFullSpeed(p *browsertest.Page) {
	p.Show("anneal")
	p.Click(`[name="pace"][value="full"]`)
}

// ranTo waits until a run has ended in some way and its samples are on show.
func ranTo(p *browsertest.Page, ending, run string) {
	p.WaitFor(`#anneal-live[data-phase="` + ending + `"]`)
	p.WaitText("#anneal-source", run)
	p.Wait(`!document.querySelector('#anneal-totals [data-verdict="pending"]')`)
}

func TestTheMainJobInChromium(t *testing.T) {
	app := servertest.Start(t, func(c *server.Config) { c.Pool.Time = time.Hour })
	p := openWith(t, app, knapsack)

	p.WaitText("#view-steps", "int_lin_le")
	p.Click(`#view-steps [data-action="next"]`)
	p.WaitText("#view-steps", "int_lin_eq")

	p.Show("matrix")
	p.WaitFor("#view-matrix .chart[data-drawn]")
	p.Hover("#view-matrix .chart-canvas", 0.6, 0.3)
	p.WaitText("#view-matrix .heatmap-readout", "×")

	p.Show("anneal")
	p.Audit("anneal-empty")
	p.Click("#anneal-run")
	p.Wait(`document.querySelector("#anneal-traces").dataset.frames > 1`)
	ranTo(p, "finished", "run 1")
	p.WaitText("#anneal-samples li:first-child", "optimal solution")
	if best := p.Text("#anneal-samples .sample-objective"); best != "13" {
		t.Errorf("the best objective is %s, want 13", best)
	}
	if taken := browsertest.Eval[string](p, `[...document.querySelectorAll("#anneal-samples li:first-child .flag")].map(e => e.textContent).join("")`); taken != "01010" {
		t.Errorf("the best sample takes %s, want 01010", taken)
	}

	set(p, "sweeps", "900,000,000")
	p.Click("#anneal-run")
	p.WaitText("#anneal-position", "of 900,000,000")
	p.Click("#anneal-pause")
	p.WaitText("#anneal-status", "paused")
	p.Click("#anneal-pause")
	p.WaitText("#anneal-status", "under way")
	p.Click("#anneal-stop")
	ranTo(p, "stopped", "run 2")
	p.Audit("anneal-stopped")

	p.Paste(strings.Replace(knapsack, "8);", "8)", 1))
	p.WaitFor(`#workbench[data-status="failed"]`)
	p.WaitText("#editor-status", ";")
	replaceModel(p, strings.Replace(knapsack, "8);", "4);", 1))
	set(p, "sweeps", "")
	atFullSpeed(p)
	p.Click("#anneal-run")
	ranTo(p, "finished", "run 1")
	p.WaitText("#anneal-samples li:first-child .sample-objective", "8")

	set(p, "sweeps", "900000000")
	p.Click("#anneal-run")
	p.WaitText("#anneal-position", "of 900,000,000")
	p.Close()
	atRest(t, app)
}

func TestEverySamplerByKeyboard(t *testing.T) {
	p := openWith(t, servertest.Start(t), source(t, "queens"))
	atFullSpeed(p)
	set(p, "reads", "none")
	p.Click("#anneal-run")
	p.WaitText("#anneal-problem", `reads cannot be "none"`)
	set(p, "reads", "32")

	for k, trace := range []string{"#trace-temperature", "#trace-swaps", "#trace-field", "#trace-energy", "#histogram"} {
		if k > 0 {
			p.Run(`document.querySelector('[name="sampler"]').focus()`)
			p.Press(kb.ArrowDown)
		}
		p.Run(`document.querySelector('[name="reads"]').focus()`)
		p.Press(kb.Enter)
		ranTo(p, "finished", "run "+string(rune('1'+k)))
		p.WaitFor(trace + "[data-drawn]")
		p.WaitText("#anneal-samples li:first-child", "checked solution")
		p.Screenshot("anneal-sampler-" + string(rune('1'+k)))
	}

	p.Run(`document.querySelector("#run-pick-0").focus()`)
	p.Press(" ")
	ranTo(p, "finished", "run 1")
	p.Run(`document.querySelector("#anneal-scrubber").focus()`)
	p.Press(kb.Home)
	p.WaitText("#anneal-position", "sweep 0 of")
	p.Press(kb.End)
	p.Audit("anneal-compared")
	if _, err := png.Decode(bytes.NewReader(p.Download(`#trace-energy [data-action="save-chart"]`, "energy.png"))); err != nil {
		t.Errorf("the saved chart: %v", err)
	}
}

func TestStoppingAReplayGivesTheSamplesOnShow(t *testing.T) {
	p := openWith(t, servertest.Start(t), source(t, "queens"))
	p.Show("anneal")
	// The page pauses itself at its first frame, so that this does not race the replay.
	p.Run(`new MutationObserver((_, watcher) => {
		watcher.disconnect();
		document.querySelector("#anneal-pause").click();
	}).observe(document.querySelector("#anneal-position"), {childList: true})`)
	p.Click("#anneal-run")
	p.WaitText("#anneal-status", "paused")
	p.Click("#anneal-stop")
	ranTo(p, "stopped", "run 1")
	p.WaitText("#anneal-samples", "breaks")
}

func TestThePageWaitsItsTurnAndOutlastsItsServer(t *testing.T) {
	busy := servertest.Start(t, func(c *server.Config) { c.Pool.Cores, c.Pool.Time = 1, time.Hour })
	broker := natstest.Start(t, nats.Options{}).ClientURL()
	deserted := servertest.Start(t, func(c *server.Config) { c.NATS.URL = broker })
	var serving atomic.Pointer[servertest.Server]
	serving.Store(busy)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { serving.Load().ServeHTTP(w, r) }))
	t.Cleanup(front.Close)

	hog := connect(t, busy)
	hog.send(object{"id": 1, "type": "anneal", "source": source(t, "queens"), "settings": object{"sweeps": 1_000_000_000}})
	hog.await("frame")
	p := browsertest.Open(t, front.URL+"/?example=queens")
	p.Converted()
	p.Show("anneal")
	set(p, "sweeps", "900000000")
	p.Click("#anneal-run")
	p.WaitText("#anneal-status", "next in line")
	p.Screenshot("anneal-waiting")

	// Neither of the next servers has heard of the model.
	serving.Swap(deserted).Stop()
	p.WaitText("#anneal-status", "No worker is running")
	serving.Swap(servertest.Start(t)).Stop()
	p.WaitText("#anneal-position", "of 900,000,000")
	p.Close()
}

func linkTo(p *browsertest.Page) string {
	p.Click(`[data-action="share"]`)
	p.Wait(`document.querySelector("#whole-link input").value`)
	link := browsertest.Eval[string](p, `document.querySelector("#whole-link input").value`)
	p.Close()
	return link
}

func TestAColleagueGetsTheSameSamples(t *testing.T) {
	const save = `[data-action="save-samples"]`
	p := openWith(t, servertest.Start(t), source(t, "queens"))
	atFullSpeed(p)
	set(p, "sweeps", "3")
	p.Click("#anneal-run")
	ranTo(p, "finished", "run 1")
	unseeded := p.Download(save, "samples.txt")
	p.Click(`[data-action="new-seed"]`)
	p.Click("#anneal-run")
	ranTo(p, "finished", "run 2")
	mine := p.Download(save, "samples.txt")

	colleague := browsertest.Open(t, linkTo(p))
	colleague.Click("#anneal-run")
	ranTo(colleague, "finished", "run 1")
	if theirs := colleague.Download(save, "samples.txt"); !bytes.Equal(theirs, mine) || bytes.Equal(mine, unseeded) {
		t.Errorf("mine:\n%.200s\ntheirs:\n%.200s\nwithout the seed:\n%.200s", mine, theirs, unseeded)
	}
}

func TestImportedSamplesAreJudgedAndKeptByALink(t *testing.T) {
	const name = `<img src=x onerror=alert(1)>{a}.txt`
	p := openWith(t, servertest.Start(t), knapsack)
	p.Show("anneal")
	p.Upload("#anneal-file", "short.txt", []byte("01\n"))
	p.WaitText("#import-problem", "Line 1")

	bits := len(weighed(t, knapsack).Bits)
	p.Run(`{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%s], %s));
		document.querySelector("#anneal-drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
	}`, strings.Repeat("1", bits)+"\n"+strings.Repeat("0", bits)+"\n", name)
	judged := func(p *browsertest.Page) {
		p.WaitText("#anneal-source", name)
		p.WaitFor(`#anneal-totals [data-verdict="annealer-stuck"]`)
		p.WaitText("#anneal-samples .sample-broken", "int_lin_le")
		p.WaitFor("#histogram[data-drawn]")
	}
	judged(p)
	p.Audit("anneal-imported")

	colleague := browsertest.Open(t, linkTo(p))
	judged(colleague)
	colleague.Click(`[data-action="forget-samples"]`)
	colleague.WaitFor("#anneal-empty")
}

func TestAQUBOOfOnesOwnAnnealsAndItsNamesStayText(t *testing.T) {
	const name = `<b id="planted">{c}</b>`
	p := openWith(t, servertest.Start(t), `{"version":{"bqm_schema":"3.0.0"},"use_bytes":false,"variable_type":"BINARY",
		"variable_labels":["<b id=\"planted\">{c}</b>","y"],"offset":3,"linear_biases":[2,-5.5],
		"quadratic_head":[0],"quadratic_tail":[1],"quadratic_biases":[4]}`)
	atFullSpeed(p)
	p.Click("#anneal-run")
	ranTo(p, "finished", "run 1")
	p.WaitText("#anneal-samples li:first-child", "energy −2.5")
	p.WaitText("#leader", name)
	p.Hover("#trace-energy .chart-canvas", 0.5, 0.5)
	p.WaitText("#trace-energy", "best so far: −2.5")
	p.Audit("anneal-own-qubo")
	if browsertest.Eval[bool](p, `document.querySelector("#planted") !== null`) {
		t.Error("a bit's name became markup")
	}
}
