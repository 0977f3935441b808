// Package simplify turns a model into the smallest [System] that we can find with the same solutions:
// it propagates domains, and replaces each variable that is a function of others by that function.
package simplify

import (
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
)

// System is a model as functions of its free variables, each constraint keeping one function in a set.
type System struct {
	*expr.Graph
	Variables   []Variable // an unknown's number is a position here
	First       []int      // by VarID, and once more at the end: where its Variables start
	Constraints []Constraint
	Objective   expr.Value // to be minimised
	// Solutions holds, for each node, all the values that it takes in solutions.
	Solutions     *expr.Propagator
	Contradiction *penalty.Contradiction
	Events        []Event

	guard   *guard.Guard
	byNode  map[expr.ID][]int
	rebuilt int // the sizes of all earlier graphs
}

// Variable is an integer or a Boolean of the model, one possible member of a set variable, or an auxiliary.
type Variable struct {
	Name     string
	Var      flatzinc.VarID // NoVar for an auxiliary
	Member   int64
	Origin   flatzinc.Origin
	Declared intset.Set
	Value    expr.Value
	Derived  bool // it has been replaced by a function

	pinned bool // the user chose its encoding, so it keeps its bits
}

// Constraint keeps a node in a set.
type Constraint struct {
	Node   expr.ID
	Set    intset.Set
	Origin flatzinc.Origin
	// Spare is set when the rest may well imply it, as they often do the domain of a replaced variable.
	Spare bool

	result int // the variable that the builtin computes, or none
}

const none = -1

// EventKind says what simplifying did.
type EventKind uint8

// The kinds of event.
const (
	Narrowed   EventKind = iota // Variable went From one domain To another
	Defined                     // Variable was replaced by a function
	Completed                   // the same, though the constraint only bounded it on one side
	Channelled                  // the same, by the literals that say which value it has
	Joined                      // the same, by the clauses that give its value case by case
	Merged                      // the constraint was folded into Other
)

// Event is one thing that a constraint caused.
type Event struct {
	Kind     EventKind
	Origin   flatzinc.Origin
	Variable int
	From, To intset.Set
	Other    flatzinc.Origin
}

// Simplify returns the system of the guard's model.
func Simplify(g *guard.Guard, choice encode.Choice) *System {
	s := &System{Graph: expr.New(g), guard: g, byNode: map[expr.ID][]int{}}
	s.translate(choice)
	// Fixing variables shortens equations, which then define more variables; a few rounds take nearly all of that.
	const mostRounds = 6
	for round, last := 1, false; s.Contradiction == nil; round++ {
		s.defineAll()
		if s.propagate(); s.Contradiction != nil || last || !s.adoptDomains() {
			break
		}
		last = round+1 == mostRounds || s.Solutions.Exhausted || s.tired()
	}
	if s.Contradiction == nil && s.shareHalves() {
		s.propagate()
	}
	if s.Contradiction == nil {
		s.refuseUnbounded()
		s.refuseOverflow()
		s.dropImplied()
	}
	return s
}

// Free reports whether a variable is neither fixed nor replaced.
func (v *Variable) Free() bool { return !v.Derived && !v.Value.IsConst() }

// Parts returns what stands for a variable of the model: itself, or for a set one Boolean for each possible member.
func (s *System) Parts(id flatzinc.VarID) []Variable { return s.Variables[s.First[id]:s.First[id+1]] }

// Users counts, for each node, the constraints, the objective and the live nodes that use it.
func (s *System) Users() []int32 {
	users := make([]int32, len(s.Nodes))
	use := func(v expr.Value) {
		if !v.IsConst() {
			users[v.Node]++
		}
	}
	use(s.Objective)
	for _, c := range s.Constraints {
		use(c.Node.Value())
	}
	for id := range slices.Backward(s.Nodes) {
		if users[id] > 0 {
			for _, arg := range s.Nodes[id].Args {
				use(arg)
			}
		}
	}
	return users
}

// Contradict records that the current item shows the model to have no solution, unless another has already.
func (s *System) Contradict(reason string) {
	if s.Contradiction == nil {
		s.Contradiction = &penalty.Contradiction{Origin: s.guard.Origin(), Reason: reason}
	}
}

// tired reports whether a huge model has had all the rebuilding that we can afford. Stopping costs bits, never a solution.
func (s *System) tired() bool {
	const mostRebuilt = 24_000_000
	return s.rebuilt+s.Size() > mostRebuilt
}
