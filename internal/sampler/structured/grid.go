package structured

import "quboscope/internal/qubo"

// Grid is integers that stand in an array. Its rows, or its values, can often trade places at little cost,
// though every way there by single changes is steep.
type Grid struct {
	Sizes []int
	// Cells holds each integer's first bit, the last index running fastest, or NoCell where there is none.
	Cells []qubo.Bit
}

// NoCell marks a place of a grid whose value is fixed or follows from others.
const NoCell qubo.Bit = -1

// place is where a bit stands in the grids.
type place struct {
	grid *Grid // nil if in none
	cell int
}

func (m *Model) addGrids(grids []Grid) {
	m.places = make([]place, m.bits)
	for g := range grids {
		for cell, bit := range grids[g].Cells {
			if bit != NoCell && len(grids[g].Sizes) > m.places[bit].axes() {
				m.places[bit] = place{&grids[g], cell}
			}
		}
	}
}

func (p place) axes() int {
	if p.grid == nil {
		return 0
	}
	return len(p.grid.Sizes)
}

// exchange swaps two parallel slices of a grid, or two values wherever they stand in it.
func (w *walk) exchange(p proposal, _ float64) {
	i, found := w.leaderOf(w.integers[p.integer].First)
	if !found {
		return
	}
	at := w.places[w.integers[i].bits[w.index(len(w.integers[i].bits))]]
	if at.grid == nil {
		at = w.places[w.integers[i].First]
	}
	switch {
	case at.axes() > 1 && (w.integers[i].last == 1 || !w.oneIn(4)):
		w.exchangeSlices(at)
	case at.grid != nil && w.integers[i].last > 1 && !w.integers[i].joined:
		w.exchangeValues(at.grid, w.valueOf(i), w.integers[i].valueAt(w.stepOf(i).position))
	default:
		w.apply(p)
	}
}

func (w *walk) exchangeSlices(at place) {
	axis, stride := w.index(at.axes()), 1
	size := at.grid.Sizes[axis]
	for _, later := range at.grid.Sizes[axis+1:] {
		stride *= later
	}
	mine, other := at.cell/stride%size, w.index(size)
	if w.oneIn(2) {
		other = min(max(mine-1+2*w.index(2), 0), size-1)
	}
	// The slice's cells are numbered from 0. Take them all, those in the cell's own block, or those to one side of it.
	own, first, end := at.cell/(stride*size)*stride+at.cell%stride, 0, len(at.grid.Cells)/size
	switch choice := w.index(6); {
	case choice == 0:
		first = own
	case choice == 1:
		end = own + 1
	case choice == 2 && stride > 1:
		first, end = own/stride*stride, own/stride*stride+stride
	}
	for k := first; k < end && mine != other; k++ {
		base := k/stride*stride*size + k%stride
		if a, b := at.grid.Cells[base+mine*stride], at.grid.Cells[base+other*stride]; a != NoCell && b != NoCell {
			w.exchangeCells(a, b)
		}
	}
	w.work += int64(end - first)
}

func (w *walk) exchangeCells(a, b qubo.Bit) {
	i, j := w.owner[a], w.owner[b]
	if !w.integers[i].joined && !w.integers[j].joined {
		w.trade(i, j)
		return
	}
	// Setting a bit of a choice clears another, so only the bits that were set before the move are passed on.
	if w.wasSet(a) {
		a, b = b, a
	}
	if to := w.owner[a]; w.wasSet(b) && w.integers[to].joined {
		w.set(to, int64(w.rank[a]))
	}
}

// wasSet reports whether a bit was set before the move under way.
func (w *walk) wasSet(bit qubo.Bit) bool {
	set := w.x[bit] == 1
	if w.isMoved[w.owner[bit]] {
		for _, flipped := range w.flipped {
			set = set != (flipped == bit)
		}
	}
	return set
}

// trade swaps the values of two leaders if each can hold the other's, and reports whether that changed them.
func (w *walk) trade(i, j int32) bool {
	if w.valueOf(i) == w.valueOf(j) {
		return false
	}
	mine, fitsMe := w.integers[i].nearest(w.valueOf(j))
	theirs, fitsThem := w.integers[j].nearest(w.valueOf(i))
	if fitsMe && fitsThem {
		w.set(i, mine)
		w.set(j, theirs)
	}
	return fitsMe && fitsThem
}

func (w *walk) exchangeValues(grid *Grid, a, b int64) {
	for _, bit := range grid.Cells {
		if bit == NoCell {
			continue
		}
		i, wanted := w.owner[bit], a
		if value := w.valueOf(i); value == a {
			wanted = b
		} else if value != b {
			continue
		}
		if position, fits := w.integers[i].nearest(wanted); fits {
			w.set(i, position)
		}
	}
	w.work += int64(len(grid.Cells))
}
