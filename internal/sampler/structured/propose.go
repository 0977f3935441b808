package structured

import (
	"math"
	"slices"

	"quboscope/internal/qubo"
)

// proposal is a new position for an integer. The zero value of ok means that none was found.
type proposal struct {
	integer  int32
	position int64
	ok       bool
}

// mostScanned bounds the terms or values that one proposal looks at.
const mostScanned = 256

func (w *walk) anyProposal() proposal { return w.stepOf(w.leaders[w.index(len(w.leaders))]) }

// stepOf proposes another position: often a near one, since neighbouring values tend to be alike.
func (w *walk) stepOf(i int32) proposal {
	n, from := &w.integers[i], w.position[i]
	if n.last == 1 {
		return proposal{i, 1 - from, true}
	}
	if n.Code == OneHot && !w.oneIn(4) {
		to := w.below(n.last)
		if to >= from {
			to++
		}
		return proposal{i, to, true}
	}
	step := int64(1)
	if w.oneIn(2) {
		step = w.stride(n.last)
	}
	if from == n.last || from > 0 && w.oneIn(2) {
		return proposal{i, from - min(step, from), true}
	}
	return proposal{i, from + min(step, n.last-from), true}
}

// leaderOf returns the bit's integer or, if that follows others, one of the leaders behind it.
func (w *walk) leaderOf(bit qubo.Bit) (leader int32, found bool) {
	for i := w.owner[bit]; i >= 0; {
		n := &w.integers[i]
		if n.Best == nil {
			return i, true
		}
		if len(n.Inputs) == 0 {
			break
		}
		terms := n.Inputs[w.index(len(n.Inputs))].Terms
		if len(terms) == 0 {
			break
		}
		i = w.owner[terms[w.index(len(terms))].Bit]
	}
	return 0, false
}

// flipping proposes a position at which a bit has its other value.
func (w *walk) flipping(bit qubo.Bit) proposal {
	i := w.owner[bit]
	if i < 0 || w.isSpent(i) {
		return proposal{}
	}
	n, rank, isSet := &w.integers[i], int64(w.rank[bit]), w.x[bit] == 1
	switch {
	case n.Code == Sum && isSet:
		return proposal{i, w.position[i] - w.stride(w.position[i]), true}
	case n.Code == Sum:
		return proposal{i, w.position[i] + w.stride(n.last-w.position[i]), true}
	case n.Code == OneHot && isSet:
		return w.stepOf(i)
	case n.Code == Wall && !isSet:
		return proposal{i, rank + 1, true}
	default:
		return proposal{i, rank, true}
	}
}

// isSpent reports whether an integer is a leader that the move under way has changed already.
func (w *walk) isSpent(i int32) bool { return w.isMoved[i] && w.integers[i].Best == nil }

// mending proposes a change that may lower a row's penalty.
func (w *walk) mending(slot int32) proposal {
	r := &w.rows[slot]
	if r.isLayer() {
		return w.mendingLayer(r.Layer.Terms)
	}
	return w.shifting(r.Form.Terms, -w.allowed[slot].distance(w.value[slot]))
}

// shifting proposes a change of one integer that adds about so much to a form.
func (w *walk) shifting(terms []qubo.Addend, need int64) proposal {
	if len(terms) == 0 {
		return proposal{}
	}
	at := w.index(len(terms))
	for range min(len(terms), mostScanned) {
		if at++; at == len(terms) {
			at = 0
		}
		w.work++
		var p proposal
		switch t, i := terms[at], w.owner[terms[at].Bit]; {
		case w.isSpent(i):
		case w.integers[i].Code == Sum && w.integers[i].last > 1:
			p = w.jump(t, need)
		case w.integers[i].Code == OneHot && w.x[t.Bit] == 0 && at > 0 && w.owner[terms[at-1].Bit] == i:
			p = w.closest(terms, at, need)
		case (t.Coef > 0) == (w.x[t.Bit] == 0) == (need > 0):
			p = w.flipping(t.Bit)
		}
		if p.ok {
			return p
		}
	}
	return proposal{}
}

// closest picks, among the bits of one one-hot integer that stand around a term, the one that best meets a need.
func (w *walk) closest(terms []qubo.Addend, at int, need int64) proposal {
	i, own := w.owner[terms[at].Bit], w.runAt(terms, at)
	w.work += int64(len(own))
	var present int64
	if k := slices.IndexFunc(own, func(t qubo.Addend) bool { return w.x[t.Bit] == 1 }); k >= 0 {
		present = own[k].Coef
	}
	best, least := proposal{}, int64(math.MaxInt64)
	consider := func(position, coef int64) {
		gain, wanted := coef-present, need
		if need < 0 {
			gain, wanted = -gain, -need
		}
		if miss := max(gain-wanted, 2*(wanted-gain)); gain > 0 && miss < least {
			best, least = proposal{i, position, true}, miss
		}
	}
	for k := range own {
		t := own[(at+k)%len(own)]
		consider(int64(w.rank[t.Bit]), t.Coef)
	}
	if n := &w.integers[i]; len(own) < len(n.bits) {
		// Any value that has no term adds 0.
		position := w.below(n.last + 1)
		for slices.ContainsFunc(own, func(t qubo.Addend) bool { return t.Bit == n.bits[position] }) {
			position = (position + 1) % (n.last + 1)
		}
		consider(position, 0)
	}
	return best
}

