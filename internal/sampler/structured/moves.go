package structured

import "slices"

// moves are the ways to build on a proposal. Each is told the greatest rise that would be accepted.
var moves = [...]func(w *walk, p proposal, tolerance float64){
	(*walk).single, (*walk).lowest, (*walk).swap, (*walk).chain, (*walk).reorder, (*walk).exchange,
}

func (w *walk) single(p proposal, _ float64) { w.apply(p) }

// lowest lets a one-hot integer take its best other value.
func (w *walk) lowest(p proposal, _ float64) {
	if n := &w.integers[p.integer]; n.Code == OneHot && n.Best == nil {
		w.setLowest(p.integer)
	} else {
		w.apply(p)
	}
}

// swap exchanges the values of two neighbours, which keeps a permutation or a count.
func (w *walk) swap(p proposal, _ float64) {
	const attempts = 4
	i, found := w.leaderOf(w.integers[p.integer].First)
	if !found {
		return
	}
	for range attempts {
		if other, found := w.neighbour(i); found && w.trade(i, other) {
			return
		}
		w.work += flipWork
	}
}

func (w *walk) valueOf(i int32) int64 { return w.integers[i].valueAt(w.position[i]) }

// chain lets further leaders mend what the earlier ones made worse, until the whole is acceptable.
func (w *walk) chain(p proposal, tolerance float64) {
	const longestChain = 20
	w.apply(p)
	for left := 1 + w.stride(longestChain); left > 0 && w.rise() > tolerance; left-- {
		slot, found := w.worsened()
		if !found {
			return
		}
		if p = w.mending(slot); !p.ok {
			return
		}
		switch {
		case w.integers[p.integer].Best != nil:
			w.aim(p, slot)
		case w.oneIn(4):
			w.apply(p)
		default:
			w.lowest(p, tolerance)
		}
	}
}

// reorder reverses or rotates the values of a run of leaders, as suits tours and sequences.
func (w *walk) reorder(p proposal, _ float64) {
	const longestRun = 48
	if len(w.leaders) < 3 {
		return
	}
	length := 2 + int(w.stride(int64(min(len(w.leaders), longestRun)-2)))
	first, _ := slices.BinarySearch(w.leaders, p.integer)
	if w.oneIn(2) {
		first -= length - 1
	}
	run := w.leaders[min(max(first, 0), len(w.leaders)-length):][:length]
	var positions [longestRun]int64
	turn := [...]int{0, 0, 1, length - 1}[w.index(4)]
	for k, i := range run {
		from := length - 1 - k
		if turn > 0 {
			from = (k + turn) % length
		}
		var fits bool
		if positions[k], fits = w.integers[i].nearest(w.valueOf(run[from])); !fits {
			return
		}
	}
	for k, i := range run {
		w.set(i, positions[k])
	}
}

// mover makes Metropolis steps, and gives more of the work to the kinds of move that lower the energy more often.
// An arm is a kind of move with a way to begin it: anywhere, or at a broken row or else a term of the objective.
type mover struct {
	*walk
	arms  [2 * len(moves)]arm
	menu  [128]uint8 // arms, each as often as it is wanted
	tries int
	// How many moves would have raised the energy, and how many of those were made.
	uphill, climbed int
}

type arm struct{ tries, gains, work float64 }

const stepsPerMenu = 2048

func newMover(w *walk) *mover {
	m := &mover{walk: w}
	for k := range m.menu {
		m.menu[k] = uint8(k % len(m.arms))
	}
	return m
}

// step tries one move and reports whether it was made.
func (m *mover) step() bool {
	if m.tries++; m.tries%stepsPerMenu == 0 {
		m.rewriteMenu()
	}
	choice, before := m.menu[m.index(len(m.menu))], m.work
	var p proposal
	if choice%2 == 1 && len(m.broken) > 0 {
		p = m.mending(m.broken[m.index(len(m.broken))])
	} else if choice%2 == 1 && len(m.objective.Terms) > 0 {
		p = m.mendingLayer(m.objective.Terms)
	}
	if !p.ok {
		p = m.anyProposal()
	}
	tolerance := m.source.Exponential()
	moves[choice/2](m.walk, p, tolerance)
	rise := m.rise()
	made := rise <= tolerance && len(m.moved) > 0
	if made {
		m.keep()
	} else {
		m.undo()
	}
	m.record(&m.arms[choice], rise, made, m.work-before)
	return made
}

func (m *mover) record(a *arm, rise float64, made bool, work int64) {
	const rounding = 1e-9
	a.tries++
	a.work += float64(work)
	if rise < -rounding {
		a.gains++
	} else if rise > rounding {
		m.uphill++
		if made {
			m.climbed++
		}
	}
}

// rewriteMenu shares a third of the work evenly, and the rest by the arms' gains for their work.
func (m *mover) rewriteMenu() {
	var rates, wanted [len(m.arms)]float64
	var allRates, allWanted float64
	for k, a := range m.arms {
		rates[k] = (a.gains + 0.1) / (a.work + moveWork)
		allRates += rates[k]
	}
	for k, a := range m.arms {
		share := 0.5/float64(len(m.arms)) + rates[k]/allRates
		wanted[k] = share * (a.tries + 1) / (a.work + moveWork)
		allWanted += wanted[k]
		m.arms[k] = arm{a.tries * 0.875, a.gains * 0.875, a.work * 0.875}
	}
	menu, spare := m.menu[:0], float64(len(m.menu)-len(m.arms))
	var sofar float64
	for k := range m.arms {
		sofar += wanted[k]
		for end := k + 1 + int(spare*sofar/allWanted); len(menu) < end; {
			menu = append(menu, uint8(k))
		}
	}
}
