package lessons

import (
	"quboscope/examples"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/penalty"
)

var paper = pipeline.Options{Profile: pipeline.Paper}

func weighed(weight int64) pipeline.Options {
	return pipeline.Options{Weights: pipeline.Uniform, Uniform: penalty.Whole(weight)}
}

var (
	queens, _ = examples.Find("queens")
	chores, _ = examples.Find("chores")
)

var course = []*Lesson{
	{
		ID: "first-qubo", Title: "A first QUBO", Minutes: 12,
		Summary: "Three switches, one formula, and the table of numbers that holds it.",
		Parts: []*Part{
			{Title: "Bits and energy", Source: model("party"), View: "matrix", Tool: Board, check: lowestEnergy},
			{Title: "The matrix", Source: model("party"), View: "matrix", Place: "constraint:1", Tool: Workbench, edits: true, check: annAlone},
			{Title: "Why it is hard", Source: model("party"), View: "anneal", Tool: Board, check: trapped},
		},
	},
	{
		ID: "equation", Title: "An equation as a penalty", Minutes: 8,
		Summary: "A QUBO has no rules, only prices. Squaring turns a rule into a price.",
		Parts: []*Part{
			{Title: "Square the difference", Source: model("stamps"), View: "steps", Tool: Board, check: solution(nil)},
			{
				Title: "Multiply it out", Source: model("stamps"), View: "steps", Tool: Field,
				check: number(func(own Facts) int64 { return own.Cell("c", "c") }),
			},
		},
	},
	{
		ID: "slack", Title: "Slack", Minutes: 8,
		Summary: "“At most” becomes “exactly”, with extra bits for the room that is left.",
		Parts: []*Part{
			{
				Title: "The room that is left", Source: model("basket"), Options: paper, View: "steps", Tool: Board,
				check: solution(values{"melon": 0, "cake": 0, "cheese": 1}),
			},
			{
				Title: "Slack cannot cheat", Source: model("basket"), Options: paper, View: "matrix", Tool: Board,
				opening: writing(values{"melon": 0, "cake": 0, "cheese": 1}), check: bestExcuse,
			},
		},
	},
	{
		ID: "encodings", Title: "Integers as bits", Minutes: 10,
		Summary: "Six ways to write a number with switches, and what each one costs.",
		Parts: []*Part{
			{Title: "Binary", Source: model("number"), View: "encodings", Tool: Board, opening: writing(values{"x": 3}), check: solution(values{"x": 4})},
			{
				Title: "One-hot", Source: model("number"), Options: pipeline.Options{Encoding: encode.Choice{Default: encode.OneHot}},
				View: "matrix", Tool: Board, opening: writing(values{"x": 3}), check: penaltyOf(4),
			},
			{Title: "The trade", Source: model("twins"), Options: paper, View: "encodings", Tool: Workbench, check: middleEncoding},
		},
	},
	{
		ID: "products", Title: "Products", Minutes: 7,
		Summary: "A term may hold two bits at most. A helper bit stands in for a pair.",
		Parts: []*Part{
			{Title: "A helper bit", Source: model("lamp"), Options: paper, View: "steps", Tool: Board, check: lyingHelper},
			{
				Title: "Multiplying integers", Source: model("plot"), Options: paper, View: "steps", Tool: Field, edits: true,
				check: number(func(own Facts) int64 {
					return int64(own.Edited("0..3", "0..31").Edited("0..7", "0..31").BitsOf("product"))
				}),
			},
		},
	},
	{
		ID: "reification", Title: "Reification", Minutes: 9,
		Summary: "A bit that says whether a rule holds lets a model say “or” and “if”.",
		Parts: []*Part{
			{Title: "A bit that tells the truth", Source: model("ticket"), Options: paper, View: "steps", Tool: Board, check: solution(values{"zones": 3})},
			{Title: "This or that", Source: model("rush"), View: "steps", Place: "constraint:2", Tool: Workbench, edits: true, check: outsideTheRush},
		},
	},
	{
		ID: "weights", Title: "How heavy a penalty must be", Minutes: 12,
		Summary: "Too light, and cheating pays. Too heavy, and the search goes blind.",
		Parts: []*Part{
			{Title: "Too light", Source: model("knapsack"), Options: weighed(1), View: "matrix", Tool: Board, Settles: true, check: witness},
			{Title: "Heavy enough", Source: model("knapsack"), Options: weighed(1), View: "weights", Tool: Workbench, check: justHeavyEnough},
			{Title: "Too heavy", Source: model("knapsack"), Options: weighed(1000), View: "weights", Tool: Workbench, check: mostReadsSucceed},
		},
	},
	{
		ID: "literal", Title: "Why the literal expansion anneals badly", Minutes: 8,
		Summary: "A QUBO can be right and still be too hard. Helper bits build walls.",
		Parts: []*Part{
			{
				Title: "One change, many flips", Source: model("differ"), Options: paper, View: "steps", Tool: Board,
				opening: writing(values{"x": 0, "y": 1}),
				check:   solution(values{"x": 2, "y": 1}),
			},
			{
				Title: "Five queens", Source: queens.FlatZinc, MiniZinc: queens.MiniZinc, Options: paper,
				View: "anneal", Tool: Workbench, check: mostReadsSucceed,
			},
		},
	},
	{
		ID: "round-trip", Title: "Out to another sampler and back", Minutes: 6,
		Summary: "Hand the matrix to any machine, then read and check what it returns.",
		Parts: []*Part{
			{
				Title: "Out", Source: chores.FlatZinc, MiniZinc: chores.MiniZinc, View: "matrix", Tool: Field,
				check: number(func(own Facts) int64 { return own.Optimum() }),
			},
			{Title: "And back", Source: model("knapsack"), View: "anneal", Tool: Workbench, check: broughtBack},
		},
	},
}

// SampleFile returns samples for the last task, for those who have no other sampler at hand.
// They were found under a weight that is too low, so that some break the rule.
func SampleFile() [][]string {
	const count = 12
	return factsOf(model("knapsack"), weighed(2)).spins(count)
}
