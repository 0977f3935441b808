package tune

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
)

// SpectrumBits is the most bits for which a spectrum is computed.
const SpectrumBits = 20

// mostLevels bounds the levels of each sort: solutions, and the others.
const mostLevels = 24

// Spectrum is the low energies of all strings, as straight lines in one group's weight.
type Spectrum struct {
	// Levels are the best solutions, and the other strings that come lowest at some weight or lie low at the crossing.
	Levels []Level `json:"levels"`
	// Crossing is the weight above which this group's broken strings all lie higher than the optimum.
	// It is nil if they do so at any positive weight, or if there is no solution.
	Crossing *float64 `json:"crossing"`
	// Blocked is set if a string that breaks only other groups undercuts the optimum, whatever this one weighs.
	Blocked bool `json:"blocked"`
}

// Level is the strings whose energy, in the objective's units, is Intercept + Slope × weight.
type Level struct {
	Intercept float64 `json:"intercept"`
	Slope     float64 `json:"slope"`
	Count     int     `json:"count"`
	Feasible  bool    `json:"feasible"` // their penalty is 0
	Bits      string  `json:"bits"`     // one of them
}

// line is a level in whole numbers: the intercept and, for AllGroups, the slope are times the QUBO's scale.
type line struct {
	intercept, slope int64
	feasible         bool
}

type members struct {
	count int
	code  uint32 // bit k of one string is bit k of this
}

// NewSpectrum enumerates every string. For AllGroups the weight is a factor on all the weights.
func NewSpectrum(ctx context.Context, q *pipeline.QUBO, group int) (*Spectrum, error) {
	if err := checkGroup(q, group); err != nil {
		return nil, err
	}
	if len(q.Bits) > SpectrumBits {
		return nil, fault.New(fault.TooLarge, "the exact spectrum is computed for up to %d bits, and this QUBO has %d; use the sweep instead",
			SpectrumBits, len(q.Bits))
	}
	lines, err := enumerateLines(ctx, q, group)
	if err != nil {
		return nil, err
	}
	var solutions, others []Level
	for _, l := range slices.SortedFunc(maps.Keys(lines), bySlope) {
		level := Level{float64(l.intercept) / float64(q.Scale), float64(l.slope), lines[l].count, l.feasible, stateOf(lines[l].code, len(q.Bits)).String()}
		if group == AllGroups {
			level.Slope /= float64(q.Scale)
		}
		if l.feasible {
			solutions = append(solutions, level)
		} else {
			others = append(others, level)
		}
	}
	return newSpectrum(solutions, others), nil
}

func bySlope(a, b line) int {
	return cmp.Or(cmp.Compare(a.slope, b.slope), cmp.Compare(a.intercept, b.intercept))
}

func stateOf(code uint32, length int) qubo.State {
	x := make(qubo.State, length)
	for k := range x {
		x[k] = uint8(code >> k & 1)
	}
	return x
}

// newSpectrum takes levels in the order of slope, then intercept.
func newSpectrum(solutions, others []Level) *Spectrum {
	spectrum := &Spectrum{Levels: solutions[:min(len(solutions), mostLevels)]}
	var crossing float64
	for _, level := range others {
		if len(solutions) == 0 || level.Intercept > solutions[0].Intercept {
			continue
		}
		if level.Slope == 0 {
			spectrum.Blocked = true
		} else {
			crossing = max(crossing, (solutions[0].Intercept-level.Intercept)/level.Slope)
		}
	}
	if crossing > 0 {
		spectrum.Crossing = &crossing
	}
	envelope := lowerEnvelope(others)
	slices.SortStableFunc(others, func(a, b Level) int { return cmp.Compare(a.at(crossing), b.at(crossing)) })
	for k, level := range others {
		if k < mostLevels || slices.Contains(envelope, level) {
			spectrum.Levels = append(spectrum.Levels, level)
		}
	}
	return spectrum
}

func (l Level) at(weight float64) float64 { return l.Intercept + float64(l.Slope*weight) }

// lowerEnvelope returns the levels that are lowest at some positive weight. They come sorted as for newSpectrum.
func lowerEnvelope(levels []Level) []Level {
	meet := func(flat, steep Level) float64 {
		return (flat.Intercept - steep.Intercept) / (steep.Slope - flat.Slope)
	}
	var hull []Level
	for _, level := range levels {
		if len(hull) > 0 && level.Intercept >= hull[len(hull)-1].Intercept {
			continue
		}
		for last := len(hull) - 1; last > 0 && meet(hull[last], level) >= meet(hull[last-1], hull[last]); last-- {
			hull = hull[:last]
		}
		hull = append(hull, level)
	}
	return hull
}

// enumerateLines walks a Gray code over three sums of layers: the objective, the varied penalties, and the others.
func enumerateLines(ctx context.Context, q *pipeline.QUBO, group int) (map[line]members, error) {
	parts := [3][]qubo.Scaled{{{Layer: q.Objective, Factor: q.Scale}}}
	for i := range q.Penalties {
		p, sum, factor := &q.Penalties[i], 2, q.Weights.Of(q.Layout, i).Factor(q.Scale)
		switch group {
		case AllGroups:
			sum = 1
		case p.Group:
			sum, factor = 1, 1
		}
		parts[sum] = append(parts[sum], qubo.Scaled{Layer: p.Layer, Factor: factor})
	}
	var sums [3]*grayLayer
	for k := range sums {
		matrix, err := qubo.Sum(len(q.Bits), parts[k])
		if err != nil {
			return nil, fault.New(fault.TooLarge, "the spectrum's energies pass 64 bits; use lower weights")
		}
		sums[k] = newGrayLayer(matrix)
	}
	lines := map[line]members{}
	for step, code := uint32(1), uint32(0); ; step++ {
		l := line{sums[0].energy + sums[2].energy, sums[1].energy, sums[1].energy == 0 && sums[2].energy == 0}
		lines[l] = members{lines[l].count + 1, code}
		bit := bits.TrailingZeros32(step)
		if bit == len(q.Bits) {
			return lines, nil
		}
		if step%(1<<14) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		code ^= 1 << bit
		for _, sum := range sums {
			sum.flip(bit, 2*int64(code>>bit&1)-1)
		}
	}
}

// grayLayer keeps the energy of a small matrix up to date from the string of zeros on.
type grayLayer struct {
	energy   int64
	field    [SpectrumBits]int64
	couplers [SpectrumBits][SpectrumBits]int64
}

func newGrayLayer(matrix *qubo.Matrix) *grayLayer {
	g := &grayLayer{energy: matrix.Offset}
	for _, t := range matrix.Terms {
		if t.I == t.J {
			g.field[t.I] = t.Q
		} else {
			g.couplers[t.I][t.J], g.couplers[t.J][t.I] = t.Q, t.Q
		}
	}
	return g
}

func (g *grayLayer) flip(bit int, sign int64) {
	g.energy += sign * g.field[bit]
	for k, q := range &g.couplers[bit] {
		g.field[k] += sign * q
	}
}
