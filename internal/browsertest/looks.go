package browsertest

import (
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"

	"quboscope/internal/testenv"
)

const nextFrames = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"

// Audit fails the test for each serious finding of axe-core in either theme, and if a phone would scroll sideways.
// It takes a screenshot of each of the three.
func (p *Page) Audit(name string) {
	p.t.Helper()
	if !Eval[bool](p, `"axe" in window`) {
		p.Run(string(testenv.Read(p.t, testenv.Path(p.t, "node_modules", "axe-core", "axe.min.js"))))
	}
	for _, scheme := range []string{"dark", "light"} {
		p.Theme(scheme)
		p.Screenshot(name + "-" + scheme)
		for _, finding := range Eval[[]string](p, `axe.run({preload: false, resultTypes: ["violations"]}).then(result => result.violations
			.filter(v => v.impact === "serious" || v.impact === "critical")
			.flatMap(v => v.nodes.slice(0, 3).map(node => v.id + " at " + node.target + ": " + node.failureSummary)))`) {
			p.t.Errorf("%s, %s: %s", name, scheme, finding)
		}
	}
	p.Resize(Narrow)
	p.Screenshot(name + "-narrow")
	if width := Eval[int](p, "document.documentElement.scrollWidth"); width > Narrow {
		p.t.Errorf("%s is %d pixels wide in a window of %d", name, width, Narrow)
	}
	p.Resize(Wide)
}

// Screenshot lets the page settle, and writes it whole to NAME.png in the folder that SCREENSHOTS names, if any.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	p.Run("document.fonts.ready.then(() => " + nextFrames + ")")
	folder := os.Getenv("SCREENSHOTS")
	if folder == "" {
		return
	}
	const lossless = 100
	picture, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(lossless))
	if err == nil {
		err = os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600)
	}
	if err != nil {
		p.t.Fatal(err)
	}
}
