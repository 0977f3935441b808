package workbench_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"quboscope/internal/browsertest"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
)

// open starts a server and a browser, and pastes a model.
func open(t testing.TB, source string, changes ...func(*server.Config)) *browsertest.Page {
	t.Helper()
	p := browsertest.Open(t, servertest.Start(t, changes...).URL)
	p.Settled()
	p.Paste(source)
	p.Settled()
	return p
}

// watchClipboard puts what the page copies in window.copied.
const watchClipboard = `navigator.clipboard.writeText = async (text) => { window.copied = text }`

func waitBits(p *browsertest.Page, figure string) {
	p.Wait(`document.querySelector("[data-size=bits]").textContent === %s`, figure)
}

func TestStepsFollowButtonsKeysAndTheSource(t *testing.T) {
	p := open(t, knapsack)
	p.WaitText("#step-head", "Constraint 1 · line 5")
	p.WaitText(".expansion[data-profile=paper] .costs", "new bits3")
	p.WaitText(".expansion[data-profile=compact].active math", "a")

	p.Click("[data-action=next]")
	p.WaitText("#step-head", "int_le(b, a)")
	p.WaitText(".code-lit", "int_le(b,a)")
	p.Press(kb.ArrowRight)
	p.WaitText("#step-position", "3 of 3")
	p.Click(".cm-line:nth-child(8)")
	p.WaitText("#step-head", "solve maximize worth")

	p.Click("[popovertarget=outline]")
	p.Click("#outline [data-step=variables]")
	p.WaitText("#step-head", "4 variables")
	p.Click("[data-action=play]")
	p.WaitText("#step-position", "Objective")

	p.Click(`[name=profile][value=paper]`)
	waitBits(p, "11")
	p.WaitFor(".expansion[data-profile=paper].active")
}

func TestOneSelectionLightsUpEveryView(t *testing.T) {
	p := open(t, queens(4))
	p.WaitText(".cm-line .code-own-name", "q[1]")
	p.Click(`#step-head [data-select="variable:2"]`)
	p.WaitText("#selection", "q[2]")
	p.Wait(`document.querySelector(".code-lit").textContent === "var 1..4: q[2];"`)
	p.Show("encodings")
	p.WaitText("#encoding-table .selected", "q[2]")
	p.Show("matrix")
	p.WaitText("#inspector", "q[2]=4")

	// Neighbouring queens in columns 2 and 1 attack each other: the first constraint forbids that.
	p.Settled()
	x, y := p.HoverCell(1, 4, 16)
	p.WaitText("#matrix-plot .heatmap-readout", "q[1]=2 × q[2]=1")
	p.WaitText("#inspector .shares", "int_lin_ne on line 6")
	p.WaitText(".code-lit", "[q[1],q[2]],1")
	p.Do(chromedp.MouseClickXY(x, y))
	p.WaitText("#selection", "q[1]=2 × q[2]=1")
	p.Click("#inspector .shares .pick")
	p.Click("[data-action=show-step]")
	p.WaitText("#step-head", "Constraint 1")

	p.Click("#own-names input")
	p.WaitText(".code-lit", "X_INTRODUCED_0_,X_INTRODUCED_1_")
}

func TestAnAggregatedMatrixSharpensOnZoom(t *testing.T) {
	p := open(t, queens(20))
	p.Show("matrix")
	p.WaitText("#matrix-plot .heatmap-readout", "4 × 4")
	p.Do(chromedp.MouseClickXY(p.HoverCell(0, 0, 100)))
	p.WaitText("#matrix-extent", "100 of 400 bits")
	p.Settled()
	p.HoverCell(0, 1, 100)
	p.WaitText("#inspector", "the encoding of q[1]")
	if picture := p.Download("#matrix-heatmap [data-action=save-chart]", "qubo-matrix.png"); !strings.HasPrefix(string(picture), "\x89PNG") {
		t.Errorf("the picture begins with %.8q", picture)
	}
}

