package browsertest_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"quboscope/internal/browsertest"
	"quboscope/internal/server/servertest"
)

// The other sections' tests audit their own pages and views.
func TestWorkbenchIsAccessible(t *testing.T) {
	s := servertest.Start(t)
	p := browsertest.Open(t, s.URL+"/?example=sweets")
	for _, view := range []string{"steps", "matrix", "encodings"} {
		p.Settled()
		p.Show(view)
		p.Click(".cm-line:first-child")
		p.WaitFor("#selection")
		p.Settled()
		p.Audit(view)
	}
	p.Click("[data-action=share]")
	p.Audit("share")
	p.Press(kb.Escape)
	p.Click("[popovertarget=downloads]")
	report := browsertest.Eval[string](p, `document.querySelector("#report").href`)
	p.Audit("downloads")
	p.Press(kb.Escape)

	p.Click("#present")
	p.Wait(`parseFloat(getComputedStyle(document.querySelector(".cm-line")).fontSize) > 17`)
	p.Paste("var 1..3 x;\nsolve satisfy;")
	p.WaitFor("#stale")
	p.Audit("presenting-an-error")

	p.Visit(report)
	p.WaitFor("#report-heatmap[data-drawn]")
	p.Audit("report")
	p.ExpectError("status of 404")
	p.Visit(s.URL + "/s/unknown")
	p.Audit("unknown-link")
}

func TestFirstLoadIsSmallAndThenCached(t *testing.T) {
	const budget = 500_000
	s := servertest.Start(t)
	p := browsertest.Open(t, s.URL)
	type load struct {
		Name         string
		TransferSize int
	}
	loads := func(entries string) (list []load, total int) {
		p.WaitFor("#step-heatmap[data-drawn]")
		p.Settled()
		p.Run("document.fonts.ready.then(() => {})")
		list = browsertest.Eval[[]load](p, entries+".map(({name, transferSize}) => ({name, transferSize}))")
		for _, entry := range list {
			total += entry.TransferSize
		}
		return list, total
	}

	all, total := loads(`performance.getEntries().filter(entry => "transferSize" in entry)`)
	t.Logf("the first load takes %d bytes in %d requests", total, len(all))
	if total >= budget || total < budget/5 {
		t.Errorf("the first load takes %d bytes: %v", total, all)
	}
	p.Visit(s.URL + "/?example=picnic")
	assets, again := loads(`performance.getEntriesByType("resource").filter(({name}) => /-[A-Z0-9]{8}\./.test(name))`)
	if len(assets) == 0 || again > 0 {
		t.Errorf("a second visit fetches its assets again: %v", assets)
	}
}
