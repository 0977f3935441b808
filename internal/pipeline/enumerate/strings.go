package enumerate

import (
	"context"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// ZeroPenalty visits strings of penalty 0: at least one for each way in which the variables and the objective can
// be read from such a string. Like the other searches here, it reports whether it was complete: it gives up
// when the context ends, after so many nodes, or where its bounds pass 64 bits.
func ZeroPenalty(ctx context.Context, result *penalty.Result, mostNodes int, visit func(qubo.State)) (complete bool) {
	return run(ctx, result.Layout, mostNodes, unweighted(result.Layout), func(s *search) {
		visible, hidden := splitBits(result)
		s.each(visible, hidden, visit)
	})
}

// Complete returns a string of penalty 0 that agrees with a partial one wherever that is not [Open], or nil.
func Complete(ctx context.Context, layout *penalty.Layout, partial qubo.State, mostNodes int) (x qubo.State, complete bool) {
	complete = run(ctx, layout, mostNodes, unweighted(layout), func(s *search) {
		clear(s.twin) // the given bits may be in either order
		for bit, value := range partial {
			s.set(qubo.Bit(bit), value)
		}
		x, _ = s.least(allBits(layout), 0)
	})
	return x, complete
}

// Negative returns a string on which a penalty is below 0, or nil.
func Negative(ctx context.Context, layout *penalty.Layout, p *penalty.Penalty, mostNodes int) (x qubo.State, complete bool) {
	alone := func() []*summand {
		return []*summand{newSummand(&penalty.Penalty{Layer: p.Layer, Shape: penalty.ShapeTerms}, 1, false)}
	}
	return lowest(ctx, layout, mostNodes, alone, -1)
}

// Below returns the lowest string on which scale · objective + Σ weight · penalty is below a limit, or nil.
// It takes the penalties never to be negative.
func Below(ctx context.Context, layout *penalty.Layout, scale int64, weight func(*penalty.Penalty) int64, limit int64, mostNodes int) (x qubo.State, complete bool) {
	all := func() []*summand { return append(penalties(layout, weight), objective(layout, scale)) }
	return lowest(ctx, layout, mostNodes, all, limit-1)
}

func lowest(ctx context.Context, layout *penalty.Layout, mostNodes int, summands func() []*summand, limit int64) (x qubo.State, complete bool) {
	complete = run(ctx, layout, mostNodes, summands, func(s *search) { x, _ = s.least(allBits(layout), limit) })
	return x, complete
}

func allBits(layout *penalty.Layout) []qubo.Bit {
	bits := make([]qubo.Bit, len(layout.Bits))
	for i := range bits {
		bits[i] = qubo.Bit(i)
	}
	return bits
}

func run(ctx context.Context, layout *penalty.Layout, mostNodes int, summands func() []*summand, work func(*search)) (complete bool) {
	defer checked.Catch(new(error))
	s := newSearch(layout, summands(), func() bool {
		mostNodes--
		return mostNodes < 0 || ctx.Err() != nil
	})
	work(s)
	return !s.stopped
}

func objective(layout *penalty.Layout, weight int64) *summand {
	return newSummand(&penalty.Penalty{Layer: layout.Objective, Shape: penalty.ShapeTerms}, weight, false)
}

func unweighted(layout *penalty.Layout) func() []*summand {
	return func() []*summand { return penalties(layout, func(*penalty.Penalty) int64 { return 1 }) }
}

func penalties(layout *penalty.Layout, weight func(*penalty.Penalty) int64) []*summand {
	summands := make([]*summand, len(layout.Penalties))
	for i := range summands {
		summands[i] = newSummand(&layout.Penalties[i], weight(&layout.Penalties[i]), true)
	}
	return summands
}

// splitBits parts the bits that the variables and the objective are read from, which must be tried in every way,
// from the rest, for which one way is enough. A short string is tried in every way whole.
func splitBits(result *penalty.Result) (visible, hidden []qubo.Bit) {
	const short = 12
	read := map[int]bool{}
	for _, reading := range result.Readings {
		for _, register := range reading.Registers {
			read[register] = true
		}
	}
	inObjective := objective(result.Layout, 1).bits
	for i, info := range result.Bits {
		bit := qubo.Bit(i)
		if len(result.Bits) <= short || read[info.Register] || result.Registers[info.Register].Role == penalty.RoleVariable || slices.Contains(inObjective, bit) {
			visible = append(visible, bit)
		} else {
			hidden = append(hidden, bit)
		}
	}
	return visible, hidden
}
