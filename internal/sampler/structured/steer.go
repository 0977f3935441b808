package structured

import "math"

// A follower has no value of its own, so a proposal for one becomes changes of the leaders behind it.

// apply adds a proposal to the move under way.
func (w *walk) apply(p proposal) {
	if w.integers[p.integer].Best == nil {
		w.set(p.integer, p.position)
		return
	}
	const mostSteps = 24
	before := len(w.moved)
	w.steps = mostSteps
	if w.steer(p); len(w.moved) == before {
		if i, found := w.leaderOf(w.integers[p.integer].First); found && !w.isMoved[i] {
			w.set(i, w.stepOf(i).position)
		}
	}
}

// steer shifts one input of a follower until the follower reaches a position, or the steps run out.
func (w *walk) steer(p proposal) {
	const mostChanges = 6
	n := &w.integers[p.integer]
	if len(n.Inputs) == 0 {
		return
	}
	input := w.index(len(n.Inputs))
	slot := n.firstInput + int32(input)
	target, found := w.inputFor(p, input)
	rising := target > w.value[slot]
	for range mostChanges {
		need := target - w.value[slot]
		if !found || need == 0 || need > 0 != rising || w.steps <= 0 {
			return
		}
		w.steps--
		switch next := w.shifting(n.Inputs[input].Terms, need); {
		case !next.ok:
			return
		case w.integers[next.integer].Best == nil:
			w.set(next.integer, next.position)
			w.follow()
		default:
			w.steer(next)
		}
	}
}

// inputFor finds by bisection the nearest value of an input at which a follower reaches or passes a position.
func (w *walk) inputFor(p proposal, input int) (value int64, found bool) {
	n := &w.integers[p.integer]
	if n.threshold != noThreshold {
		return n.threshold - 1 + p.position, true
	}
	slot := int(n.firstInput) + input
	was, rising := w.value[slot], p.position > w.position[p.integer]
	reaches := func(value int64) bool {
		w.value[slot] = value
		position := w.bestPosition(n)
		w.value[slot] = was
		w.work += followWork / 2
		return position == p.position || position > p.position == rising
	}
	near, far := was, n.reach[input].hi
	if !reaches(far) {
		if far = n.reach[input].lo; !reaches(far) {
			return 0, false
		}
	}
	for middle := near + (far-near)/2; middle != near; middle = near + (far-near)/2 {
		if reaches(middle) {
			far = middle
		} else {
			near = middle
		}
	}
	return far, true
}

// aim applies a proposal and, if one leader has moved and a row's form is still off, goes on along the secant.
// That solves a product for one factor, which no single coefficient tells.
func (w *walk) aim(p proposal, slot int32) {
	r, first, before := &w.rows[slot], len(w.moved), w.value[slot]
	w.apply(p)
	if w.follow(); r.isLayer() || len(w.moved) == first || w.integers[p.integer].Best == nil {
		return
	}
	moved, after := w.moved[first], w.value[slot]
	n := &w.integers[moved.at]
	if n.last < 3 || after == before || w.allowed[slot].distance(after) == 0 {
		return
	}
	now := float64(w.valueOf(moved.at))
	value := now - float64(w.allowed[slot].distance(after))*(now-float64(n.valueAt(moved.was)))/(float64(after)-float64(before))
	if value > float64(n.valueAt(0))-1 && value < float64(n.valueAt(n.last))+1 {
		position, _ := n.nearest(int64(math.Round(value)))
		w.set(moved.at, position)
	}
}
