package browsertest

import "github.com/chromedp/chromedp/kb"

// Paste replaces the text of the workbench's editor, as a paste from the clipboard does.
func (p *Page) Paste(text string) {
	p.t.Helper()
	p.WaitFor(".cm-content")
	p.Run(`document.querySelector(".cm-content").focus()`)
	p.Press("a", kb.ModifierCtrl)
	p.Run(`{
		const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", %s);
		document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
	}`, text)
}

// Converted waits until the workbench shows the conversion of what its editor holds.
func (p *Page) Converted() {
	p.t.Helper()
	p.WaitFor(`#workbench[data-status="ready"]`)
}

// Show opens a view of the workbench: steps, matrix, anneal, weights or encodings.
func (p *Page) Show(view string) {
	p.t.Helper()
	p.Click("#tab-" + view)
	p.WaitFor("#view-" + view)
}

// Settled waits until the workbench has converted and no view waits for the server.
func (p *Page) Settled() {
	p.t.Helper()
	p.Converted()
	p.Wait(`!document.querySelector('[aria-busy="true"]')`)
}

// HoverCell moves the mouse to a cell of the Matrix view's heatmap, which has some cells a side.
func (p *Page) HoverCell(row, column, side int) (x, y float64) {
	p.t.Helper()
	const square = "#matrix-heatmap .heatmap-square"
	across, down := (float64(column)+0.5)/float64(side), (float64(row)+0.5)/float64(side)
	p.Hover(square, across, down)
	return p.Point(square, across, down)
}
