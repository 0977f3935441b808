// Package chart turns go-echarts charts into the options that the pages' Chart class draws.
package chart

// Options are ECharts options. A colour may name a design token, as in "var(--ok)".
type Options = map[string]any

// Chart is any go-echarts chart.
type Chart interface {
	Validate()
	JSON() map[string]any
}

// OptionsOf returns a chart's options, to be sent as JSON. The library's own rendering is never used,
// since it lets a label become code. Titles, toolboxes and the palette are left to the page.
func OptionsOf(c Chart) Options {
	c.Validate()
	options := c.JSON()
	for _, key := range []string{"title", "toolbox", "color", "backgroundColor"} {
		delete(options, key)
	}
	return options
}
