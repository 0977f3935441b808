package workbench_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"quboscope/internal/browsertest"
	"quboscope/internal/server/servertest"
)

// tabTo presses Tab until the focus is on an element, and fails if the focus is trapped or passes it by.
func tabTo(t *testing.T, p *browsertest.Page, selector string, modifiers ...kb.Modifier) {
	t.Helper()
	const mostStops = 120
	p.WaitFor(selector)
	for range mostStops {
		if browsertest.Eval[bool](p, "document.activeElement.matches(%s)", selector) {
			return
		}
		p.Press(kb.Tab, modifiers...)
	}
	t.Fatalf("the Tab key does not reach %s", selector)
}

func TestTheMainJobByKeyboardAlone(t *testing.T) {
	p := browsertest.Open(t, servertest.Start(t).URL)
	p.Settled()
	tabTo(t, p, ".strip .term")
	p.WaitText(".tip", "every solution must meet")

	tabTo(t, p, ".cm-content")
	p.Press("a", kb.ModifierCtrl)
	p.Insert(knapsack)
	p.WaitText("#step-head", "[2, 3, 4], [a, b, c]")
	tabTo(t, p, "[data-action=next]")
	p.Press(kb.Enter)
	p.WaitText("#step-head", "int_le(b, a)")

	tabTo(t, p, "#tab-steps", kb.ModifierShift)
	p.Press(kb.ArrowRight)
	tabTo(t, p, "#matrix-plot")
	p.Press(kb.ArrowRight + kb.ArrowRight)
	p.WaitText("#selection", "a × b")
	p.WaitText("#inspector", "Put there by")

	tabTo(t, p, "#tab-matrix", kb.ModifierShift)
	p.Press(kb.ArrowRight + kb.ArrowRight)
	tabTo(t, p, "#dial-field-0")
	p.Press("a", kb.ModifierCtrl)
	p.Press("20" + kb.Enter)
	tabTo(t, p, "#tab-weights", kb.ModifierShift)
	p.Press(kb.ArrowLeft)
	tabTo(t, p, "#anneal-run")
	p.Press(kb.Enter)
	p.Wait(`document.querySelector("#anneal-samples .sample-objective")?.textContent === "9"`)

	tabTo(t, p, "[data-action=share]", kb.ModifierShift)
	p.Press(kb.Enter)
	p.Wait(`document.querySelector("#whole-link input").value && document.activeElement.matches("#whole-link button")`)
	p.Run(watchClipboard)
	p.Press(kb.Enter)
	p.Wait(`window.copied?.includes("/#z=")`)
	p.Press(kb.Escape)
	p.Wait(`document.activeElement.matches("[data-action=share]")`)
}
