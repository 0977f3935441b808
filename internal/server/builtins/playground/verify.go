package playground

import (
	"context"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// What one verification may try: assignments of the variables, and partial bit strings.
const (
	mostAssignments = 20_000
	mostNodes       = 1_000_000
)

// Truth is what the checker says of every assignment.
type Truth struct {
	Assignments int64
	Solutions   []string // as [Describe] writes them
}

// Truth enumerates the call by the builtin's meaning alone.
func (p *Play) Truth() (Truth, error) {
	truth := Truth{Assignments: 1}
	for _, variable := range p.Model.Variables {
		size := variable.Domain.Size()
		if variable.Type == flatzinc.Set {
			size = 1 << min(size, 20)
		}
		// An empty domain must not hide a huge one, which would still be listed.
		if truth.Assignments *= max(size, 1); truth.Assignments > mostAssignments {
			return Truth{}, fault.New(fault.TooLarge, "These domains allow more than 20,000 assignments, too many to try one by one. Narrow them.")
		}
	}
	for values := range enumerate.Solutions(p.Model) {
		truth.Solutions = append(truth.Solutions, Describe(p.Model, values))
	}
	return truth, nil
}

// Verdict compares the bit strings of penalty 0 with the truth.
type Verdict struct {
	Refusal string // why there is no QUBO to judge, if there is none
	// Complete says that every string was accounted for. If not, Lost is unknown, and so empty.
	Complete bool
	Reached  int      // solutions that have a string of penalty 0
	Lost     []string // solutions that have none
	LetIn    []string // what a string of penalty 0 decodes to, and is no solution
}

// Wrong reports whether the QUBO was shown to differ from the builtin.
func (v Verdict) Wrong() bool { return len(v.Lost)+len(v.LetIn) > 0 }

// Judge searches a conversion of the call for all its strings of penalty 0.
func (p *Play) Judge(ctx context.Context, truth Truth, result *penalty.Result) Verdict {
	solution, seen := map[string]bool{}, map[string]bool{}
	for _, line := range truth.Solutions {
		solution[line] = true
	}
	var verdict Verdict
	verdict.Complete = enumerate.ZeroPenalty(ctx, result, mostNodes, func(x qubo.State) {
		line := Describe(p.Model, result.Read(x))
		if !seen[line] && solution[line] {
			verdict.Reached++
		} else if !seen[line] {
			verdict.LetIn = append(verdict.LetIn, line)
		}
		seen[line] = true
	})
	for _, line := range truth.Solutions {
		if verdict.Complete && !seen[line] {
			verdict.Lost = append(verdict.Lost, line)
		}
	}
	return verdict
}
