package playground

import (
	"context"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// MostFlipped is the largest number of bits that a board shows.
const MostFlipped = 300

// Board is a bit string that a person flips by hand, with what it costs.
type Board struct {
	*pipeline.Conversion
	State   qubo.State
	Decoded pipeline.Decoded
	Total   int64
	Broken  []BrokenPenalty
}

// BrokenPenalty is a penalty above 0.
type BrokenPenalty struct {
	Position int
	Value    int64
	// Row is what the penalty stands for, if it comes from a row of the call's steps.
	Row explain.Formula
}

// NewBoard judges a string of the conversion's length.
func NewBoard(c *pipeline.Conversion, x qubo.State) *Board {
	board := &Board{Conversion: c, State: x, Decoded: c.Decode(x)}
	rows := map[int]explain.Formula{}
	noteRows(rows, c, c.Explain(Call))
	for position := range c.Penalties {
		if value := c.Penalties[position].Value(x); value > 0 {
			board.Total += value
			board.Broken = append(board.Broken, BrokenPenalty{position, value, rows[position]})
		}
	}
	return board
}

func noteRows(rows map[int]explain.Formula, c *pipeline.Conversion, step explain.Step) {
	for _, row := range step.Rows {
		for _, position := range row.Penalties {
			if c.Groups[c.Penalties[position].Group].Name != penalty.KindProduct {
				rows[position] = row.Formula
			}
		}
	}
	for _, nested := range step.Nested {
		noteRows(rows, c, nested)
	}
}

// ReadState reads a string of 0 and 1 for a conversion.
func ReadState(c *pipeline.Conversion, text string) (qubo.State, error) {
	if len(text) != len(c.Bits) || strings.Trim(text, "01") != "" {
		return nil, fault.New(fault.Malformed, "the bits do not fit this call, which has %d; reload the page", len(c.Bits))
	}
	x := make(qubo.State, len(text))
	for k := range x {
		x[k] = text[k] - '0'
	}
	return x, nil
}

// firstSolution returns the first string of penalty 0 that a short search finds and a test accepts, or nil.
// The test is given what each string reads as, once for each reading.
func firstSolution(ctx context.Context, c *pipeline.Conversion, accepts func(reading string) bool) (found qubo.State) {
	const shortSearch = 50_000
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	seen := map[string]bool{}
	enumerate.ZeroPenalty(ctx, c.Result, shortSearch, func(x qubo.State) {
		reading := Describe(c.Model, c.Read(x))
		if found == nil && !seen[reading] && accepts(reading) {
			found = slices.Clone(x)
			stop()
		}
		seen[reading] = true
	})
	return found
}

// NextSolution returns a string of penalty 0 for the solution after the one that x spells, or else for the first.
// If a short search finds none, it returns all zeros.
func NextSolution(ctx context.Context, c *pipeline.Conversion, x qubo.State) qubo.State {
	if x != nil && c.Decode(x).Feasible() {
		current, passed := Describe(c.Model, c.Read(x)), false
		next := firstSolution(ctx, c, func(reading string) bool {
			passed = passed || reading == current
			return passed && reading != current
		})
		if next != nil {
			return next
		}
	}
	if first := firstSolution(ctx, c, func(string) bool { return true }); first != nil {
		return first
	}
	return make(qubo.State, len(c.Bits))
}

// Settled returns x with the same variables, and its helpers as right as they can be made.
func Settled(ctx context.Context, c *pipeline.Conversion, x qubo.State) qubo.State {
	x = slices.Clone(x)
	c.Settle(x)
	// Some helpers follow from nothing, such as the bit that picks one of two largest entries. Those are searched for.
	if board := NewBoard(c, x); board.Total > 0 && board.Decoded.Feasible() {
		current := Describe(c.Model, board.Decoded.Values)
		if found := firstSolution(ctx, c, func(reading string) bool { return reading == current }); found != nil {
			return found
		}
	}
	return x
}

// Holding lists the registers that have a role.
func (b *Board) Holding(role penalty.Role) []*penalty.Register {
	var registers []*penalty.Register
	for k := range b.Registers {
		if b.Registers[k].Role == role {
			registers = append(registers, &b.Registers[k])
		}
	}
	return registers
}

// WithoutBits names the variables of the call that no register holds.
func (b *Board) WithoutBits() []string {
	var names []string
	for id, variable := range b.Model.Variables {
		if !slices.ContainsFunc(b.Registers, func(r penalty.Register) bool { return int(r.Var) == id }) {
			names = append(names, variable.Label)
		}
	}
	return names
}

// HasHelpers reports whether some bits belong to no variable of the call.
func (b *Board) HasHelpers() bool { return len(b.Holding(penalty.RoleVariable)) < len(b.Registers) }
