// Package workbench holds the templates of the main page, and the fragments that its script swaps in.
package workbench

import (
	"cmp"
	"encoding/json"

	"github.com/a-h/templ"

	"quboscope/examples"
	"quboscope/internal/pipeline"
	"quboscope/web/templates/ui"
)

// Start says how the page opens.
type Start struct {
	// Page may give another title, section or script.
	Page  ui.Page `json:"-"`
	State State   `json:"state"`
	// Guide stands above the editor. A page that has one neither reads nor writes the person's draft.
	Guide templ.Component `json:"-"`
	// PrefersDraft opens the person's draft, if there is one, in place of the state.
	PrefersDraft bool `json:"prefersDraft"`
	// Shared is the rest of a link's state, as the script stored it.
	Shared json.RawMessage `json:"shared,omitempty"`
	// Fingerprint is that of the QUBO which the link's author saw.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// State is the part of the script's state that the server may set.
type State struct {
	Source   string           `json:"source"`
	MiniZinc *MiniZinc        `json:"minizinc,omitempty"`
	Options  pipeline.Options `json:"options"`
	View     string           `json:"view,omitempty"`
}

// MiniZinc is what a source was compiled from.
type MiniZinc struct {
	Model string `json:"model"`
	Data  string `json:"data"`
}

// StateOf returns the state that shows an example.
func StateOf(example examples.Example) State {
	return State{Source: example.FlatZinc, MiniZinc: &MiniZinc{Model: example.MiniZinc}}
}

func (s Start) frame() ui.Page {
	return ui.Page{
		Title: cmp.Or(s.Page.Title, "Workbench"), Section: cmp.Or(s.Page.Section, ui.Workbench),
		Script: cmp.Or(s.Page.Script, "workbench"), Full: true, Actions: actions(),
	}
}
