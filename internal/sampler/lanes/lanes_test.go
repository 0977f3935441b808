package lanes

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
	"quboscope/internal/sampler/samplertest"
)

var testBetas = []float64{0.02, 0.1, 0.5, 2, 10, 1e6}

// reference is one replica in plain arithmetic: it recomputes each rise from the energies.
func reference(m *qubo.Matrix, seed uint64, replica int, betas []float64) qubo.State {
	source, state := random.New(seed, replica/Most, 0), make(qubo.State, m.Bits)
	for i := range state {
		state[i] = uint8(source.Uint64() >> (replica % Most) & 1)
	}
	stream := source.Uint64()
	for _, beta := range betas {
		heat := NewHeat(beta)
		for i := range state {
			variate := random.Exponentials()[int(stream>>(64-random.TableBits))+replica%Most]
			stream = stream*random.StepFactor + 1
			before := m.Energy(state)
			state[i] ^= 1
			if (m.Energy(state)-before)>>heat.coarse > int64(uint64(variate)*heat.scale>>16>>heat.fine) {
				state[i] ^= 1
			}
		}
	}
	return state
}

func prepare(t *testing.T, m *qubo.Matrix, hottest float64) *Problem {
	t.Helper()
	p, err := Prepare(m, hottest, Most, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func contents(t *testing.T, b *Block) []qubo.State {
	t.Helper()
	m, energies := b.problem.matrix, make([]int64, b.problem.Lanes())
	b.Energies(energies)
	states := make([]qubo.State, len(energies))
	for lane := range states {
		states[lane] = make(qubo.State, m.Bits)
		b.State(lane, states[lane])
		if want := m.Energy(states[lane]); energies[lane] != want {
			t.Fatalf("lane %d reports energy %d, but its state has %d", lane, energies[lane], want)
		}
	}
	return states
}

func eachKernel(t *testing.T, test func(t *testing.T)) {
	for _, name := range Kernels() {
		t.Run(name, func(t *testing.T) {
			t.Setenv(KernelVariable, name)
			test(t)
		})
	}
}

func matchReference(t *testing.T, m *qubo.Matrix, unit float64, width int) {
	t.Helper()
	var betas []float64
	for _, beta := range testBetas {
		betas = append(betas, beta/unit)
	}
	p := prepare(t, m, betas[0])
	if p.width != width {
		t.Fatalf("lanes have %d bits, want %d", p.width, width)
	}
	for first := 0; first < 2*Most; first += p.Lanes() {
		b := p.NewBlock(7, first, 0)
		for _, beta := range betas {
			b.Sweep(NewHeat(beta))
		}
		for lane, got := range contents(t, b) {
			if want := reference(m, 7, first+lane, betas); !slices.Equal(got, want) {
				t.Fatalf("replica %d ends at %v, want %v", first+lane, got, want)
			}
		}
	}
}

func TestKernelsMatchPlainArithmetic(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		for _, c := range []struct {
			largest int64
			width   int
		}{{9, 8}, {2000, 16}, {1 << 26, 32}, {1 << 40, 64}} {
			for _, density := range []float64{0.15, 0.7} {
				t.Run(fmt.Sprint(c.largest, "/", density), func(t *testing.T) {
					m := samplertest.Random(3, denseBits+3, density, c.largest)
					if dense := measure(m, nil).dense; dense != (density > 0.5) {
						t.Fatalf("dense = %v", dense)
					}
					matchReference(t, m, float64(c.largest), c.width)
				})
			}
		}
	})
}

func TestFieldsAtTheEdgeOfALane(t *testing.T) {
	// Bit 0 has fields from −low to high.
	star := func(low, high int64) *qubo.Matrix {
		return samplertest.Matrix(5, []qubo.Term{
			{I: 0, J: 1, Q: -low / 2}, {I: 0, J: 2, Q: low/2 - low}, {I: 0, J: 3, Q: high / 2}, {I: 0, J: 4, Q: high - high/2},
		})
	}
	eachKernel(t, func(t *testing.T) {
		for _, width := range []int{8, 16, 32} {
			span := int64(1)<<width - 1
			for _, low := range []int64{2, span / 2, span - 2} {
				matchReference(t, star(low, span-low), float64(span)/8, width)
				matchReference(t, star(low, span-low+1), float64(span)/8, 2*width)
			}
		}
		matchReference(t, star(2, math.MaxInt64-2), 1<<60, 64)
		matchReference(t, star(math.MaxInt64-2, 2), 1<<60, 64)
	})
}

