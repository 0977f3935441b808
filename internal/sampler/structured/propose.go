package structured

import (
	"math"

	"quboscope/internal/qubo"
)

// proposal is a new position for a leader. The zero value of ok means that none was found.
type proposal struct {
	leader   int32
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

// flipping proposes a position at which a bit has its other value, or a step of a leader behind the bit.
func (w *walk) flipping(bit qubo.Bit) proposal {
	i, found := w.leaderOf(bit)
	if !found || w.isMoved[i] {
		return proposal{}
	}
	rank, isSet := int64(w.rank[bit]), w.x[bit] == 1
	switch code := w.integers[i].Code; {
	case i != w.owner[bit] || code == Sum || code == OneHot && isSet:
		return w.stepOf(i)
	case code == Wall && !isSet:
		return proposal{i, rank + 1, true}
	default:
		return proposal{i, rank, true}
	}
}

// mending proposes a change that may lower a row's penalty, among the leaders that have not moved yet.
func (w *walk) mending(slot int32) proposal {
	r := &w.rows[slot]
	if r.isLayer() {
		return w.mendingLayer(r.Layer.Terms)
	}
	terms, excess := r.Form.Terms, r.excess(w.value[slot])
	if r.Triangle && excess > 0 {
		excess--
	}
	at := w.index(len(terms))
	for range min(len(terms), mostScanned) {
		t := terms[at]
		if at++; at == len(terms) {
			at = 0
		}
		w.work++
		if i := w.owner[t.Bit]; w.integers[i].Code == Sum && w.integers[i].Best == nil {
			if p := w.jump(t, excess); p.ok {
				return p
			}
		} else if (t.Coef > 0) == (w.x[t.Bit] == 1) == (excess > 0) {
			if p := w.flipping(t.Bit); p.ok {
				return p
			}
		}
	}
	return proposal{}
}

// jump moves a sum of bits as far as takes up an excess, if the addend tells its coefficient.
func (w *walk) jump(t qubo.Addend, excess int64) proposal {
	i := w.owner[t.Bit]
	n, from := &w.integers[i], w.position[i]
	units := -float64(excess) * float64(n.Units[w.rank[t.Bit]]) / float64(t.Coef)
	room := n.last - from
	if units < 0 {
		room = from
	}
	if w.isMoved[i] || room == 0 {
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
			r, value := &w.rows[u.slot], w.value[u.slot]
			penalty += float64(w.weight[u.slot] * (r.formPenalty(value+u.coef) - r.formPenalty(value)))
		}
	}
	w.work += int64(2 + 2*len(w.uses[bit]) + len(w.flipped)/2)
	return float64(w.penaltyScale*penalty) + float64(w.objectiveScale*w.objectives.at(bit))
}

// worsened picks one of the rows to which the move under way has added.
func (w *walk) worsened() (slot int32, found bool) {
	count := 0
	for _, t := range w.touched {
		if int(t.at) < len(w.rows) && w.rows[t.at].formPenalty(w.value[t.at]) > w.rows[t.at].formPenalty(t.was) {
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
