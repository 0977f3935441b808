package playground

import (
	"context"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/enumerate"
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
}

// NewBoard judges a string of the conversion's length.
func NewBoard(c *pipeline.Conversion, x qubo.State) *Board {
	board := &Board{Conversion: c, State: x, Decoded: c.Decode(x)}
	for position := range c.Penalties {
		if value := c.Penalties[position].Value(x); value > 0 {
			board.Total += value
			board.Broken = append(board.Broken, BrokenPenalty{position, value})
		}
	}
	return board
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

// Solution returns a string of penalty 0 if a short search finds one, and otherwise all zeros.
func Solution(ctx context.Context, c *pipeline.Conversion) qubo.State {
	const shortSearch = 20_000
	var found qubo.State
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	enumerate.ZeroPenalty(ctx, c.Result, shortSearch, func(x qubo.State) {
		if found == nil {
			found = slices.Clone(x)
		}
		stop()
	})
	if found == nil {
		return make(qubo.State, len(c.Bits))
	}
	return found
}

// HasFollowers reports whether some bits have a best value that others decide.
func (b *Board) HasFollowers() bool {
	return slices.ContainsFunc(b.Registers, func(r penalty.Register) bool { return r.Follows != nil })
}
