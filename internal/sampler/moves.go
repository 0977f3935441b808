package sampler

import (
	"math"
	"math/bits"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// moveTable finds a walker's best flip without looking at every bit. It keeps the bits in about √bits groups,
// each with lower bounds on its rises. A flip can only lower a bound, and a bound is made exact when it is in the way.
type moveTable struct {
	walker *qubo.Walker
	graph  *qubo.Graph
	// count is the number of moves made, and freeAt the count from which each bit may flip again.
	count  int64
	freeAt []int64
	// A group has 2^shift bits.
	shift  uint
	groups []moveGroup
}

// moveGroup bounds the rises of its free and of its banned bits, until the move at which a ban ends.
type moveGroup struct{ free, banned, until int64 }

func newMoveTable(w *qubo.Walker, graph *qubo.Graph) *moveTable {
	shift := uint(max(bits.Len(uint(len(w.State)))/2, 4))
	return &moveTable{
		walker: w, graph: graph, freeAt: make([]int64, len(w.State)),
		shift: shift, groups: make([]moveGroup, ceilDiv(len(w.State), 1<<shift)),
	}
}

// make flips a bit and bans it for some moves.
func (t *moveTable) make(bit, ban int) {
	t.walker.Flip(bit)
	t.count++
	t.freeAt[bit] = t.count + int64(ban)
	own := &t.groups[bit>>t.shift]
	own.banned, own.until = min(own.banned, t.walker.Rise(bit)), min(own.until, t.freeAt[bit])
	for _, edge := range t.graph.Neighbours(bit) {
		group, rise := &t.groups[edge.To>>(t.shift&31)], t.walker.Rise(int(edge.To))
		if t.freeAt[edge.To] <= t.count {
			group.free = min(group.free, rise)
		} else {
			group.banned = min(group.banned, rise)
		}
	}
}

// best returns the flip of least rise among those that are free or rise by less than a record. Some bit must be free.
// Ties go to the first from a random place.
func (t *moveTable) best(record int64, source *random.Source) int {
	for k, group := range t.groups {
		if group.until <= t.count {
			t.review(k, record, 0)
		}
	}
	for {
		chosen, least, k := -1, int64(math.MaxInt64), source.Below(len(t.groups))
		for range t.groups {
			if k++; k == len(t.groups) {
				k = 0
			}
			if bound := t.groups[k].bound(record); bound < least || chosen < 0 {
				chosen, least = k, bound
			}
		}
		if bit := t.review(chosen, record, source.Below(1<<t.shift)); bit >= 0 && t.groups[chosen].bound(record) == least {
			return bit
		}
	}
}

func (g moveGroup) bound(record int64) int64 {
	if g.banned < record {
		return min(g.free, g.banned)
	}
	return g.free
}

// review makes a group's bounds exact, and returns its best flip, or −1 if none is allowed.
func (t *moveTable) review(group int, record int64, turn int) (chosen int) {
	exact, bestFree, bestBanned := moveGroup{math.MaxInt64, math.MaxInt64, math.MaxInt64}, -1, -1
	for k := range 1 << t.shift {
		bit := group<<(t.shift&31) + (k ^ turn)
		if bit >= len(t.freeAt) {
			continue
		}
		rise := t.walker.Rise(bit)
		if freeAt := t.freeAt[bit]; freeAt > t.count {
			if exact.until = min(exact.until, freeAt); rise < exact.banned {
				exact.banned, bestBanned = rise, bit
			}
		} else if rise < exact.free || bestFree < 0 {
			exact.free, bestFree = rise, bit
		}
	}
	if t.groups[group] = exact; exact.bound(record) < exact.free {
		return bestBanned
	}
	return bestFree
}
