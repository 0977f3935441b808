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

	p.Click("[data-report=as-printed]")
	p.WaitText("#builtin-report", "a = 0, b = 2, c = 0")
	p.Audit("builtin-as-printed")

	p.Fill("[name=a]", "<b>1..")
	p.WaitText("[data-problem]", "cannot take “<b>1..”")
	p.WaitFor("[name=a][aria-invalid=true]")
	p.Fill("[name=a]", "4..7")
	p.Fill("[name=b]", "3")
	p.WaitText("#builtin-call h2", "amod3")
	p.Click("[data-report=verify]")
	p.WaitText("#builtin-report", "Paper: right. It has 4 of 4 solutions")
	p.WaitText("#builtin-report", "Compact: right. It has 4 of 4 solutions")

	const total = "[data-board=paper] .builtin-total"
	p.Click("#paper-bit-0")
	p.WaitText(total, "Not a solution")
	p.Audit("builtin-flipped")
	p.Wait(`document.activeElement.id === "paper-bit-0"`)
	p.Press(" ")
	p.WaitText(total, "A solution.")

	p.Reload()
	p.Wait(`document.readyState === "complete" && document.querySelector("[name=a]").value === "4..7"`)
	p.Click("[data-action=open-workbench]")
	p.Converted()
	p.WaitText(".cm-content", "constraint int_mod(a, 3, c);")
}
