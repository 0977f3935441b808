package structured

import (
	"context"
	"math"

	"quboscope/internal/qubo"
)

// Search looks for states of penalty 0 and ever lower objective. It sets its own weights and temperature,
// anew for each episode, since no one setting suits every problem.
type Search struct {
	*mover
	episode
	episodes int
	level    []float64 // by row: its weight in units of its least penalty
	levels   float64   // their sum

	best          qubo.State // nil until a state of penalty 0 is known
	bestObjective int64
	untold        bool    // best has not been handed over yet
	toldAt        int64   // in work
	objectiveStep float64 // what a move changes the objective by, on average; 0 if it is constant
	// wins counts, for pressing and for annealing episodes, those that lately found a better state.
	wins [2]float64
}

// episode is a stretch of search under one setting.
type episode struct {
	// annealing lowers the objective's temperature steadily. Otherwise the search presses: the temperature
	// holds the share of rises that are accepted, and the objective counts as a row that wants a new best.
	annealing bool
	length    int64 // in work; when pressing, since the last record
	end       int64
	period    int     // steps between changes of weight
	growth    float64 // of a broken row's weight, each period
	memory    float64 // how much of its own weight a row keeps when its group is smoothed
	mobility  float64 // the share of rises to accept
	cooling   float64 // the logarithm of the fall in temperature

	fewestBroken int
	grown        float64 // since the last smoothing
	smoothedAt   int64
}

// NewSearch starts a search. Streams of one seed are independent of each other.
func (m *Model) NewSearch(seed uint64, stream int) *Search {
	s := &Search{mover: newMover(m.newWalk(seed, stream)), level: make([]float64, len(m.rows))}
	s.objectiveStep = s.measureObjectiveStep()
	return s
}

func (s *Search) measureObjectiveStep() float64 {
	const trials = 200
	if len(s.objective.Terms) == 0 || len(s.leaders) == 0 {
		return 0
	}
	var total, count float64
	for range trials {
		s.single(s.anyProposal(), 0)
		if s.rise(); s.objectives.rise != 0 {
			total, count = total+math.Abs(s.objectives.rise), count+1
		}
		s.undo()
	}
	return max(total/max(count, 1), 1)
}

// Offer tells of a state of penalty 0 that was found elsewhere.
func (s *Search) Offer(x qubo.State) {
	if objective := s.objective.Energy(x); s.best == nil || objective < s.bestObjective {
		s.best, s.bestObjective, s.untold = x, objective, false
	}
}

// Run searches on for some work, about one unit a term read. It hands found states of penalty 0, each of a lower
// objective than the last unless that is constant, and stops early when found returns false.
// The best state is always handed over, but one that is soon beaten may not be.
func (s *Search) Run(ctx context.Context, work int64, found func(qubo.State) bool) {
	for stop := s.work + work; s.work < stop && ctx.Err() == nil; {
		if s.work >= s.end {
			s.begin()
		}
		if !s.notice(found) || len(s.leaders) == 0 {
			return
		}
		began, feasible := s.work, len(s.broken) == 0
		for range s.period {
			if s.step() && len(s.broken) == 0 {
				if feasible = true; !s.notice(found) {
					return
				}
			}
		}
		s.adapt(feasible, s.work-began)
	}
	s.tell(found)
}

// reportWork is what the caller is reckoned to spend on a state.
func (m *Model) reportWork() int64 { return 8*m.size + 2000 }

// notice keeps the present state if it is news. A descent brings news at every step, so it is not told each time.
func (s *Search) notice(found func(qubo.State) bool) (goOn bool) {
	first := s.best == nil
	if len(s.broken) == 0 && (first || s.objectiveValue() < s.bestObjective || s.objectiveStep == 0) {
		if first && s.objectiveStep > 0 {
			s.end = s.work
		} else if !s.annealing {
			s.end = s.work + s.length
		}
		s.best, s.bestObjective, s.untold = append(make(qubo.State, 0, len(s.x)), s.x...), s.objectiveValue(), true
		s.wins[s.mode()] = 1
		s.work += int64(len(s.x) / 8)
	}
	if first || s.objectiveStep == 0 || s.work-s.toldAt > 4*s.reportWork() {
		return s.tell(found)
	}
	return true
}

func (s *Search) tell(found func(qubo.State) bool) (goOn bool) {
	if !s.untold {
		return true
	}
	s.work += s.reportWork()
	s.untold, s.toldAt = false, s.work
	s.fillSlack(s.best)
	return found(s.best)
}

func (s *Search) mode() int {
	if s.annealing {
		return 1
	}
	return 0
}

