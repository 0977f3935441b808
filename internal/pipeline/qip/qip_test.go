package qip

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
)

func newProgram(t *testing.T, domains ...intset.Set) *Program {
	t.Helper()
	p := New(guard.New(t.Context(), &flatzinc.Model{}, guard.DefaultLimits()))
	for k, domain := range domains {
		p.AddVariable(Variable{Name: fmt.Sprint("x", k), Domain: domain, Encoding: encode.Binary, Source: flatzinc.NoVar})
	}
	return p
}

// randomProgram has three variables, and rows over them that are mostly differences.
func randomProgram(t *testing.T, random *rand.Rand, withProducts bool) *Program {
	t.Helper()
	domain := func() intset.Set { return intset.Interval(random.Int64N(9)-8, random.Int64N(8)) }
	p := newProgram(t, domain(), domain(), domain().Union(intset.Of(10)))
	variable := func() Expr { return Var(random.IntN(3)).Expr() }
	term := func() Expr { return variable().Times([]int64{1, 1, 1, -1, -1, 2, -3}[random.IntN(7)]) }
	for range 1 + random.IntN(4) {
		switch kind := random.IntN(6); {
		case kind == 0 && withProducts:
			p.AddRow(Row{Relation: Product, Left: variable(), Right: variable(), Factor: variable()})
		case kind == 1:
			p.AddRow(Row{Relation: Equal, Left: term().Plus(term()), Right: term().Shift(random.Int64N(5) - 2)})
		case kind == 2:
			p.AddRow(Row{Relation: LessEqual, Left: term().Plus(term()), Right: term().Shift(random.Int64N(4) - 2)})
		default:
			p.AddRow(Row{Relation: LessEqual, Left: term(), Right: term().Shift(random.Int64N(4) - 2)})
		}
	}
	return p
}

func solutions(p *Program) (all [][3]int64) {
	for x := range p.Variables[0].Domain.Values() {
		for y := range p.Variables[1].Domain.Values() {
			for z := range p.Variables[2].Domain.Values() {
				if point := [3]int64{x, y, z}; !slices.ContainsFunc(p.Rows, func(row Row) bool { return !holdsAt(row, point) }) {
					all = append(all, point)
				}
			}
		}
	}
	return all
}

func holdsAt(row Row, point [3]int64) bool {
	var sides [3]int64
	for k, side := range []Expr{row.Left, row.Right, row.Factor} {
		sides[k] = side.Const
		for _, t := range side.Terms {
			sides[k] += t.Coef * point[t.Var]
		}
	}
	return [...]bool{Equal: sides[0] == sides[1], LessEqual: sides[0] <= sides[1], Product: sides[0] == sides[1]*sides[2]}[row.Relation]
}

func TestPropagationLosesNoSolutionWhateverItsBudget(t *testing.T) {
	circles := 0
	for seed := range uint64(5000) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := randomProgram(t, random, true)
		want := solutions(p)
		s := newPropagator(p)
		s.work = random.IntN(500)
		s.run()
		if p.Contradiction != nil && strings.Contains(p.Contradiction.Reason, "circle") {
			circles++
		}
		if p.Contradiction != nil && len(want) > 0 || !slices.Equal(solutions(p), want) {
			t.Fatalf("seed %d loses some of %v", seed, want)
		}
	}
	if circles == 0 {
		t.Error("no program had a circle of comparisons")
	}
}

func TestLinearRowsEndBoundsConsistent(t *testing.T) {
	for seed := range uint64(1000) {
		p := randomProgram(t, rand.New(rand.NewPCG(seed, 1)), false)
		if p.Propagate(); p.Contradiction != nil {
			continue
		}
		for v := range p.Variables {
			domain := p.Variables[v].Domain
			for _, bound := range []int64{domain.Min(), domain.Max()} {
				p.Variables[v].Domain = intset.Of(bound)
				for i, row := range p.Rows {
					if reach := p.Range(row.form); reach.Lo > 0 || row.Relation == Equal && reach.Hi < 0 {
						t.Fatalf("seed %d: %s rules out x%d = %d", seed, p.RowFormula(i), v, bound)
					}
				}
			}
			p.Variables[v].Domain = domain
		}
	}
}

func TestProductsNarrowEveryWay(t *testing.T) {
	x, y, z := Var(0).Expr(), Var(1).Expr(), Var(2).Expr()
	cases := []struct {
		factor       Expr
		before, want [3]Interval
	}{
		{y, [3]Interval{{-2, 3}, {4, 5}, {-99, 99}}, [3]Interval{{-2, 3}, {4, 5}, {-10, 15}}},
		{y, [3]Interval{{-99, 99}, {2, 5}, {6, 9}}, [3]Interval{{2, 4}, {2, 4}, {6, 9}}},
		{y, [3]Interval{{0, 99}, {-1, 3}, {1, 7}}, [3]Interval{{1, 7}, {1, 3}, {1, 7}}},
		{y, [3]Interval{{2, infinity}, {3, infinity}, {-infinity, 12}}, [3]Interval{{2, 4}, {3, 6}, {6, 12}}},
		{x, [3]Interval{{-1, 99}, {0, 0}, {3, 30}}, [3]Interval{{2, 5}, {0, 0}, {4, 25}}},
	}
	for _, c := range cases {
		p := newProgram(t, c.before[0].Set(), c.before[1].Set(), c.before[2].Set())
		p.AddRow(Row{Relation: Product, Left: z, Right: x, Factor: c.factor})
		p.Propagate()
		if got := [3]Interval{p.Range(x), p.Range(y), p.Range(z)}; got != c.want {
			t.Errorf("%v narrows to %v, want %v", c.before, got, c.want)
		}
	}
}

func TestCheckFindsEachFault(t *testing.T) {
	x, y := Var(0).Expr(), Var(1).Expr()
	for want, spoil := range map[string]func(*Program){
		"has the domain":  func(p *Program) { p.Variables[0].Domain = intset.All() },
		"has holes":       func(p *Program) { p.Variables[0].Domain = intset.Of(1, 3) },
		"no earlier":      func(p *Program) { p.Variables[0].Follows = &Follows{Inputs: []Expr{y}} },
		"not a product":   func(p *Program) { p.AddRow(Row{Relation: Product, Left: x, Right: y.Not(), Factor: y}) },
		"second encoding": func(p *Program) { p.Variables[0].OneHot = &OneHot{} },
		"one-hot bits all": func(p *Program) {
			p.Variables[0].OneHot, p.Variables[0].Encoding = &OneHot{Values: []int64{1}, First: 1}, encode.OneHot
		},
	} {
		p := newProgram(t, intset.Interval(1, 2), intset.Interval(0, 1))
		if err := p.Check(); err != nil {
			t.Fatal(err)
		}
		spoil(p)
		if err := p.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
