package format

import (
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

const knownForms = "give QuboScope's JSON, dimod's JSON or qbsolv text"

func (g *gathered) readJSON() {
	switch root := g.root(); {
	case root.has("terms") || root.has("format"):
		g.readOwn(root)
	case root.has("linear_biases"):
		g.readDimod(root)
	case root.has("constraints"):
		g.fail(token{at: root.at}, "this is a FlatZinc model, not a QUBO; turn it into one with fzn-qubo convert")
	default:
		g.fail(token{at: root.at}, "this JSON is no QUBO that can be read; %s", knownForms)
	}
}

func (g *gathered) readOwn(root object) {
	if format := root.members["format"]; root.has("format") && g.string(format) != Version {
		g.refuse(fault.Unsupported, format, "the format %.40s is not %q; export the QUBO again with this release", format.text, Version)
	}
	g.readHead(root, "bits")
	terms := g.member(root, "terms")
	g.expect(strings.Count(terms.text, "["))
	for row, cells := range g.rows(terms) {
		if len(cells) != 3 {
			g.fail(row, "this term has %d numbers; write it as [i, j, q]", len(cells))
			return
		}
		g.add(g.bit(cells[0]), g.bit(cells[1]), cells[2])
	}
}

func (g *gathered) readHead(root object, namesKey string) {
	names := g.member(root, namesKey)
	for _, label := range g.labels(names) {
		g.names = append(g.names, label.text)
	}
	if g.admit(names, len(g.names)) && root.has("offset") {
		g.offset = g.decimal(root.members["offset"])
	}
}

func (g *gathered) readDimod(root object) {
	g.spins = g.isSpin(root)
	g.readHead(root, "variable_labels")
	linear := g.member(root, "linear_biases")
	biases := slices.Collect(g.items(linear))
	if len(biases) != len(g.names) {
		g.fail(token{at: linear.at}, "there are %d linear biases for %d labels; export the model again", len(biases), len(g.names))
	}
	for i, bias := range biases {
		g.add(qubo.Bit(i), qubo.Bit(i), bias)
	}
	g.readDimodPairs(root)
}

func (g *gathered) readDimodPairs(root object) {
	var heads, tails []qubo.Bit
	for head := range g.items(g.member(root, "quadratic_head")) {
		heads = append(heads, g.bit(head))
	}
	for tail := range g.items(g.member(root, "quadratic_tail")) {
		if tails = append(tails, g.bit(tail)); len(tails) <= len(heads) && heads[len(tails)-1] == tails[len(tails)-1] {
			g.fail(tail, "this pair couples a bit with itself; move its bias to linear_biases")
		}
	}
	biases, k := g.member(root, "quadratic_biases"), 0
	g.expect(len(heads))
	for bias := range g.items(biases) {
		if k < min(len(heads), len(tails)) {
			g.add(heads[k], tails[k], bias)
		}
		k++
	}
	if k != len(heads) || k != len(tails) {
		g.fail(token{at: biases.at}, "there are %d quadratic biases for %d heads and %d tails; export the model again", k, len(heads), len(tails))
	}
}

// isSpin reads the variable type of a dimod model or sample set.
func (in *input) isSpin(root object) bool {
	kind := in.member(root, "variable_type")
	name := in.string(kind)
	if name != "BINARY" && name != "SPIN" {
		in.refuse(fault.Unsupported, kind, "the variable type %.40q has no bits; use BINARY or SPIN", name)
	}
	return name == "SPIN"
}