// begin draws the setting of the next episode.
func (s *Search) begin() {
	s.episodes++
	optimising := s.best != nil && s.objectiveStep > 0
	s.wins[s.mode()] *= 0.75
	annealingShare := (s.wins[1] + 0.25) / (s.wins[0] + s.wins[1] + 0.5)
	s.episode = episode{
		annealing:    optimising && float64(s.index(1024)) < 1024*annealingShare,
		length:       int64(s.between(float64(16*s.size+50_000)*math.Sqrt(float64(s.episodes)), 4)),
		period:       int(s.between(8+float64(len(s.leaders))/4, 4)),
		growth:       s.between(0.005, 4),
		memory:       1 - s.between(0.05, 4),
		mobility:     s.between(0.0005, 7),
		fewestBroken: math.MaxInt,
	}
	s.measure = measure(s.index(int(measures)))
	for i := range s.level {
		s.level[i], s.weight[i] = 1, 1/s.unit(i)
	}
	s.levels, s.penaltyScale, s.objectiveScale = float64(len(s.level)), 4, 0
	switch {
	case optimising && !s.oneIn(4):
		s.load(s.best)
	case s.episodes > 1 && s.oneIn(4):
		s.scatter()
	default:
		s.reweigh()
	}
	if s.annealing {
		s.objectiveScale, s.cooling = s.between(1, 7)/s.objectiveStep, s.between(1.5, 1)
		s.penaltyScale = max(s.penaltyScale, s.objectiveScale*s.objectiveStep)
		s.length, s.period = 4*s.length, s.period/4
	} else if optimising {
		s.objectiveScale, s.period = s.between(0.5, 3)/s.objectiveStep, s.period/2
	}
	s.end, s.smoothedAt = s.work+s.length, s.work
}

// adapt raises the weights of the broken rows, and sets the temperature for the next period.
func (s *Search) adapt(feasible bool, spent int64) {
	before := s.levels
	for _, i := range s.broken {
		s.raise(i)
	}
	if s.annealing {
		s.scale(1 + s.cooling*float64(spent)/float64(s.length))
		if feasible {
			s.penaltyScale /= 1 + float64(s.growth/4)
		}
	} else {
		s.press(before)
	}
	if s.grown += s.growth; s.grown > 1 && s.work-s.smoothedAt > 8*s.size || s.grown > 64 {
		s.smooth()
	}
}

func (s *Search) raise(i int32) {
	r, step := &s.rows[i], float64(s.level[i]*s.growth)
	s.level[i] += step
	s.levels += step
	s.weight[i] += step / s.unit(int(i))
	s.penalties.addLayer(s.x, r.Layer, step/r.unit)
	s.work += int64(1 + len(r.Layer.Terms))
}

func (s *Search) press(levelsBefore float64) {
	if len(s.broken) < s.fewestBroken {
		s.fewestBroken, s.end = len(s.broken), s.work+s.length
	}
	if s.best != nil && s.objectiveValue() >= s.bestObjective {
		s.objectiveScale *= 1 + s.growth
	}
	s.scale((levelsBefore + 1) / (s.levels + 1))
	const window = 4
	if climbed, wanted := float64(s.climbed), float64(s.mobility*float64(s.uphill)); climbed+wanted >= window {
		s.scale(1 + 0.25*(climbed-wanted)/(climbed+wanted))
		s.uphill, s.climbed = 0, 0
	}
}

// scale divides the temperature by a factor. The bounds keep every product finite.
func (s *Search) scale(factor float64) {
	const most = 1e60
	s.penaltyScale = min(max(s.penaltyScale*factor, 1/most), most)
	s.objectiveScale = min(s.objectiveScale*factor, most)
}

// smooth draws each weight towards its group's mean, so that old trouble is forgotten, and brings their mean back to 1.
func (s *Search) smooth() {
	const faintest = 1e-9
	sums, counts := make([]float64, s.groups), make([]float64, s.groups)
	for i, level := range s.level {
		sums[s.rows[i].Group] += level
		counts[s.rows[i].Group]++
	}
	mean := (s.levels + 1) / float64(len(s.level)+1)
	s.levels = 0
	for i, level := range s.level {
		group := s.rows[i].Group
		s.level[i] = max((float64(s.memory*level)+(1-s.memory)*sums[group]/counts[group])/mean, faintest)
		s.weight[i] = s.level[i] / s.unit(i)
		s.levels += s.level[i]
	}
	s.penaltyScale *= mean
	s.reweigh()
	s.grown, s.smoothedAt = 0, s.work
}
