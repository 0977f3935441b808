// Package lessons is the course: each part's model, how its workbench opens, and the check of its task.
//
// The prose is in web/templates/lessons/text. It takes its numbers from [Facts], so it cannot drift from the pipeline.
package lessons

import (
	"context"
	"embed"
	"fmt"
	"slices"
	"sync"

	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
)

//go:embed models
var models embed.FS

// Lesson is one idea, taught in a few parts.
type Lesson struct {
	ID      string // part of its address, and the name of its prose
	Number  int    // counted from 1
	Title   string
	Summary string
	Minutes int // in a class
	Parts   []*Part
}

// Tool is what a student does a task with.
type Tool string

// The tools.
const (
	// Board is a switch for each bit.
	Board Tool = "board"
	// Field takes a number.
	Field Tool = "field"
	// Workbench is the editor and the views. The task is checked on each change.
	Workbench Tool = "workbench"
)

// Part is one page of a lesson: a workbench with a task.
type Part struct {
	Lesson *Lesson
	Number int // within the lesson, counted from 1
	Title  string
	// These say how the workbench opens. Most sources have no MiniZinc behind them.
	Source, MiniZinc string
	Options          pipeline.Options
	View             string
	// Place is the key of the item near which the task edits the model. The editor shows it, and gets more room.
	Place string
	Tool  Tool
	// Settles takes the helper bits off the board, and gives them their best values.
	Settles bool
	// Facts describe the workbench as it opens.
	Facts func() Facts

	// edits is set where the check makes up its own mind about a changed model.
	edits bool
	// opening returns the board's first state, where that is not all zeros.
	opening func(own Facts) qubo.State
	check   check
}

// Attempt is what a student has on the page.
type Attempt struct {
	QUBO    *pipeline.QUBO
	State   qubo.State // the board
	Answer  string     // the field
	Samples string     // the file that was brought back
}

// Outcome is the check's answer. Until the task is done, its message says what is missing.
type Outcome struct {
	Done    bool   `json:"done"`
	Message string `json:"message"`
}

type check func(ctx context.Context, own Facts, a Attempt) Outcome

var done = Outcome{Done: true}

func notYet(format string, args ...any) Outcome {
	return Outcome{Message: fmt.Sprintf(format, args...)}
}

var otherModel = notYet("The model has changed more than this task asks. “Start again” brings it back.")

// Check judges an attempt. Its work is bounded, since it searches no model but the lesson's own.
func (p *Part) Check(ctx context.Context, a Attempt) Outcome {
	own := p.Facts()
	switch {
	case !p.edits && !sameModel(own.q.Model, a.QUBO.Model):
		return otherModel
	case p.Tool == Board && !sameBits(own.q, a.QUBO):
		return notYet("This task is about the bits that the page opened with. “Start again” brings them back.")
	}
	return p.check(ctx, own, a)
}

// Opening names the bits that are set when the page opens.
func (p *Part) Opening() []string {
	names := []string{}
	if own := p.Facts(); p.opening != nil {
		for bit, value := range p.opening(own) {
			if value == 1 {
				names = append(names, own.q.Bits[bit].Name)
			}
		}
	}
	return names
}

// State returns the board's state when the named bits are set.
func (p *Part) State(q *pipeline.QUBO, set []string) qubo.State {
	x := stateOf(q, set)
	if p.Settles {
		q.Settle(x)
	}
	return x
}

// stateOf passes over the names of no bit.
func stateOf(q *pipeline.QUBO, set []string) qubo.State {
	named := make(map[string]bool, len(set))
	for _, name := range set {
		named[name] = true
	}
	x := make(qubo.State, len(q.Bits))
	for bit, info := range q.Bits {
		if named[info.Name] {
			x[bit] = 1
		}
	}
	return x
}

var all = link(course)

// All lists the lessons in their order.
func All() []*Lesson { return slices.Clone(all) }

// Parts lists every part of the course in its order.
func Parts() []*Part {
	var parts []*Part
	for _, lesson := range all {
		parts = append(parts, lesson.Parts...)
	}
	return parts
}

// Find returns a part by its lesson's id and its number, or nil.
func Find(id string, number int) *Part {
	for _, part := range Parts() {
		if part.Lesson.ID == id && part.Number == number {
			return part
		}
	}
	return nil
}

// Neighbour returns the part that is some steps further on in the course, or nil.
func (p *Part) Neighbour(steps int) *Part {
	parts := Parts()
	if at := slices.Index(parts, p) + steps; at >= 0 && at < len(parts) {
		return parts[at]
	}
	return nil
}

func link(lessons []*Lesson) []*Lesson {
	for i, lesson := range lessons {
		lesson.Number = i + 1
		for k, part := range lesson.Parts {
			part.Lesson, part.Number = lesson, k+1
			part.Facts = sync.OnceValue(func() Facts { return factsOf(part.Source, part.Options) })
		}
	}
	return lessons
}

func model(name string) string { return string(must(models.ReadFile("models/" + name + ".fzn"))) }

// must is for the course's own models and options, which the tests convert.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
