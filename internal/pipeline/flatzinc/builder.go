package flatzinc

import (
	"fmt"
	"maps"
	"strings"
	"unicode/utf8"

	"quboscope/internal/fault"
	"quboscope/internal/plaintext"
)

// builder makes a Model from the items of either grammar, and judges their meaning.
type builder struct {
	model   *Model
	symbols map[string]*value
	locator plaintext.Locator

	written, expanded int // against maxWritten and maxExpanded
}

func newBuilder(text string) *builder {
	return &builder{model: &Model{Text: text}, symbols: map[string]*value{}, locator: plaintext.Locator{Text: text}}
}

func (b *builder) span(at place) fault.Span { return b.locator.Span(at.start, at.end) }

func (b *builder) fail(kind fault.Kind, at place, format string, args ...any) {
	panic(fault.At(kind, b.span(at), format, args...))
}

func (b *builder) refuseFloat(at place) {
	b.fail(fault.Unsupported, at, "%s needs floats, which a QUBO's bits cannot hold; "+
		"scale the quantity to whole numbers, such as cents for euros", b.quote(at))
}

func (b *builder) quote(at place) string { return quote(b.model.Text[at.start:at.end]) }

// quote shows the start of a user's text in a message.
func quote(text string) string {
	const most = 48
	shown, _, _ := strings.Cut(fmt.Sprintf("%.*s", most, text), "\n")
	if len(shown) < len(text) {
		shown += "…"
	}
	if len(shown) > 1 && shown[0] == '"' && shown[len(shown)-1] == '"' {
		shown = shown[1 : len(shown)-1]
	}
	return fmt.Sprintf("%q", shown)
}

// write counts members of arrays and sets before they are stored.
func (b *builder) write(count int, at place) {
	if b.written += count; b.written > maxWritten {
		b.fail(fault.TooLarge, at, "the model's arrays and sets pass the limit of %d members; try a smaller instance", maxWritten)
	}
}

// expand counts work that a name stands for, which the length of the text does not bound.
func (b *builder) expand(count int, at place) {
	if b.expanded += count; b.expanded > maxExpanded {
		b.fail(fault.TooLarge, at, "counted at each use, the model's arrays and sets pass the limit of %d members; try a smaller instance", maxExpanded)
	}
}

func (b *builder) define(name token, v value) {
	if utf8.RuneCountInString(name.text) > maxNameLength {
		b.fail(fault.TooLarge, name.place, "the name %s passes the limit of %d characters; shorten it", quote(name.text), maxNameLength)
	}
	if earlier := b.symbols[name.text]; earlier != nil {
		b.fail(fault.Malformed, name.place, "%s is declared on line %d already; rename one of the two", quote(name.text), b.span(earlier.place).Line)
	}
	v.place = name.place
	b.symbols[name.text] = &v
	if v.array && v.holdsVar {
		b.model.Arrays = append(b.model.Arrays, Array{name.text, v.Items})
	}
}

func (b *builder) lookUp(name token) value {
	found := b.symbols[name.text]
	if found == nil {
		cure := "declare it before its first use"
		if near := nearest(name.text, maps.Keys(b.symbols)); near != "" {
			cure = fmt.Sprintf("did you mean %s? Otherwise %s", quote(near), cure)
		}
		b.fail(fault.Malformed, name.place, "%s is not declared; %s", quote(name.text), cure)
	}
	v := *found
	v.place = name.place
	return v
}

func (s Sense) valid() bool { return s == Satisfy || s == Minimize || s == Maximize }

func (b *builder) solve(sense Sense, objective value, at place) {
	if !objective.is(Bool, false) {
		b.requireType(objective, Int, false, func() string { return "the objective" })
	}
	b.model.Sense, b.model.Objective, b.model.SolveSpan = sense, objective.Atom, b.span(at)
}
