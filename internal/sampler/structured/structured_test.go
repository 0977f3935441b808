package structured

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quboscope/internal/qubo"
)

// randomProblem has an integer of each code, a choice among plain bits, followers of followers, and every sort of row.
// Unused bits pad it to at least some size.
func randomProblem(seed uint64, leastBits int) Problem {
	const leading, used = 13, 16
	r := rand.New(rand.NewPCG(seed, 0))
	form := func(bits int) qubo.Linear {
		var terms []qubo.Addend
		for range 2 + r.IntN(4) {
			terms = append(terms, qubo.Addend{Bit: qubo.Bit(r.IntN(bits)), Coef: r.Int64N(7) - 3})
		}
		return qubo.NewLinear(r.Int64N(3)-1, terms)
	}
	first := func(in []int64) int64 { return in[0] }
	p := Problem{Bits: max(used, leastBits), FillSlack: func(qubo.State) {}, Integers: []Integer{
		{Code: OneHot, First: 0, Values: []int64{0, 1, 5}},
		{Code: Wall, First: 3, Values: []int64{0, 1, 2, 5}},
		{Code: Sum, First: 6, Min: -1, Units: []int64{1, 2, 3}},
		{First: 9, Units: []int64{1}}, {First: 10, Units: []int64{1}}, {First: 11, Units: []int64{1}}, {First: 12, Units: []int64{1}},
		{First: 13, Units: []int64{1}, Best: first, Inputs: []qubo.Linear{form(leading)}},
		{First: 14, Units: []int64{1, 2}, Best: first, Inputs: []qubo.Linear{form(leading).Plus(1, qubo.Single(13))}},
	}}
	p.Grids = []Grid{{Sizes: []int{2, 2}, Cells: []qubo.Bit{9, 10, 11, 12}}, {Sizes: []int{2, 2}, Cells: []qubo.Bit{0, 3, NoCell, 6}}}
	var objective qubo.Quadratic
	objective.AddProduct(1, form(used), form(used))
	objective.AddLinear(5, form(used))
	p.Objective = objective.Layer()
	p.Rows = []Row{
		{Form: qubo.Single(9).Plus(1, qubo.Single(11)).Plus(1, qubo.Single(12)).Shift(-1)},
		{Form: form(used), Reach: 2}, {Form: form(used), Triangle: true, Group: 1},
		{Layer: qubo.Triangle(form(used)), Group: 1}, {Layer: qubo.Square(form(used)), Group: 2},
		// This defines the first follower, and always holds only if its reach is wide enough.
		{Form: p.Integers[7].Inputs[0].Plus(-1, qubo.Single(13)).Shift(-int64(seed % 9)), Reach: 3 * int64(seed%7)},
	}
	return p
}

// penalties works them out from the problem alone.
func penalties(p Problem, x qubo.State) []float64 {
	var values []float64
	for _, r := range p.Rows {
		least := r.Layer.Energy(x)
		if len(r.Layer.Terms) == 0 && r.Layer.Offset == 0 {
			least = math.MaxInt64
			for slack := range r.Reach + 1 {
				t := r.Form.Value(x) + slack
				if least = min(least, t*t); r.Triangle {
					least = t * (t - 1) / 2
				}
			}
		}
		values = append(values, float64(least))
	}
	return values
}

func TestEveryMoveKnowsItsRise(t *testing.T) {
	for seed := range uint64(60) {
		p := randomProblem(seed, int(seed%2)*(denseBits+1))
		w := Compile(p).newWalk(seed, 0)
		weights := Weights{Objective: 3, Rows: []float64{1, 2, 3, 4, 5, 6}}
		w.weigh(weights, 1)
		energy := func() (total float64, broken int) {
			for i, value := range penalties(p, w.x) {
				total, broken = total+value*weights.Rows[i], broken+int(min(value, 1))
			}
			return total + weights.Objective*float64(p.Objective.Energy(w.x)), broken
		}
		for step := range 400 {
			before, _ := energy()
			was := slices.Clone(w.x)
			moves[step%len(moves)](w, w.anyProposal(), -100)
			rise := w.rise()
			if after, _ := energy(); after-before != rise {
				t.Fatalf("seed %d, step %d: the move claims %v, and adds %v", seed, step, rise, after-before)
			}
			if w.oneIn(2) {
				w.keep()
			} else if w.undo(); !slices.Equal(w.x, was) {
				t.Fatalf("seed %d, step %d: undoing leaves %s, not %s", seed, step, w.x, was)
			}
			if _, broken := energy(); broken != len(w.broken) || w.objectiveValue() != p.Objective.Energy(w.x) {
				t.Fatalf("seed %d, step %d: the walk has lost count at %s", seed, step, w.x)
			}
			kept := w.state()
			if w.load(kept); !slices.Equal(w.x, kept) {
				t.Fatalf("seed %d, step %d: %s is invalid or unsettled; afresh it is %s", seed, step, kept, w.x)
			}
		}
	}
}

