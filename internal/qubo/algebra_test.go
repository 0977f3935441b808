package qubo_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"quboscope/internal/checked"
	"quboscope/internal/qubo"
)

const width = 5

func randomForm(random *rand.Rand) qubo.Linear {
	addends := make([]qubo.Addend, random.IntN(8))
	for k := range addends {
		addends[k] = qubo.Addend{Bit: qubo.Bit(random.IntN(width)), Coef: random.Int64N(11) - 5}
	}
	return qubo.NewLinear(random.Int64N(11)-5, addends)
}

func TestLayersEqualTheirFormulasOnEveryState(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		a, b := randomForm(random), randomForm(random)
		var product qubo.Quadratic
		product.AddProduct(3, a, b.Plus(-2, a))
		matrix, err := qubo.Sum(width, []qubo.Scaled{
			{Layer: qubo.Square(a), Factor: 7}, {Layer: qubo.Triangle(b), Factor: -2}, {Layer: product.Layer(), Factor: 1},
		})
		if err != nil {
			t.Fatal(err)
		}
		for k, term := range matrix.Terms {
			if term.I > term.J || term.Q == 0 || matrix.At(term.J, term.I) != term.Q ||
				k > 0 && matrix.Terms[k-1].I*width+matrix.Terms[k-1].J >= term.I*width+term.J {
				t.Fatalf("the terms are not sorted, nonzero and each pair once: %v", matrix.Terms)
			}
		}
		for pattern := range 1 << width {
			x := make(qubo.State, width)
			for i := range x {
				x[i] = uint8(pattern >> i & 1)
			}
			s, u := a.Value(x), b.Value(x)
			if got, want := matrix.Energy(x), 7*s*s-u*(u-1)+3*s*(u-2*s); got != want {
				t.Fatalf("%v and %v on %s: the energy is %d, want %d", a, b, x, got, want)
			}
		}
	}
}

func TestAMatrixWhoseEnergyCouldOverflowIsRefused(t *testing.T) {
	half := int64(math.MaxInt64/2 + 1)
	if _, err := qubo.NewMatrix(2, 0, []qubo.Term{{Q: half}, {I: 1, Q: -half}}); !errors.Is(err, checked.ErrOverflow) {
		t.Errorf("NewMatrix: %v", err)
	}
	if _, err := qubo.Sum(1, []qubo.Scaled{{Layer: qubo.Square(qubo.Single(0).Shift(1)), Factor: half / 2}}); !errors.Is(err, checked.ErrOverflow) {
		t.Errorf("Sum: %v", err)
	}
}
