package structured

import (
	"context"
	"slices"

	"quboscope/internal/qubo"
)

// Census visits every combination of the leaders' values, changing one by one step at a time.
type Census struct {
	*walk
	direction []int64 // by leader
	visited   float64
	done      bool
}

// NewCensus starts a census.
func (m *Model) NewCensus() *Census {
	c := &Census{walk: m.newWalk(0, 0), direction: slices.Repeat([]int64{1}, len(m.leaders))}
	c.place(func(*integer) int64 { return 0 })
	c.work = 0
	return c
}

// Forecast returns the work that is left, judging by the states so far. It may be infinite.
func (c *Census) Forecast() float64 {
	states := 1.0
	for _, i := range c.leaders {
		states *= float64(c.integers[i].last) + 1
	}
	return (states - c.visited) * float64(c.work+2*moveWork) / (c.visited + 1)
}

// Run goes on for some work, as [Search.Run] counts it, and reports whether every state has been visited.
// It hands found the states of penalty 0 whose objective is wanted.
func (c *Census) Run(ctx context.Context, work int64, wanted func(objective int64) bool, found func(qubo.State)) bool {
	const stepsPerLook = 1024
	for stop, steps := c.work+work, 0; !c.done && c.work < stop; steps++ {
		if steps%stepsPerLook == 0 && ctx.Err() != nil {
			break
		}
		if len(c.broken) == 0 && wanted(c.objectiveValue()) {
			found(c.state())
			c.work += c.reportWork()
		}
		c.visited++
		c.done = !c.advance()
	}
	return c.done
}

// advance takes one step of a reflected Gray code.
func (c *Census) advance() bool {
	for k, i := range c.leaders {
		if next := c.position[i] + c.direction[k]; next >= 0 && next <= c.integers[i].last {
			c.set(i, next)
			c.follow()
			c.keep()
			return true
		}
		c.direction[k] = -c.direction[k]
	}
	return false
}
