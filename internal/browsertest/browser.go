// Package browsertest drives the pages in real Chromium, and holds the tests that do so.
//
// A console error or a breach of the Content-Security-Policy fails the test.
// With SCREENSHOTS set to a folder, [Page.Screenshot] writes there.
package browsertest

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"quboscope/internal/testenv"
	"quboscope/web"
)

// Sizes of the window.
const (
	Wide   = 1440
	Narrow = 390
	height = 900
)

// Page is the one tab of a browser with a fresh profile.
type Page struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	errors   []string
	expected []string
}

// Open starts a browser, which ends with the test, and loads an address.
func Open(t testing.TB, url string) *Page {
	t.Helper()
	program := testenv.Program(t, "chromium")
	if !web.Built() {
		missingBundle(t)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	p := &Page{t: t, ctx: ctx}
	messages := chromedp.Console(ctx)
	var listening sync.WaitGroup
	listening.Go(func() {
		for message, err := range messages {
			if err == nil {
				p.note(message)
			}
		}
	})
	t.Cleanup(func() {
		cancel()
		release()
		listening.Wait()
		p.reportErrors()
	})
	p.Resize(Wide)
	p.Theme("light")
	p.Visit(url)
	return p
}

func missingBundle(t testing.TB) {
	t.Helper()
	const message = "the bundle is not built; run make test"
	if os.Getenv("CI") != "" {
		t.Fatal(message)
	}
	t.Skip(message)
}

// ExpectError allows console errors that contain some text, such as "status of 404".
func (p *Page) ExpectError(text string) { p.expected = append(p.expected, text) }

func (p *Page) note(message chromedp.ConsoleMessage) {
	if message.Type == chromedp.ConsoleError || message.IsException() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.errors = append(p.errors, message.Text+" at "+message.URL)
	}
}

func (p *Page) reportErrors() {
	for _, text := range p.errors {
		if !slices.ContainsFunc(p.expected, func(part string) bool { return strings.Contains(text, part) }) {
			p.t.Errorf("console error: %s", text)
		}
	}
}

// Do runs chromedp actions.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

// Visit loads an address.
func (p *Page) Visit(url string) {
	p.t.Helper()
	p.Do(chromedp.Navigate(url))
}

// Reload loads the page again.
func (p *Page) Reload() {
	p.t.Helper()
	p.Do(chromedp.Reload())
}

// Close closes the tab, as a person would.
func (p *Page) Close() {
	p.t.Helper()
	if err := chromedp.Cancel(p.ctx); err != nil {
		p.t.Fatal(err)
	}
}

// Resize sets the window's width.
func (p *Page) Resize(width int64) {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(width, height))
}

// Theme sets the system's colour scheme to "light" or "dark".
func (p *Page) Theme(scheme string) {
	p.t.Helper()
	call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: "reduce"},
	}})
}
