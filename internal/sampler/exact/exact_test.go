package exact

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/samplertest"
)

// plainHost does the tasks backwards, since their order must not matter.
type plainHost struct{ done float64 }

func (*plainHost) Parallel(count int, task func(int)) {
	for k := count - 1; k >= 0; k-- {
		task(k)
	}
}
func (*plainHost) MustStop() bool          { return false }
func (h *plainHost) Advance(share float64) { h.done += share }

func solve(t testing.TB, m *qubo.Matrix, count int) Spectrum {
	t.Helper()
	plan, err := NewPlan(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	host := &plainHost{}
	spectrum := plan.Solve(host, count)
	if m.Bits > 0 && math.Abs(host.done-1) > 1e-9 {
		t.Errorf("the shares of the work add up to %g", host.done)
	}
	return spectrum
}

// levelEnergies checks that the levels are distinct and have the energies that they claim.
func levelEnergies(t *testing.T, m *qubo.Matrix, s Spectrum) (energies []int64) {
	t.Helper()
	seen := map[string]bool{}
	for _, level := range s.Levels {
		if seen[level.State.String()] || m.Energy(level.State) != level.Energy {
			t.Fatalf("%v is listed twice, or has not the energy %d", level.State, level.Energy)
		}
		seen[level.State.String()], energies = true, append(energies, level.Energy)
	}
	return energies
}

func TestEachMethodAgreesWithListingAllStates(t *testing.T) {
	for seed := range 120 {
		m := samplertest.Random(uint64(seed), seed%14, []float64{0.1, 0.3, 1}[seed%3], []int64{1, 2, 50, 1 << 55, 1}[seed%5])
		m.Offset *= int64(seed % 2)
		var all []int64
		for code := range uint64(1) << m.Bits {
			all = append(all, m.Energy(stateOf(code, m.Bits)))
		}
		slices.Sort(all)
		ground, _ := slices.BinarySearch(all, all[0]+1)

		count := []int{1, 7, 100, 600}[seed%4]
		spectra := []Spectrum{solve(t, m, count)}
		if m.Offset == 0 && len(split(m, nil)) == 1 {
			spectra = append(spectra, enumeration{m}.solve(&plainHost{}, count))
			for _, e := range planEliminations(m, nil) {
				spectra = append(spectra, e.solve(&plainHost{}, count))
			}
		}
		for k, s := range spectra {
			if got, want := levelEnergies(t, m, s), all[:min(count, len(all))]; !slices.Equal(got, want) || s.Ground != int64(ground) {
				t.Fatalf("seed %d, method %d: got %v with %d lowest, want %v with %d", seed, k, got, s.Ground, want, ground)
			}
		}
	}
}

func TestEnumerationInManyTasksAgreesWithElimination(t *testing.T) {
	m := samplertest.Torus(3, 5)
	enumerated, eliminated := enumeration{m}.solve(&plainHost{}, 300), planEliminations(m, nil)[0].solve(&plainHost{}, 300)
	if !slices.Equal(levelEnergies(t, m, enumerated), levelEnergies(t, m, eliminated)) || enumerated.Ground != eliminated.Ground {
		t.Errorf("the methods differ: %d and %d lowest states", enumerated.Ground, eliminated.Ground)
	}
}

// cut counts each edge that is cut as −1.
func cut(nodes int, edges func(join func(i, j int))) *qubo.Matrix {
	var terms []qubo.Term
	edges(func(i, j int) { terms = append(terms, samplertest.CutTerms(i, j, 1)...) })
	return samplertest.Matrix(nodes, terms)
}

func TestKnownAnswersBeyondEnumeration(t *testing.T) {
	for name, c := range map[string]struct {
		matrix         *qubo.Matrix
		energy, ground int64
	}{
		"five queens": {samplertest.Queens(5), -10, 10},
		"an odd ring": {cut(1001, func(join func(i, j int)) {
			for i := range 1001 {
				join(i, (i+1)%1001)
			}
		}), -1000, 2002},
		"a grid of 8 by 30": {cut(240, func(join func(i, j int)) {
			for i := range 240 {
				if i%8 > 0 {
					join(i-1, i)
				}
				if i >= 8 {
					join(i-8, i)
				}
			}
		}), -(7*30 + 8*29), 2},
		"ten interleaved cliques of six": {cut(60, func(join func(i, j int)) {
			for i := range 60 {
				for j := i + 10; j < 60; j += 10 {
					join(i, j)
				}
			}
		}), -90, int64(math.Pow(20, 10))},
		"a hundred free bits": {&qubo.Matrix{Bits: 100}, 0, math.MaxInt64},
	} {
		s := solve(t, c.matrix, 20)
		if got := levelEnergies(t, c.matrix, s); len(got) != 20 || !slices.IsSorted(got) || got[0] != c.energy || s.Ground != c.ground {
			t.Errorf("%s: got %v with %d lowest, want %d with %d", name, got, s.Ground, c.energy, c.ground)
		}
	}
}

func TestWhatIsOutOfReachIsRefused(t *testing.T) {
	for _, m := range []*qubo.Matrix{samplertest.Random(1, MaxEnumerated+1, 1, 9), samplertest.Torus(1, 40)} {
		if _, err := NewPlan(m, nil); err == nil || !strings.Contains(err.Error(), "choose another sampler") {
			t.Errorf("%d bits: got %v", m.Bits, err)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for name, m := range map[string]*qubo.Matrix{"dense_30": samplertest.Random(1, 30, 1, 100), "torus_64": samplertest.Torus(1, 8)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				solve(b, m, 64)
			}
		})
	}
}
