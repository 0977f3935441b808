// Package examples holds the models of the workbench's menu and of the gallery.
//
// Each is a MiniZinc file and the FlatZinc that MiniZinc made of it, with
//
//	minizinc -c -G std --no-output-ozn NAME.mzn
package examples

import (
	"embed"
	"slices"
)

//go:embed *.mzn *.fzn
var files embed.FS

// Example is a model to learn from.
type Example struct {
	ID     string // the files' name, and part of links
	Title  string
	Notice string // a line on what to look at
	// Optimum is the best objective, or nil for a model that only asks for a solution.
	Optimum *int64
	// Starter marks the small ones, which anneal to their optimum at once.
	Starter bool

	MiniZinc, FlatZinc string
}

var all = load(catalogue)

// All lists the examples, from the simplest to the largest.
func All() []Example { return slices.Clone(all) }

// Starters lists the small examples, beginning with [Default].
func Starters() []Example {
	starters := slices.DeleteFunc(All(), func(e Example) bool { return !e.Starter || e.ID == defaultID })
	return slices.Insert(starters, 0, Default())
}

// Default returns the example that the workbench opens with.
func Default() Example {
	example, _ := Find(defaultID)
	return example
}

// Find returns the example of some id.
func Find(id string) (Example, bool) {
	at := slices.IndexFunc(all, func(e Example) bool { return e.ID == id })
	if at < 0 {
		return Example{}, false
	}
	return all[at], true
}

func load(list []Example) []Example {
	read := func(name string) string {
		data, err := files.ReadFile(name)
		if err != nil {
			panic(err) // the catalogue names a file that was not embedded
		}
		return string(data)
	}
	for i := range list {
		list[i].MiniZinc, list[i].FlatZinc = read(list[i].ID+".mzn"), read(list[i].ID+".fzn")
	}
	return list
}
