package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

const (
	patience     = 2 * time.Minute
	pollInterval = 25 * time.Millisecond
)

func call[P, R any](p *Page, command cdp.Command[P, R], params P) {
	p.t.Helper()
	if _, err := chromedp.Call(p.ctx, command, params); err != nil {
		p.t.Fatal(err)
	}
}

// script fills each %s of some JavaScript with an argument as JSON.
func script(format string, args ...any) string {
	if len(args) == 0 {
		return format
	}
	quoted := make([]any, len(args))
	for i, arg := range args {
		text, _ := json.Marshal(arg) // the tests pass only strings and numbers
		quoted[i] = text
	}
	return fmt.Sprintf(format, quoted...)
}

func evaluate[T any](p *Page, expression string) (T, error) {
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Eval returns the value of JavaScript, awaited. Each %s stands for an argument as JSON.
func Eval[T any](p *Page, format string, args ...any) T {
	p.t.Helper()
	value, err := evaluate[T](p, script(format, args...))
	if err != nil {
		p.t.Fatalf("%.200s: %v", format, err)
	}
	return value
}

// Run runs JavaScript, written as for [Eval], for its effect.
func (p *Page) Run(format string, args ...any) {
	p.t.Helper()
	Eval[chromedp.Void](p, format, args...)
}

// Wait waits until JavaScript, written as for [Eval], is truthy. It outlasts a navigation.
func (p *Page) Wait(format string, args ...any) {
	p.t.Helper()
	condition := script(format, args...)
	for deadline := time.Now().Add(patience); ; time.Sleep(pollInterval) {
		holds, err := evaluate[bool](p, "Boolean("+condition+")")
		if holds {
			return
		}
		if time.Now().After(deadline) {
			p.Screenshot("failed-" + filepath.Base(p.t.Name()))
			p.t.Fatalf("still false: %s (error: %v)\nthe page says:\n%.3000s", condition, err, Eval[string](p, "document.body.innerText"))
		}
	}
}

// WaitFor waits until an element shows.
func (p *Page) WaitFor(selector string) {
	p.t.Helper()
	p.Wait("document.querySelector(%s)?.checkVisibility()", selector)
}

// WaitText waits until an element contains some text.
func (p *Page) WaitText(selector, text string) {
	p.t.Helper()
	p.Wait("[...document.querySelectorAll(%s)].some(e => e.checkVisibility() && e.textContent.includes(%s))", selector, text)
}

// Text returns an element's text, once it shows.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	p.WaitFor(selector)
	return strings.TrimSpace(Eval[string](p, "document.querySelector(%s).textContent", selector))
}

// Point returns the place in the window that is some shares of the way across and down an element, once it is at rest.
func (p *Page) Point(selector string, across, down float64) (x, y float64) {
	p.t.Helper()
	p.WaitFor(selector)
	// A font or an answer that arrives may still move the element, or replace it.
	point := Eval[[2]float64](p, `(async () => {
		await document.fonts.ready;
		for (let before; ; await new Promise(requestAnimationFrame)) {
			const element = document.querySelector(%s);
			element?.scrollIntoView({block: "nearest", behavior: "instant"});
			const box = element?.getBoundingClientRect();
			const point = box && [box.left + box.width * %s, box.top + box.height * %s];
			if (point && String(point) === before) return point;
			before = String(point);
		}
	})()`, selector, across, down)
	return point[0], point[1]
}

// Click clicks the middle of an element with the mouse.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.Do(chromedp.MouseClickXY(p.Point(selector, 0.5, 0.5)))
}

// Hover moves the mouse to a [Page.Point].
func (p *Page) Hover(selector string, across, down float64) {
	p.t.Helper()
	x, y := p.Point(selector, across, down)
	p.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
}

// Press sends keys, such as those of package kb, to whatever has the focus.
func (p *Page) Press(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.Do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// Insert puts text at the caret in one go.
func (p *Page) Insert(text string) {
	p.t.Helper()
	call(p, input.InsertText, input.InsertTextParams{Text: text})
}

// Fill sets a field, a slider or a menu, and fires its input and change events.
func (p *Page) Fill(selector, value string) {
	p.t.Helper()
	p.WaitFor(selector)
	p.Run(`{
		const field = document.querySelector(%s);
		field.value = %s;
		for (const name of ["input", "change"]) field.dispatchEvent(new Event(name, {bubbles: true}));
	}`, selector, value)
}

// Upload gives a file to a file input.
func (p *Page) Upload(selector, name string, content []byte) {
	p.t.Helper()
	path := filepath.Join(p.t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		p.t.Fatal(err)
	}
	p.Do(chromedp.SetUploadFiles(selector, []string{path}))
}

// Download clicks an element and returns the file of some name that the browser then saves.
func (p *Page) Download(selector, name string) []byte {
	p.t.Helper()
	folder := p.t.TempDir()
	call(p, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder,
	})
	p.Click(selector)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollInterval) {
		if content, err := os.ReadFile(filepath.Join(folder, name)); err == nil && len(content) > 0 {
			return content
		}
	}
	p.t.Fatalf("%s was not downloaded", name)
	return nil
}
