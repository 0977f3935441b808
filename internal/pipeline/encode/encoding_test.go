package encode_test

import (
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

func TestValidBitsAreExactlyTheDomain(t *testing.T) {
	domains := []intset.Set{intset.Of(-4, -1, 0, 5)}
	for span := range int64(12) {
		domains = append(domains, intset.Interval(-3, span-3))
	}
	for _, kind := range encode.Kinds() {
		for _, domain := range domains {
			e := encode.New(kind, domain, 1)
			if got := readable(t, &e); !got.Equal(e.Domain) || !domain.Within(got) || kind.Lists() && !got.Equal(domain) {
				t.Errorf("%s over %s reads %s", kind, domain, got)
			}
			for want := range domain.Values() {
				x := make(qubo.State, e.Count+1)
				e.Write(x, want)
				if got, valid := e.Read(x); got != want || !valid {
					t.Errorf("%s over %s wrote %d and read %d", kind, domain, want, got)
				}
			}
		}
	}
}

// readable tries every pattern, and returns the values of those that are valid.
func readable(t *testing.T, e *encode.Encoding) intset.Set {
	t.Helper()
	var values []int64
	validity := e.Validity()
	for pattern := range 1 << e.Count {
		x := make(qubo.State, e.Count+1)
		for k := range e.Count {
			x[e.Bit(k)] = uint8(pattern >> k & 1)
		}
		value, valid := e.Read(x)
		if penalty := validity.Energy(x); penalty < 0 || valid != (penalty == 0) || valid && e.Value.Value(x) != value {
			t.Errorf("%s over %s on %s: value %d, valid %t, penalty %d", e.Kind, e.Domain, x, value, valid, penalty)
		}
		if valid {
			values = append(values, value)
		}
	}
	return intset.Of(values...)
}

func TestBitsForAHundredValues(t *testing.T) {
	for kind, want := range map[encode.Kind]int64{
		encode.Binary: 7, encode.OneHot: 100, encode.DomainWall: 99, encode.Unary: 99, encode.Arithmetic: 14, encode.Bounded: 15,
	} {
		if got := encode.Count(kind, intset.Interval(1, 100)); got != want {
			t.Errorf("%s takes %d bits, want %d", kind, got, want)
		}
	}
}

func TestTheNarrowestChoiceWins(t *testing.T) {
	choice := encode.Choice{Default: encode.Unary, Named: map[string]encode.Kind{"q": encode.OneHot, "q[2]": encode.Binary}}
	for want, v := range map[encode.Kind]flatzinc.Variable{
		encode.Binary: {Type: flatzinc.Int, Label: "q[2]", Array: "q"},
		encode.OneHot: {Type: flatzinc.Int, Label: "q[1]", Array: "q"},
		encode.Unary:  {Type: flatzinc.Int, Label: "x"},
		encode.Auto:   {Type: flatzinc.Bool, Label: "q"},
	} {
		if got, _ := choice.For(&v); got != want {
			t.Errorf("%s gets %s, want %s", v.Label, got, want)
		}
	}
}
