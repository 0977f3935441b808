package simplify

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// MostHoled is the size up to which a variable takes the holes that propagation finds, and so a bit for each value.
const MostHoled = 64

// propagate finds the domains that hold all solutions.
func (s *System) propagate() {
	const mostEvents = 200_000
	p := s.Propagator()
	latest := map[expr.ID]int{}
	p.OnNarrow = func(id expr.ID, from, to intset.Set, cause flatzinc.Origin) {
		if at, found := latest[id]; found && s.Events[at].Origin == cause {
			s.Events[at].To = to
		} else if len(s.Events) < mostEvents {
			latest[id] = len(s.Events)
			s.Events = append(s.Events, Event{Kind: Narrowed, Origin: cause, Variable: s.Nodes[id].Unknown, From: from, To: to})
		}
	}
	for _, c := range s.Constraints {
		p.Narrow(c.Node, c.Set, c.Origin)
	}
	p.Run()
	s.narrowByTables(p)
	p.Run()
	if s.Solutions = p; p.Failure != nil {
		s.guard.At(p.Failure.Cause)
		s.contradictAt(p.Failure)
	}
}

// narrowByTables tries every value of the one or two unknowns under a constraint,
// which sees through functions that share them.
func (s *System) narrowByTables(p *expr.Propagator) {
	const mostRows, allRows, allCells = 4096, 2_000_000, 20_000_000
	supports := s.Supports()
	rows := int64(0)
	for _, c := range s.Constraints {
		unknowns := supports[c.Node].Members()
		nested := slices.ContainsFunc(s.Nodes[c.Node].Args, func(arg expr.Value) bool {
			return !arg.IsConst() && s.Nodes[arg.Node].Op != expr.Unknown
		})
		if !nested || len(unknowns) == 0 || p.Failure != nil {
			continue
		}
		size := int64(1)
		for _, id := range unknowns {
			size *= min(p.Domains[id].Size(), mostRows+1)
		}
		if size <= mostRows && rows < allRows && s.Cells() < allCells {
			rows += size
			s.guard.At(c.Origin)
			_ = s.narrowByTable(p, c, unknowns) // a table that overflows is one that we do without
		}
	}
}

func (s *System) narrowByTable(p *expr.Propagator, c Constraint, unknowns []expr.ID) (overflow error) {
	defer checked.Catch(&overflow)
	columns := map[expr.ID][]int64{unknowns[0]: p.Domains[unknowns[0]].List()}
	if len(unknowns) == 2 {
		columns[unknowns[0]], columns[unknowns[1]] = expr.Cross(columns[unknowns[0]], p.Domains[unknowns[1]].List())
	}
	results := s.Column(c.Node.Value(), len(columns[unknowns[0]]), columns)
	for _, id := range unknowns {
		var supported []int64
		for row, result := range results {
			if c.Set.Contains(result) {
				supported = append(supported, columns[id][row])
			}
		}
		p.Narrow(id, intset.Of(supported...), c.Origin)
	}
	return nil
}

// adoptDomains rebuilds the system over the narrowed domains, and reports whether there were any.
func (s *System) adoptDomains() bool {
	users := s.Users()
	operand := make([]bool, len(s.Nodes))
	for id := range s.Nodes {
		for _, arg := range s.Nodes[id].Args {
			operand[arg.Node] = operand[arg.Node] || users[id] > 0 && !arg.IsConst()
		}
	}
	domains := map[expr.ID]intset.Set{}
	for id, domain := range s.Solutions.Domains {
		n := &s.Nodes[id]
		if domain.Size() > MostHoled {
			domain = n.Range.Intersect(intset.Interval(domain.Min(), domain.Max()))
		}
		if n.Op == expr.Unknown && !domain.Equal(n.Range) || operand[id] && domain.Fixed() {
			domains[expr.ID(id)] = domain
		}
	}
	if len(domains) > 0 {
		s.rebuild(changes{domains: domains})
	}
	return len(domains) > 0
}

// dropImplied drops each spare constraint that propagating the others alone arrives at.
func (s *System) dropImplied() {
	if !slices.ContainsFunc(s.Constraints, func(c Constraint) bool { return c.Spare }) {
		return
	}
	p := s.Propagator()
	for _, c := range s.Constraints {
		if !c.Spare {
			p.Narrow(c.Node, c.Set, c.Origin)
		}
	}
	p.Run()
	s.Constraints = slices.DeleteFunc(s.Constraints, func(c Constraint) bool { return c.Spare && p.Domains[c.Node].Within(c.Set) })
}
