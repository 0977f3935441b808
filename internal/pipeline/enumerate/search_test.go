package enumerate

import (
	"math"
	"math/rand/v2"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

func TestSearchFindsTheLeastOfAllStrings(t *testing.T) {
	const bits = 9
	layout := &penalty.Layout{
		Bits:      make([]penalty.BitInfo, bits),
		Registers: []penalty.Register{{Encoding: encode.New(encode.Unary, intset.Interval(0, bits), 0)}},
	}
	all := []qubo.Bit{0, 1, 2, 3, 4, 5, 6, 7, 8}
	for seed := range uint64(300) {
		summands := randomSummands(rand.New(rand.NewPCG(seed, 0)), bits)
		sum := func(x qubo.State) (total int64) {
			for _, part := range summands {
				total += part.weight * part.Energy(x)
			}
			return total
		}
		want, x := int64(math.MaxInt64), make(qubo.State, bits)
		for pattern := range 1 << bits {
			for i := range x {
				x[i] = uint8(pattern >> i & 1)
			}
			want = min(want, sum(x))
		}
		s := newSearch(layout, summands, func() bool { return false })
		if x, got := s.least(all, want+50); x == nil || got != want || sum(x) != want {
			t.Fatalf("seed %d: found %d at %v, want %d", seed, got, x, want)
		}
		if x, _ := s.least(all, want-1); x != nil {
			t.Fatalf("seed %d: found %v below the least", seed, x)
		}
	}
}

func randomSummands(random *rand.Rand, bits int32) (summands []*summand) {
	form := func() qubo.Linear {
		terms := make([]qubo.Addend, 3)
		for i := range terms {
			terms[i] = qubo.Addend{Bit: qubo.Bit(random.Int32N(bits)), Coef: random.Int64N(5) - 2}
		}
		return qubo.NewLinear(random.Int64N(5)-2, terms)
	}
	var product qubo.Quadratic
	product.AddProduct(1, form(), form())
	square, triangle := form(), form()
	return []*summand{
		newSummand(&penalty.Penalty{Layer: product.Layer(), Shape: penalty.ShapeTerms}, 3, false),
		newSummand(&penalty.Penalty{Layer: qubo.Square(square), Shape: penalty.ShapeSquare, Form: square}, 2, true),
		newSummand(&penalty.Penalty{Layer: qubo.Triangle(triangle), Shape: penalty.ShapeTriangle, Form: triangle}, 1, true),
	}
}

func TestSearchSaysWhenItGivesUp(t *testing.T) {
	result := &penalty.Result{Layout: &penalty.Layout{Bits: make([]penalty.BitInfo, 6)}}
	for mostNodes, want := range map[int]bool{10: false, 1000: true} {
		visited := 0
		complete := ZeroPenalty(t.Context(), result, mostNodes, func(qubo.State) { visited++ })
		if complete != want || (visited == 1<<6) != want {
			t.Errorf("with %d nodes: complete is %v after %d strings", mostNodes, complete, visited)
		}
	}
}