func TestSmallFieldsAtGreatHeat(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		matchReference(t, samplertest.Random(1, 12, 1, 9), 80, 8)
		matchReference(t, samplertest.Random(1, 12, 1, 9), 1e4, 16)
	})
}

func TestHeatGivesTheMetropolisChance(t *testing.T) {
	for _, temperature := range []float64{0.3, 1, 77.7, 4095, 4097, 1e9, 1e17} {
		for _, multiple := range []float64{0.5, 1, 4, 8} {
			rise, heat, taken := uint64(math.Ceil(multiple*temperature)), NewHeat(1/temperature), 0.0
			for _, v := range random.Exponentials()[:1<<random.TableBits] {
				if rise>>heat.coarse <= uint64(v)*heat.scale>>16>>heat.fine {
					taken += 1.0 / (1 << random.TableBits)
				}
			}
			if want := math.Exp(-float64(rise) / temperature); math.Abs(taken-want) > want/1000+1.0/(1<<17) {
				t.Errorf("a rise of %d at temperature %g is taken with chance %g, want %g", rise, temperature, taken, want)
			}
		}
	}
}

func TestExchangeSwapsOnlyTheChosenLanes(t *testing.T) {
	const chosen = uint64(0x9234_5678_8765_4329)
	eachKernel(t, func(t *testing.T) {
		for _, largest := range []int64{5, 2000, 1 << 24, 1 << 50} {
			p := prepare(t, samplertest.Random(2, 20, 0.5, largest), 1)
			a, b := p.NewBlock(1, 0, 0), p.NewBlock(1, 0, 1)
			wantA, wantB := contents(t, a), contents(t, b)
			for lane := range wantA {
				if chosen>>lane&1 == 1 {
					wantA[lane], wantB[lane] = wantB[lane], wantA[lane]
				}
			}
			a.Exchange(b, chosen)
			if !slices.EqualFunc(contents(t, a), wantA, slices.Equal) || !slices.EqualFunc(contents(t, b), wantB, slices.Equal) {
				t.Errorf("the wrong states were swapped in lanes of %d bits", p.width)
			}
		}
	})
}

// The matrix is large enough that a sweep is done in several pieces.
func TestKernelsAgreeOnTiedSweepsInPieces(t *testing.T) {
	for _, m := range []*qubo.Matrix{samplertest.Torus(1, 130), samplertest.Random(1, 320, 0.8, 50)} {
		var want []qubo.State
		eachKernel(t, func(t *testing.T) {
			p := prepare(t, m, 0.1)
			if len(p.cuts) < 2 {
				t.Fatalf("a sweep has %d pieces", len(p.cuts))
			}
			var got []qubo.State
			for first := 0; first < Most; first += p.Lanes() {
				b := p.NewBlock(1, first, 0)
				b.SweepBetween(p.NewBlock(1, first, 1), p.NewBlock(1, first, 2), NewHeat(0.1), 0.3, make([]uint64, m.Bits))
				b.Sweep(NewHeat(0.2))
				got = append(got, contents(t, b)...)
			}
			if want == nil {
				want = got
			} else if !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("the states of %d bits differ from those of %s", m.Bits, Kernels()[0])
			}
		})
	}
}

func TestUnknownKernelIsRefused(t *testing.T) {
	t.Setenv(KernelVariable, "neon")
	if _, err := Prepare(&qubo.Matrix{}, 1, 1, nil); err == nil || !strings.Contains(err.Error(), "portable") {
		t.Errorf("got %v, want an error that lists the kernels", err)
	}
}
