package tune

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"

	"quboscope/internal/contain"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler"
	"quboscope/internal/sampler/structured"
)

// Solving says how to solve.
type Solving struct {
	// Options may fix the weights. If they set none, or ask for tuned ones, the weights adapt as the search goes.
	Options pipeline.Options
	// Limits, unless they are zero, allow a second conversion in other encodings.
	Limits pipeline.Limits
	// Sampler is the one of [Samplers] to use alone, or empty for a mix.
	Sampler string
	Threads int // at least 1
	Seed    uint64
	Budget  time.Duration
	// Wanted ends the search after so many solutions: distinct ones for satisfy, and otherwise improving ones. 0 is no limit.
	Wanted int
}

// Solution is an assignment that has passed the checker.
type Solution struct {
	Values    flatzinc.Assignment
	Objective *int64 // nil for satisfy
	FoundBy   string
}

// Outcome is how a search ended.
type Outcome struct {
	Solutions int
	// Proof, unless it is empty, is the clause that says why no further solution, or no better one, exists.
	Proof string
	// Checked counts the states that went to the checker.
	Checked int
}

// Solve searches until the budget is spent, the context ends, enough solutions are found or a proof is at hand.
// It calls found with each new or improving solution, one call at a time and never after it has returned.
// On one thread, a seed gives the same solutions in the same order, as far as the search gets.
func Solve(ctx context.Context, c *pipeline.Conversion, solving Solving, found func(Solution)) (Outcome, error) {
	if _, err := LookupSampler(solving.Sampler); err != nil {
		return Outcome{}, err
	}
	if proof := (*Evidence)(nil).With(c).Proof; proof != "" {
		return Outcome{Proof: proof}, nil
	}
	ctx, stop := context.WithTimeout(ctx, solving.Budget)
	defer stop()
	return newSolver(ctx, c, solving, found, stop).run(ctx)
}

func (s *solver) run(ctx context.Context) (Outcome, error) {
	for worker := range s.workers() {
		go func() {
			if err := contain.Panic(func() error { return s.work(ctx, worker) }); err != nil && ctx.Err() == nil {
				s.end("", err)
			}
		}()
	}
	// The workers are not waited for, since one may be deep in indexing a large matrix.
	<-ctx.Done()
	s.end("", nil)
	return s.outcome, s.err
}

// solver is what the workers of one search share.
type solver struct {
	*pipeline.Conversion
	Solving
	model func() *structured.Model
	twin  func() *twin
	found func(Solution)
	stop  func()
	floor int64

	mutex    sync.Mutex
	ended    bool
	outcome  Outcome
	err      error
	cost     int64 // of the best solution
	leader   string
	evidence Evidence
	seen     map[[sha256.Size]byte]bool
}

func newSolver(ctx context.Context, c *pipeline.Conversion, solving Solving, found func(Solution), stop func()) *solver {
	return &solver{
		Conversion: c, Solving: solving, found: found, stop: stop, floor: costFloor(c.Layout), seen: map[[sha256.Size]byte]bool{},
		model: sync.OnceValue(func() *structured.Model { return compile(c) }),
		twin:  sync.OnceValue(func() *twin { return newTwin(ctx, c, solving) }),
	}
}

func (s *solver) workers() int {
	if s.Sampler == sampler.Exact {
		return 1
	}
	return min(max(s.Threads, 1), runtime.GOMAXPROCS(0))
}

func (s *solver) end(proof string, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.endLocked(proof, err)
}

func (s *solver) endLocked(proof string, err error) {
	if !s.ended {
		s.ended, s.outcome.Proof, s.err = true, proof, err
		s.stop()
	}
}

// known returns the best string of penalty 0 so far, and the name of what last found a solution.
func (s *solver) known() (evidence Evidence, leader string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.evidence, s.leader
}

// submit checks a state, and passes it on if it is news. It reports whether the state is a solution.
func (s *solver) submit(x qubo.State, by string) (feasible bool) {
	return s.submitOf(s.Conversion, x, by)
}

// submitOf is submit for a state of any conversion of the model.
func (s *solver) submitOf(c *pipeline.Conversion, x qubo.State, by string) (feasible bool) {
	decoded := c.Decode(x)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.ended {
		return decoded.Feasible()
	}
	s.outcome.Checked++
	if !decoded.Feasible() || !s.isNews(decoded) {
		return decoded.Feasible()
	}
	s.outcome.Solutions++
	s.cost, s.leader = s.Cost(decoded.Objective.Int), by
	s.found(Solution{decoded.Values, objectiveOf(s.Conversion, s.cost), by})
	if s.Model.Sense != flatzinc.Satisfy {
		if c == s.Conversion {
			s.evidence.learn(c, []reading{{layersOf(c, x), 1, true, s.cost}})
		}
		if s.cost <= s.floor {
			s.endLocked(provedByBound, nil)
		}
	}
	if s.outcome.Solutions == s.Wanted {
		s.endLocked("", nil)
	}
	return true
}

func (s *solver) isNews(decoded pipeline.Decoded) bool {
	if s.Model.Sense != flatzinc.Satisfy {
		return s.outcome.Solutions == 0 || s.Cost(decoded.Objective.Int) < s.cost
	}
	key := sha256.Sum256([]byte(s.Model.FormatSolution(decoded.Values)))
	news := !s.seen[key]
	s.seen[key] = true
	return news
}

// errSpent is how a tactic says that it has nothing more to give.
var errSpent = errors.New("the tactic is spent")

// tactic is one way to search, taken a slice at a time.
type tactic struct {
	name string
	// slice searches a little, and returns about how many nanoseconds that takes on any machine.
	slice func(ctx context.Context) (work float64, err error)
	share float64
	due   float64 // the work so far, divided by the share
}

// work gives each slice to the tactic that is furthest behind its share. The last to find a solution gets more.
func (s *solver) work(ctx context.Context, worker int) error {
	const favour = 3
	tactics, err := s.tactics(worker)
	for err == nil && ctx.Err() == nil && len(tactics) > 0 {
		next := slices.MinFunc(tactics, func(a, b *tactic) int { return cmp.Compare(a.due, b.due) })
		var work float64
		if work, err = next.slice(ctx); errors.Is(err, errSpent) {
			tactics, err = slices.DeleteFunc(tactics, func(t *tactic) bool { return t == next }), nil
		}
		if _, leader := s.known(); leader == next.name {
			work /= favour
		}
		next.due += work / next.share
	}
	if len(tactics) == 0 {
		s.end("", err)
	}
	return err
}