// jump moves a sum of bits as far as meets a need, if the addend tells its coefficient.
func (w *walk) jump(t qubo.Addend, need int64) proposal {
	i := w.owner[t.Bit]
	n, from := &w.integers[i], w.position[i]
	units := float64(need) * float64(n.Units[w.rank[t.Bit]]) / float64(t.Coef)
	room := n.last - from
	if units < 0 {
		room = from
	}
	if room == 0 {
		return proposal{}
	}
	step := room
	if size := math.Ceil(math.Abs(units)); size < float64(room) {
		step = max(int64(size), 1)
	}
	if step > 1 && len(w.moved) == 0 && w.oneIn(3) {
		step = w.stride(step)
	}
	if units < 0 {
		step = -step
	}
	return proposal{i, from + step, true}
}

// mendingLayer clears a bit of a positive term that counts, or sets the missing bit of a negative one.
func (w *walk) mendingLayer(terms []qubo.Term) proposal {
	at := w.index(len(terms))
	for range min(len(terms), mostScanned) {
		t := terms[at]
		if at++; at == len(terms) {
			at = 0
		}
		w.work++
		if w.oneIn(2) {
			t.I, t.J = t.J, t.I
		}
		if w.x[t.I] == 1 {
			t.I, t.J = t.J, t.I
		}
		if t.Q > 0 && w.x[t.I] == 1 || t.Q < 0 && w.x[t.I] == 0 && (w.x[t.J] == 1 || t.I == t.J) {
			if p := w.flipping(t.I); p.ok {
				return p
			}
			if p := w.flipping(t.J); p.ok {
				return p
			}
		}
	}
	return w.flipping(terms[at].J)
}

// setLowest moves a one-hot leader to the other value that adds least, reckoned before any follower moves.
func (w *walk) setLowest(i int32) {
	n, was := &w.integers[i], w.position[i]
	w.flip(n.bits[was])
	best, lowest := was, math.Inf(1)
	at := w.below(n.last + 1)
	for range min(n.last+1, mostScanned) {
		if at++; at > n.last {
			at = 0
		}
		if at == was {
			continue
		}
		if rise := w.riseOfSetting(n.bits[at]); rise < lowest || best == was {
			best, lowest = at, rise
		}
	}
	w.flip(n.bits[best])
	w.moved, w.isMoved[i], w.position[i] = append(w.moved, change{i, was}), true, best
}

func (w *walk) riseOfSetting(bit qubo.Bit) float64 {
	penalty := w.penalties.at(bit)
	for _, u := range w.uses[bit] {
		if int(u.slot) < len(w.rows) {
			value := w.value[u.slot]
			penalty += float64(w.weight[u.slot] * (w.strain(u.slot, value+u.coef) - w.strain(u.slot, value)))
		}
	}
	w.work += int64(2 + 2*len(w.uses[bit]) + len(w.flipped)/2)
	return float64(w.penaltyScale*penalty) + float64(w.objectiveScale*w.objectives.at(bit))
}

// worsened picks one of the rows to which the move under way has added.
func (w *walk) worsened() (slot int32, found bool) {
	count := 0
	for _, t := range w.touched {
		if int(t.at) < len(w.rows) && w.strain(t.at, w.value[t.at]) > w.strain(t.at, t.was) {
			if count++; w.oneIn(count) {
				slot = t.at
			}
		}
	}
	if w.penalties.rise <= 0 {
		return slot, count > 0
	}
	for _, t := range w.penalties.tried {
		for _, l := range w.penaltyLinks[t.bit] {
			if (w.x[l.other] == 1 || l.other == t.bit) && (l.q > 0) == (t.sign > 0) {
				if count++; w.oneIn(count) {
					slot = l.slot
				}
			}
		}
		w.work += int64(len(w.penaltyLinks[t.bit]) / 2)
	}
	return slot, count > 0
}

// neighbour picks a leader that shares a row or a term with another.
func (w *walk) neighbour(i int32) (leader int32, found bool) {
	own := w.integers[i].bits
	bit := own[w.index(len(own))]
	uses, links := w.uses[bit], w.penaltyLinks[bit]
	if whole := w.integers[i].uses; len(whole) > 0 {
		uses = whole
	}
	switch at := w.index(len(uses) + len(links) + 1); {
	case at < len(uses):
		terms := w.forms[uses[at].slot].Terms
		return w.leaderOf(terms[w.index(len(terms))].Bit)
	case at < len(uses)+len(links):
		return w.leaderOf(links[at-len(uses)].other)
	default:
		return w.leaders[w.index(len(w.leaders))], true
	}
}
