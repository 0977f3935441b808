package structured

import (
	"math"
	"math/bits"
	"slices"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// walk is one state, and the move that is being tried on it.
// Its energy is penaltyScale · Σ weight · penalty + objectiveScale · objective, in units of the temperature.
type walk struct {
	*Model
	dice
	x        qubo.State
	position []int64 // by integer
	value    []int64 // by slot; that of a layer changes only when a move is kept

	weight                       []float64 // by row, then 1 for the objective
	penaltyScale, objectiveScale float64
	penalties, objectives        fields

	broken   []int32 // the rows whose penalty is positive
	brokenAt []int32 // by row: its place in broken, or −1

	flipped   []qubo.Bit
	moved     []change // integers, with their earlier positions
	touched   []change // slots, with their earlier values
	isTouched []bool
	isMoved   []bool
	stale     []uint64 // a set of the integers whose inputs have changed
	staleFrom int      // no earlier word of stale has a member
	staleLeft int
	steps     int // that steering may still take
	measure   measure

	work int64 // about the number of terms read so far
}

type change struct {
	at  int32
	was int64
}

// The work of what reads no terms.
const (
	moveWork   = 16
	flipWork   = 4
	followWork = 6
)

// newWalk starts at random values, with all weights 1.
func (m *Model) newWalk(seed uint64, stream int) *walk {
	w := &walk{
		Model: m, dice: dice{random.New(seed, stream)}, x: make(qubo.State, m.bits),
		position: make([]int64, len(m.integers)), value: make([]int64, len(m.forms)),
		weight: make([]float64, len(m.rows)+1), brokenAt: make([]int32, len(m.rows)),
		isTouched: make([]bool, len(m.forms)), isMoved: make([]bool, len(m.integers)),
		stale: make([]uint64, len(m.integers)/64+1),
	}
	for i := range w.weight {
		w.weight[i] = 1
	}
	w.penalties, w.objectives = newFields(m.penaltyLinks, w.weight), newFields(m.objectiveLinks, w.weight)
	w.scatter()
	return w
}

func (w *walk) scatter() { w.place(func(n *integer) int64 { return w.below(n.last + 1) }) }

// load goes to a state whose encodings are valid.
func (w *walk) load(x qubo.State) { w.place(func(n *integer) int64 { return n.read(x) }) }

// place puts each leader at a position, and computes all else afresh.
func (w *walk) place(positionOf func(*integer) int64) {
	clear(w.x)
	for i := range w.integers {
		n := &w.integers[i]
		if n.Best == nil {
			w.position[i] = positionOf(n)
		} else {
			for k, input := range n.Inputs {
				w.value[int(n.firstInput)+k] = input.Value(w.x)
			}
			w.position[i] = w.bestPosition(n)
		}
		n.write(w.x, w.position[i], func(bit qubo.Bit) { w.x[bit] ^= 1 })
	}
	w.broken = w.broken[:0]
	for i := range w.rows {
		if r := &w.rows[i]; r.isLayer() {
			w.value[i] = r.Layer.Energy(w.x)
		} else {
			w.value[i] = r.Form.Value(w.x)
		}
		w.brokenAt[i] = -1
		w.judge(int32(i))
	}
	w.value[w.objectiveSlot()] = w.objective.Energy(w.x)
	w.objectives.rebuild(w.x)
	w.reweigh()
}

// reweigh must follow a change of many weights.
func (w *walk) reweigh() {
	w.penalties.rebuild(w.x)
	w.work += w.size
}

func (w *walk) bestPosition(n *integer) int64 {
	if n.threshold != noThreshold {
		if w.value[n.firstInput] >= n.threshold {
			return 1
		}
		return 0
	}
	position, _ := n.nearest(n.Best(w.value[n.firstInput:][:len(n.Inputs)]))
	return position
}

func (w *walk) objectiveValue() int64 { return w.value[w.objectiveSlot()] }

// state returns a copy of the bits, slack included.
func (w *walk) state() qubo.State {
	x := append(make(qubo.State, 0, len(w.x)), w.x...)
	w.fillSlack(x)
	return x
}

// set adds to the move under way a new position for an integer.
func (w *walk) set(i int32, position int64) {
	n, was := &w.integers[i], w.position[i]
	if position == was {
		return
	}
	w.moved, w.isMoved[i], w.position[i] = append(w.moved, change{i, was}), true, position
	switch {
	case n.Code == OneHot:
		w.flip(n.bits[was])
		w.flip(n.bits[position])
	case n.Code == Wall:
		for _, bit := range n.bits[min(was, position):max(was, position)] {
			w.flip(bit)
		}
	case len(n.bits) == 1:
		w.flip(n.First)
	default:
		n.write(w.x, position, w.flip)
		w.shift(n.uses, position-was)
	}
}

func (w *walk) flip(bit qubo.Bit) {
	sign := 1 - 2*int64(w.x[bit])
	w.x[bit] ^= 1
	w.flipped = append(w.flipped, bit)
	if len(w.penaltyLinks[bit]) > 0 {
		w.penalties.try(bit, float64(sign))
	}
	if len(w.objectiveLinks[bit]) > 0 {
		w.objectives.try(bit, float64(sign))
	}
	w.work += int64(flipWork + (len(w.penalties.tried)+len(w.objectives.tried))/2)
	w.shift(w.uses[bit], sign)
}

// shift adds multiples of a number to some forms.
func (w *walk) shift(uses []use, by int64) {
	for _, u := range uses {
		if !w.isTouched[u.slot] {
			w.touched, w.isTouched[u.slot] = append(w.touched, change{u.slot, w.value[u.slot]}), true
		}
		w.value[u.slot] += by * u.coef
		if int(u.slot) > len(w.rows) {
			if g := &w.gates[u.slot]; g.threshold == noThreshold || w.value[u.slot] >= g.threshold != (w.x[g.bit] == 1) {
				w.markStale(g.follower)
			}
		}
	}
	w.work += int64(2 * len(uses))
}

func (w *walk) markStale(i int32) {
	word, member := int(i/64), uint64(1)<<(i%64)
	if w.stale[word]&member == 0 {
		if w.staleLeft == 0 || word < w.staleFrom {
			w.staleFrom = word
		}
		w.stale[word] |= member
		w.staleLeft++
	}
}

// follow gives each integer whose inputs have changed its best value, earliest first.
func (w *walk) follow() {
	for w.staleLeft > 0 {
		for w.stale[w.staleFrom] == 0 {
			w.staleFrom++
		}
		word := &w.stale[w.staleFrom]
		i := int32(64*w.staleFrom + bits.TrailingZeros64(*word))
		*word &= *word - 1
		w.staleLeft--
		w.set(i, w.bestPosition(&w.integers[i]))
		w.work += followWork
	}
}

// rise completes the move under way and returns what it adds to the energy.
func (w *walk) rise() float64 {
	w.follow()
	penalty := w.penalties.rise
	for _, t := range w.touched {
		if int(t.at) < len(w.rows) {
			penalty += float64(w.weight[t.at] * (w.strain(t.at, w.value[t.at]) - w.strain(t.at, t.was)))
		}
	}
	w.work += int64(len(w.touched))
	return float64(w.penaltyScale*penalty) + float64(w.objectiveScale*w.objectives.rise)
}

// measure is how a row counts whose form lies some distance from where its penalty is 0.
// All are 0 on the same states, but a square lets one row that is far off drown all others.
type measure uint8

const (
	byPenalty measure = iota
	byDistance
	byRoot // of the distance
	measures
)

// strain is what a row with a form counts for at a value of that form.
func (w *walk) strain(slot int32, value int64) float64 {
	d := math.Abs(float64(w.allowed[slot].distance(value)))
	switch {
	case d == 0 || w.measure == byDistance:
		return d
	case w.measure == byRoot:
		return math.Sqrt(d)
	case w.rows[slot].Triangle:
		return float64(d*(d+1)) / 2
	default:
		return float64(d * d)
	}
}

// unit is about what the least change of one integer adds to a row's strain.
func (w *walk) unit(i int) float64 {
	unit := w.rows[i].unit
	if !w.rows[i].isLayer() {
		for range w.measure {
			unit = math.Sqrt(unit)
		}
	}
	return unit
}

// undo drops a move that rise has completed.
func (w *walk) undo() {
	for _, bit := range w.flipped {
		w.x[bit] ^= 1
	}
	for _, t := range w.touched {
		w.value[t.at] = t.was
	}
	for _, m := range slices.Backward(w.moved) {
		w.position[m.at] = m.was
	}
	w.endMove()
}

// keep makes a move that rise has completed.
func (w *walk) keep() {
	for _, t := range w.touched {
		if int(t.at) < len(w.rows) {
			w.judge(t.at)
		}
	}
	w.spread(&w.penalties)
	w.spread(&w.objectives)
	w.endMove()
}

// spread replays the flips one by one, for the neighbours' fields and the layers' exact values.
func (w *walk) spread(f *fields) {
	for _, t := range f.tried {
		w.x[t.bit] ^= 1
	}
	for _, t := range f.tried {
		for _, l := range f.links[t.bit] {
			if l.other != t.bit {
				f.field[l.other] += float64(t.sign * f.weight[l.slot] * float64(l.q))
				if w.x[l.other] == 0 {
					continue
				}
			}
			w.value[l.slot] += int64(t.sign) * l.q
			if int(l.slot) < len(w.rows) {
				w.judge(l.slot)
			}
		}
		w.x[t.bit] = uint8(t.sign+1) / 2
		w.work += int64(len(f.links[t.bit]))
	}
}

func (w *walk) endMove() {
	for _, t := range w.touched {
		w.isTouched[t.at] = false
	}
	for _, m := range w.moved {
		w.isMoved[m.at] = false
	}
	w.flipped, w.touched, w.moved = w.flipped[:0], w.touched[:0], w.moved[:0]
	w.penalties.forget()
	w.objectives.forget()
	w.work += moveWork
}

// judge brings a row's membership of broken up to date.
func (w *walk) judge(i int32) {
	at, isBroken := w.brokenAt[i], w.allowed[i].distance(w.value[i]) != 0
	if isBroken && at < 0 {
		w.brokenAt[i], w.broken = int32(len(w.broken)), append(w.broken, i)
	} else if !isBroken && at >= 0 {
		last := w.broken[len(w.broken)-1]
		w.broken[at], w.brokenAt[last] = last, at
		w.broken, w.brokenAt[i] = w.broken[:len(w.broken)-1], -1
	}
}