func TestEncodingsShowTheirCostAndApply(t *testing.T) {
	p := open(t, "var 0..7: x :: output_var;\nvar 0..3: y :: output_var;\nsolve minimize x;\n")
	p.Click(`[name=profile][value=paper]`)
	p.Show("encodings")
	waitBits(p, "5")
	p.WaitText("#cost-table [data-kind=unary] td", "10")
	p.Fill("select[data-target=x]", "one-hot")
	waitBits(p, "10")
	p.WaitText("#encoding-table", "8 bits one-hot")
	p.Settled()
	p.Click("#use-domain-wall")
	waitBits(p, "11")
}

func TestTroubleIsShownAndLeftBehind(t *testing.T) {
	p := open(t, knapsack, func(c *server.Config) { c.Workspace.Model.Bits = 100 })
	p.Click(".cm-line:nth-child(6)")
	p.Insert("oops")
	p.WaitText("#editor-status[data-tone=bad]", "Line ")
	p.WaitFor(".cm-lintRange-error")
	p.WaitFor("#stale")
	p.Press("z", kb.ModifierCtrl)
	p.WaitFor("#editor-status[data-tone=ok]")

	p.Paste(unsatisfiable)
	p.WaitText("#unsolvable", "int_lt on line 4 leaves no value")
	p.Click("#unsolvable button")
	p.WaitText("#step-head", "int_lt(y, x)")

	p.Paste(queens(6))
	waitBits(p, "36")
	p.WaitText(".expansion[data-profile=paper] .notice", "100")
	p.Click(`[name=profile][value=paper]`)
	p.WaitText("#editor-status[data-tone=bad]", "100")
	p.Click("[data-action=cure]")
	p.WaitFor("#editor-status[data-tone=ok]")

	p.Click(".cm-content")
	p.Press("a", kb.ModifierCtrl)
	p.Press(kb.Backspace)
	p.Click("[data-standing=blank] [data-id=three_bits]")
	p.WaitText("#about", "Three bits")
}

func TestDownloadsMatchTheView(t *testing.T) {
	p := open(t, oneOfTwo)
	p.Click(`[name=profile][value=paper]`)
	p.Settled()
	p.Click("[popovertarget=downloads]")
	var exported struct{ Terms json.RawMessage }
	if err := json.Unmarshal(p.Download("[data-format=json]", "model.qubo.json"), &exported); err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(strings.Fields(string(exported.Terms)), ""); got != "[[0,0,-1],[0,1,2],[1,1,-1]]" {
		t.Errorf("the terms are %s", got)
	}

	p.Click("[popovertarget=downloads]")
	p.Click("[data-action=python]")
	wantParts(t, p.Text("#python-lines"), "import dimod", "model.dimod.json")
	dimod := p.Download("#python [data-action=download]", "model.dimod.json")
	p.Press(kb.Escape)

	p.Run(watchClipboard)
	p.Click(".expansion.active [data-action=latex]")
	p.Wait("window.copied")
	wantParts(t, browsertest.Eval[string](p, "copied"), `\begin{align*}`, "( a + b - 1 ) ^{2}")

	p.Click("[popovertarget=downloads]")
	report := browsertest.Eval[string](p, `document.querySelector("#report").href`)
	p.Press(kb.Escape)

	// The file is a QUBO with no model, which has only two views.
	p.Upload("#file-input", "mine.json", dimod)
	p.WaitText("#editor-status", "Read as a QUBO")
	p.Wait(`[...document.querySelectorAll("#view-tabs :not([hidden])")].map(tab => tab.textContent).join() === "Matrix,Anneal"`)
	p.Settled()
	p.HoverCell(0, 1, 2)
	p.WaitText("#inspector .coefficient", "+2")

	p.Visit(report)
	p.WaitFor("#report-heatmap[data-drawn]")
	wantParts(t, p.Text(".report"), "--profile paper", "int_lin_eq([1, 1], [a, b], 1)", "Weights")
}
