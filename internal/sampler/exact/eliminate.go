package exact

import (
	"math/bits"
	"slices"

	"quboscope/internal/qubo"
)

const valuesBetweenLooks = 1 << 10

// elimination minimises over one bit after another, each time for every value of the bits that it still touches.
type elimination struct {
	graph   *qubo.Graph
	buckets []bucket
}

// bucket is the step that eliminates one bit.
type bucket struct {
	bit qubo.Bit
	// scope is the later bits on which its best value depends. Their values, the first lowest, index its tables.
	scope []qubo.Bit
	// children are the earlier buckets whose scopes start with its bit.
	children []int
}

// optimum is the least energy that some eliminated bits can add, and the number of ways in which they do.
type optimum struct{ energy, ways int64 }

func (e *elimination) cost() (work, bytes float64) {
	var widest float64
	for _, b := range e.buckets {
		entries := float64(int(1) << len(b.scope))
		work, bytes, widest = work+500+entries*float64(8+4*len(b.children)), bytes+8*entries, max(widest, entries)
	}
	return work, bytes + 48*widest
}

func (e *elimination) solve(host Host, count int) Spectrum {
	optima, rises := make([][]optimum, len(e.buckets)), make([][]int64, len(e.buckets))
	for k, b := range e.buckets {
		if optima[k], rises[k] = e.eliminate(host, b, optima); optima[k] == nil {
			return Spectrum{}
		}
		for _, child := range b.children {
			optima[child] = nil
		}
		host.Advance(1 / float64(len(e.buckets)))
	}
	whole := optima[len(optima)-1][0]
	return Spectrum{e.lowest(host, rises, whole.energy, count), whole.ways}
}

// counter keeps a weighted sum of the binary digits of a number that counts up.
type counter struct {
	sum int64
	// steps[k] is the change when digit k becomes 1 and those below it become 0.
	steps [maxWidth + 1]int64
}

func newCounter(scope []qubo.Bit, weight func(qubo.Bit) int64) (c counter) {
	var below int64
	for k, bit := range scope {
		w := weight(bit)
		c.steps[k], below = w-below, below+w
	}
	return c
}

// eliminate returns, for each value of a bucket's scope, the optimum and how much more it costs to set the bit than to clear it.
// It returns nil if the host must stop.
func (e *elimination) eliminate(host Host, b bucket, optima [][]optimum) (best []optimum, rises []int64) {
	edges := e.graph.Neighbours(int(b.bit))
	field := newCounter(b.scope, func(bit qubo.Bit) int64 {
		if at, found := slices.BinarySearchFunc(edges, bit, func(e qubo.Edge, to qubo.Bit) int { return int(e.To - to) }); found {
			return edges[at].Q
		}
		return 0
	})
	places := make([]counter, len(b.children))
	for k, child := range b.children {
		places[k] = newCounter(b.scope, func(bit qubo.Bit) int64 {
			return 1 << (slices.Index(e.buckets[child].scope, bit) + 1) >> 1 // 0 for a bit that is not there
		})
	}

	best, rises = make([]optimum, 1<<len(b.scope)), make([]int64, 1<<len(b.scope))
	for value := range best {
		if value%valuesBetweenLooks == 0 && host.MustStop() {
			return nil, nil
		}
		off, on := optimum{0, 1}, optimum{e.graph.Linear[b.bit] + field.sum, 1}
		carry := bits.TrailingZeros(uint(value + 1))
		for k, child := range b.children {
			pair := optima[child][places[k].sum:]
			off, on = off.and(pair[0]), on.and(pair[1])
			places[k].sum += places[k].steps[carry]
		}
		field.sum += field.steps[carry]
		best[value], rises[value] = off.or(on), on.energy-off.energy
	}
	return best, rises
}

func (a optimum) and(b optimum) optimum {
	return optimum{a.energy + b.energy, cappedProduct(a.ways, b.ways)}
}

func (a optimum) or(b optimum) optimum {
	switch {
	case a.energy < b.energy:
		return a
	case a.energy > b.energy:
		return b
	}
	return optimum{a.energy, cappedSum(a.ways, b.ways)}
}

// detour is an earlier level with one bucket's bit flipped, and the bits eliminated before it at their best again.
type detour struct{ base, bucket int }

// lowest lists states by rising energy. Each state is one chain of detours from the lowest, and the tables give their exact costs.
func (e *elimination) lowest(host Host, rises [][]int64, energy int64, count int) (levels []Level) {
	var waiting queue[detour]
	complete := func(level Level, before int) {
		for k := before - 1; k >= 0; k-- {
			value := 0
			for digit, bit := range e.buckets[k].scope {
				value |= int(level.State[bit]) << digit
			}
			rise := rises[k][value]
			level.State[e.buckets[k].bit] = uint8(uint64(rise) >> 63)
			waiting.add(level.Energy+max(rise, -rise), detour{len(levels), k})
		}
		levels = append(levels, level)
		waiting.trim(count)
	}
	complete(Level{make(qubo.State, len(e.buckets)), energy}, len(e.buckets))
	for len(levels) < count && waiting.Len() > 0 && !host.MustStop() {
		energy, d := waiting.take()
		state := slices.Clone(levels[d.base].State)
		state[e.buckets[d.bucket].bit] ^= 1
		complete(Level{state, energy}, d.bucket)
	}
	return levels
}
