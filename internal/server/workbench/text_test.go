package workbench_test

import (
	"encoding/json"
	"strconv"
	"testing"

	"quboscope/internal/browsertest"
)

// markup holds all that a page, a script or an ECharts template could mistake for its own.
const markup = `</script><img src=x id=planted onerror="alert(1)">'{a}{b|c}{@0}__f__${1}&amp;`

func wantNothingPlanted(t *testing.T, p *browsertest.Page) {
	t.Helper()
	if browsertest.Eval[bool](p, `document.querySelector("#planted") !== null`) {
		t.Fatalf("markup became an element at %s", browsertest.Eval[string](p, "location.href"))
	}
}

func TestMarkupInAModelStaysText(t *testing.T) {
	quoted := strconv.Quote(markup)
	p := open(t, "% "+markup+"\nvar 0..1: a :: output_var;\nvar 0..1: b :: output_var;\n"+
		"constraint int_lin_eq([1,1],[a,b],1) :: mzn_constraint_name("+quoted+");\nsolve satisfy;\n")
	short, _ := share(p)
	p.Visit(short)
	p.WaitText(".cm-content", markup)

	// Only JSON FlatZinc can put such text in a name.
	p.Paste(`{"variables": {` + quoted + `: {"type": "int", "domain": [[1, 3]]}, "y": {"type": "int", "domain": [[1, 3]]}}, "arrays": {},
		"constraints": [{"id": "int_ne", "args": [` + quoted + `, "y"]}], "output": [` + quoted + `, "y"],
		"solve": {"method": "minimize", "objective": ` + quoted + `}, "version": "1.0"}`)
	p.Settled()
	p.Click("[data-action=anneal-now]")
	p.WaitText("#anneal-samples", markup)
	for view, part := range map[string]string{"steps": "#step-head", "encodings": "#encoding-table"} {
		p.Show(view)
		p.WaitText(part, markup)
		wantNothingPlanted(t, p)
	}
	p.Show("weights")
	p.WaitFor("#weights-ranking table")
	wantNothingPlanted(t, p)
	p.Click("[popovertarget=downloads]")
	p.Visit(browsertest.Eval[string](p, `document.querySelector("#report").href`))
	p.WaitText(".report .step-head", markup)
	p.WaitFor("#report-heatmap[data-drawn]")
	wantNothingPlanted(t, p)
}

func TestMarkupInBitNamesAndErrorsStaysText(t *testing.T) {
	const template = "{a}{b|c}"
	file, err := json.Marshal(object{
		"format": "quboscope/1", "scale": 1, "offset": 0, "bits": []string{markup, template}, "terms": [][]int{{0, 0, -1}, {0, 1, 2}},
	})
	if err != nil {
		t.Fatal(err)
	}
	p := open(t, oneOfTwo)
	p.Run(`{
		window.drawn = [];
		const fillText = CanvasRenderingContext2D.prototype.fillText;
		CanvasRenderingContext2D.prototype.fillText = function (...args) { drawn.push(args[0]); fillText.apply(this, args); };
	}`)
	p.Paste(string(file))
	p.Wait("drawn.includes(%s)", template)
	p.Settled()
	p.HoverCell(0, 1, 2)
	p.WaitText("#matrix-plot .heatmap-readout", markup+" × "+template)
	p.WaitText("#inspector", markup)
	wantNothingPlanted(t, p)

	p.Paste(`var 1..3: x;` + "\n" + `constraint int_eq(x, "<img id=planted>");` + "\nsolve satisfy;\n")
	p.WaitText("#editor-status", "<img id=planted>")
	p.Hover(".cm-lintRange-error", 0.5, 0.5)
	p.WaitText(".cm-tooltip", "<img id=planted>")
	p.Upload("#file-input", "<img id=planted>.zip", []byte("PK\x03\x04\x00\x00"))
	p.WaitText(".toast", "<img id=planted>.zip is not a text file")
	wantNothingPlanted(t, p)
}
