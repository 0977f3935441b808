package live_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"quboscope/internal/browsertest"
	"quboscope/internal/server/servertest"
)

func verdictIs(p *browsertest.Page, kind string) {
	p.WaitFor(`#weights-verdict [data-verdict="` + kind + `"]`)
}

func weightIs(p *browsertest.Page, weight string) {
	p.Wait(`document.querySelector("#dial-field-0").value === %s`, weight)
}

func TestAKnapsackWhoseWeightIsTooLowIsCured(t *testing.T) {
	p := openWith(t, servertest.Start(t), knapsack)
	p.Show("weights")
	verdictIs(p, "none")
	p.WaitText("#spectrum-note", "is above that")
	p.WaitFor("#dial-tuned-0")
	p.Audit("weights-fresh")

	p.Fill("#dial-field-0", "0.1")
	p.WaitText(".dial-facts", "not guaranteed")
	p.Click("#weights-run")
	p.WaitText(".dial-broken", "of 64")
	verdictIs(p, "weight-too-low")
	p.WaitText("#weights-verdict", "must weigh more than")
	p.WaitText("#weights-verdict .witness", "int_lin_le")
	p.WaitText("#weights-ranking tbody tr:first-child", "breaks 1")
	p.WaitText("#spectrum-note", "must be above that")
	p.Audit("weights-too-low")

	p.Click("#weights-cure")
	verdictIs(p, "healthy")
	p.WaitText("#weights-verdict", "the optimum (objective 13)")
	p.WaitText("#weights-ranking tbody tr:first-child", "optimal solution")
}

func TestDialsSweepAndTune(t *testing.T) {
	p := openWith(t, servertest.Start(t), knapsack)
	p.Show("weights")
	p.WaitFor("#dial-field-0")
	proven := browsertest.Eval[string](p, `document.querySelector("#dial-field-0").value`)

	for typed, want := range map[string]string{
		"0": "switch the constraints off", "-2": "is negative", "heavy": "not a number", "1e30": "passes 64 bits", "9e18": "past 64 bits",
	} {
		p.Fill("#dial-field-0", typed)
		p.WaitText("#dial-problem-0", want)
	}
	p.Fill("#dial-field-0", "1e14")
	p.WaitText("#weights-warnings", "2^53")
	verdictIs(p, "none")
	p.Click("#weights-reset")
	weightIs(p, proven)

	p.Click("#weights-run")
	verdictIs(p, "healthy")
	p.Run(`document.querySelector("#dial-slider-0").focus()`)
	p.Press(kb.Home)
	weightIs(p, "0.1")
	p.WaitText("#weights-scale", "scaled by 10")
	verdictIs(p, "weight-too-low")
	p.Click("#dial-proven-0")
	verdictIs(p, "healthy")

	p.Fill("#weights-line", "1")
	p.Click("#weights-single button")
	p.WaitText("#weights-single-problem", "No constraint starts there")
	p.Fill("#weights-line", "8")
	p.Click("#weights-single button")
	p.Fill(".dial.single .dial-field", "0.2")
	verdictIs(p, "weight-too-low")
	p.Screenshot("weights-single")
	p.Click(`[data-action="drop-weight"]`)
	verdictIs(p, "healthy")

	p.Click("#weights-sweep")
	p.WaitText("#sweep-status", "Annealing did best at")
	p.WaitFor("#sweep[data-drawn]")

	p.Click("#weights-tune")
	p.WaitText("#tuning-status", "are now in use")
	p.WaitFor("#tuning[data-drawn]")
	p.Wait(`document.querySelector("#dial-field-0").value === document.querySelector("#dial-tuned-0").dataset.weight`)
	verdictIs(p, "healthy")
	p.Audit("weights-tuned")
}
