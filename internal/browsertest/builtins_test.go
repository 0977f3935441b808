package browsertest_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"quboscope/internal/browsertest"
	"quboscope/internal/server/servertest"
)

func TestBuiltinPages(t *testing.T) {
	p := browsertest.Open(t, servertest.Start(t).URL+"/builtins")
	p.WaitText("#builtin-count", " builtins")
	p.Audit("builtins")
	p.Click("[name=source][value=corrected]")
	p.WaitText("#builtin-count", "7 of ")
	p.Click("[name=q]")
	p.Insert("remainder")
	p.WaitText("#builtin-count", "1 of ")
	p.Press(kb.Enter)
	p.WaitText("h1", "int_mod")
	p.Wait(`document.readyState === "complete"`)

	p.Click("[data-action=as-printed]")
	p.WaitText("#builtin-report", "a = 0, b = 2, c = 0")
	p.Screenshot("builtin-as-printed")

	// A field that cannot be read is marked, stays text, and leaves the last call on show.
	p.Fill("[name=a]", "<b>1..")
	p.WaitText("[data-problem]", "cannot take “<b>1..”")
	p.WaitFor("[name=a][aria-invalid=true]")
	p.WaitFor("#builtin-call[inert] [data-board=paper]")
	p.Fill("[name=a]", "4..7")
	p.Fill("[name=b]", "3")
	const total = "#builtin-call:not([inert]) [data-board=paper] .builtin-total"
	p.WaitText(total, "a = 4, c = 1")
	p.Click("[name=b]")
	p.Press(kb.Enter)
	p.WaitText("#builtin-report", "Paper: right. It has 4 of 4 solutions")
	p.WaitText("#builtin-report", "Compact: right. It has 4 of 4 solutions")

	p.Click("#paper-bit-0")
	p.WaitText(total, "Not a solution")
	p.Audit("builtin-flipped")
	p.Wait(`document.activeElement.id === "paper-bit-0"`)
	p.Press(" ")
	p.WaitText(total, "A solution.")
	p.Click("[data-board=paper] [data-shelf=slack] .builtin-bit")
	p.WaitText(total, "a helper is wrong")
	p.Click("#paper-settle")
	p.WaitText(total, "A solution.")
	p.Click("#paper-solve")
	p.Wait(`/^(?!.*a = 4).*A solution\./.test(document.querySelector(%s).textContent)`, total)

	p.Reload()
	p.Wait(`document.readyState === "complete" && document.querySelector("[name=a]").value === "4..7"`)
	p.Click("[data-action=open-workbench]")
	p.Converted()
	p.WaitText(".cm-content", "constraint int_mod(a, 3, c);")
}
