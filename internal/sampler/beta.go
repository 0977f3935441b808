package sampler

import (
	"cmp"
	"math"
	"slices"

	"quboscope/internal/sampler/random"
)

const (
	// At the hot end, the steepest way out of a local minimum has a chance of e^−hotSteepness.
	hotSteepness = 4
	// The steepest rise below a gap is a common one, where that of all is a rare one, so it needs more heat.
	gapSteepness = 1.5
	// At the cold end, a sweep leaves a local minimum with about this chance.
	coldChance = 0.002
	// A chosen range ends with a descent, since a defect can circle for ever on steps far below the last temperature,
	// and cooling all the way down to those would waste most sweeps.
	mostDescentSweeps = 6
	// scaleGap is the ratio between neighbouring rises that parts two scales, such as a weight's and the objective's.
	scaleGap = 8
	// leastScale is the share of the rises that must lie below a gap for it to be more than chance.
	leastScale = 0.02
	// Above largeSize in bits and terms, there is one minimum and no trial, since more would delay a run noticeably.
	largeSize = 1 << 20
)

// betaRange chooses the inverse temperatures for a run that is given none.
//
// It goes by the rises out of a few local minima, which are what an annealer has to climb, and not by the coefficients.
// Those mislead where weights dwarf the objective: their sums are far above any rise that matters,
// and the objective's are far below the temperature at which the last bit froze.
func (j *Job) betaRange() (hot, cold float64) {
	graph := j.stop.NewGraph(j.Matrix)
	if graph == nil {
		return 1, 1
	}
	rises := terrain{j, graph}.probe()
	if len(rises) == 0 {
		return 1, 1
	}
	cold = freezingBeta(rises)
	walls := slices.DeleteFunc(slices.Clone(rises), func(r rise) bool { return r.pinned })
	if len(walls) == 0 {
		walls = rises[:1]
	}
	hot = min(hotSteepness/walls[len(walls)-1].height, cold)

	// Above a gap, the walls may part the good states from each other, or only from the bad. A trial tells which.
	for k := len(walls) - 2; k >= 0; k-- {
		if walls[k+1].height >= scaleGap*walls[k].height && walls[k].share >= leastScale {
			cooler := min(gapSteepness/walls[k].height, cold)
			if !j.coolerIsBetter(hot, cooler, cold) {
				break
			}
			hot = cooler
		}
	}
	return hot, cold
}

// rise is the ways out of a local minimum that have about one height.
type rise struct {
	height float64
	// count is their mean number in a minimum, and share that of all ways that are no higher.
	count, share float64
	// pinned says that each flips a bit whose best value is the same whatever its neighbours are. No heat is needed to find it.
	pinned bool
}

// probe descends to some local minima and returns their rises, the lowest first.
func (t terrain) probe() (rises []rise) {
	const (
		probedTerms = 1 << 16
		// Heights are cut to four binary digits, so that there are few however many bits there are.
		droppedDigits = 49
	)
	source, pinned, minima := random.New(0), t.pinnedBits(), min(2+probedTerms/t.size(), 8)
	if t.size() > largeSize {
		minima = 1
	}
	places, total := map[uint64]int{}, 0.0
	for range minima {
		w := t.randomWalker(&source)
		t.descend(w)
		t.eachBit(func(bit int) {
			if w.Rise(bit) <= 0 {
				return
			}
			key := math.Float64bits(float64(w.Rise(bit))) >> droppedDigits
			place, seen := places[key]
			if !seen {
				place, places[key] = len(rises), len(rises)
				rises = append(rises, rise{height: math.Float64frombits(key << droppedDigits), pinned: true})
			}
			rises[place].count++
			rises[place].pinned = rises[place].pinned && pinned[bit]
			total++
		})
	}
	slices.SortFunc(rises, func(a, b rise) int { return cmp.Compare(a.height, b.height) })
	below := 0.0
	for k, r := range rises {
		below += r.count
		rises[k].count, rises[k].share = r.count/float64(minima), below/total
	}
	return rises
}

func (t terrain) pinnedBits() []bool {
	pinned := make([]bool, t.Matrix.Bits)
	t.eachBit(func(bit int) {
		lo, hi := t.graph.Linear[bit], t.graph.Linear[bit]
		for _, edge := range t.graph.Neighbours(bit) {
			lo, hi = lo+min(edge.Q, 0), hi+max(edge.Q, 0)
		}
		pinned[bit] = lo > 0 || hi < 0
	})
	return pinned
}

// freezingBeta returns a β just above that at which the chances of all rises add up to coldChance.
func freezingBeta(rises []rise) float64 {
	for beta := -random.Log(coldChance/rises[0].count) / rises[0].height; ; beta *= 1.1 {
		sum := 0.0
		for _, r := range rises {
			if beta*r.height < 30 {
				sum += float64(r.count * random.Exp(-beta*r.height))
			}
		}
		if sum <= coldChance {
			return beta
		}
	}
}

// coolerIsBetter anneals briefly from each of two hot ends, and reports whether the cooler start ends lower.
func (j *Job) coolerIsBetter(hot, cooler, cold float64) bool {
	const (
		reads, sweeps = 32, 48
		// clearLead is one standard deviation of the lead between equals.
		clearLead = 0.15 * reads * reads
	)
	if j.size() > largeSize {
		return false
	}
	trial := func(hot float64) []Sample {
		config := Config{Reads: reads, Sweeps: sweeps, BetaHot: hot, BetaCold: cold, Threads: j.Threads}
		job := newJob(j.ctx, j.Matrix, config, nil)
		job.deadline = j.deadline
		_ = anneal(job) // without samples there is no lead, and the run itself reports what is wrong
		return job.result.Samples
	}
	lead, fromHot := 0.0, trial(hot)
	for _, a := range trial(cooler) {
		for _, b := range fromHot {
			lead += float64(byEnergy(b, a))
		}
	}
	return lead > clearLead
}