func TestCensusVisitsEachCombinationOnce(t *testing.T) {
	p := randomProblem(1, 0)
	p.Rows = p.Rows[:1]
	census, seen := Compile(p).NewCensus(), map[string]int{}
	for !census.Run(t.Context(), 1000, func(int64) bool { return true }, func(x qubo.State) { seen[x.String()]++ }) {
		if census.Forecast() <= 0 {
			t.Fatal("no work is forecast, but some is left")
		}
	}
	if want := 3 * 4 * 7 * 2 * 3; len(seen) != want || census.visited != float64(want) {
		t.Errorf("%v visits found %d states, want %d", census.visited, len(seen), want)
	}
}

func TestSearchReachesWhatTheCensusFinds(t *testing.T) {
	solvable := 0
	for seed := range uint64(80) {
		p := randomProblem(seed, 0)
		model, optimum, reached := Compile(p), int64(math.MaxInt64), int64(math.MaxInt64)
		model.NewCensus().Run(t.Context(), 1<<40, func(objective int64) bool { return objective < optimum },
			func(x qubo.State) { optimum = p.Objective.Energy(x) })
		if optimum == math.MaxInt64 {
			continue
		}
		solvable++
		model.NewSearch(seed, 0).Run(t.Context(), 20_000_000, func(x qubo.State) bool {
			if slices.Max(penalties(p, x)) > 0 || p.Objective.Energy(x) >= reached {
				t.Errorf("seed %d: %s is broken or no better", seed, x)
			}
			reached = p.Objective.Energy(x)
			return reached > optimum
		})
		if reached != optimum {
			t.Errorf("seed %d: the search reached %d, want %d", seed, reached, optimum)
		}
	}
	if solvable < 10 {
		t.Errorf("only %d problems have a solution", solvable)
	}
}

// thresholdProblem has x and y in 0..255, a follower that says whether x − y ≥ 250, a row that defines it, and one that wants it set.
func thresholdProblem() Problem {
	units := []int64{1, 2, 4, 8, 16, 32, 64, 128}
	var terms []qubo.Addend
	for k, unit := range units {
		terms = append(terms, qubo.Addend{Bit: qubo.Bit(k), Coef: unit}, qubo.Addend{Bit: qubo.Bit(8 + k), Coef: -unit})
	}
	difference := qubo.NewLinear(0, terms)
	return Problem{
		Bits: 17, FillSlack: func(qubo.State) {},
		Integers: []Integer{
			{First: 0, Units: units}, {First: 8, Units: units},
			{First: 16, Units: []int64{1}, Inputs: []qubo.Linear{difference}, Best: func(in []int64) int64 { return in[0] - 249 }},
		},
		Rows: []Row{{Form: difference.Plus(-505, qubo.Single(16)).Shift(-249), Reach: 504}, {Form: qubo.Single(16).Shift(-1)}},
	}
}

func TestARowThatDefinesAFollowerIsLeftOut(t *testing.T) {
	p := thresholdProblem()
	if m := Compile(p); m.integers[2].threshold != 250 || len(m.rows[0].Form.Terms) > 0 {
		t.Errorf("the threshold is %d, and the row is %v", m.integers[2].threshold, m.rows[0].Form)
	}
	p.Rows[0].Reach--
	if len(Compile(p).rows[0].Form.Terms) == 0 {
		t.Error("the row is left out, though it breaks at x = 0, y = 255")
	}
}

func TestMendingSteersAFollowerOverItsThreshold(t *testing.T) {
	const trials = 100
	m, mended := Compile(thresholdProblem()), 0
	for seed := range uint64(trials) {
		w := m.newWalk(seed, 0)
		if len(w.broken) > 0 {
			w.apply(w.mending(1))
			w.rise()
			w.keep()
		}
		if len(w.broken) == 0 {
			mended++
		}
	}
	// Only 21 of the 65,536 pairs hold, so chance would mend none.
	if mended < trials/2 {
		t.Errorf("one move mended %d of %d states", mended, trials)
	}
}

func TestExchangeSwapsRowsAndColumns(t *testing.T) {
	p := Problem{Bits: 4, Grids: []Grid{{Sizes: []int{2, 2}, Cells: []qubo.Bit{0, 1, 2, 3}}}}
	for bit := range qubo.Bit(4) {
		p.Integers = append(p.Integers, Integer{First: bit, Units: []int64{1}})
	}
	w, seen := Compile(p).newWalk(0, 0), map[string]bool{}
	for range 200 {
		w.load(qubo.State{1, 1, 0, 0})
		w.exchange(w.anyProposal(), 0)
		w.rise()
		w.keep()
		seen[w.x.String()] = true
	}
	// The rows trade places whole or in one column; the columns are equal.
	if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, []string{"0011", "0110", "1001", "1100"}) {
		t.Errorf("reached %v", got)
	}
}
