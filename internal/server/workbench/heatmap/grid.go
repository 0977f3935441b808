// Package heatmap pictures a part of a QUBO's upper triangle in a bounded number of cells.
package heatmap

import (
	"slices"

	"quboscope/internal/qubo"
)

// ECharts slows down past about 10,000 cells. A grid of denseSide a side never has more, and a finer one may not
// if the matrix is sparse.
const (
	denseSide  = 100
	sparseSide = 200
	mostPoints = 6000
)

// Region is a square part of the matrix: its first row and column, and its side in bits.
type Region struct {
	Row    int `json:"row"`
	Column int `json:"column"`
	Size   int `json:"size"`
}

// Grid cuts a region into cells of Block × Block coefficients.
type Grid struct {
	Region
	Block int `json:"block"`
	Side  int `json:"side"` // in cells
}

// NewGrid moves a region inside a matrix of some bits, and cuts it into no more than cells a side.
// A region of no size stands for the whole, and 0 cells for as many as can be drawn.
func NewGrid(region Region, bits, cells int) Grid {
	if region.Size <= 0 || region.Size > bits {
		region.Size = bits
	}
	if cells <= 0 || cells > sparseSide {
		cells = sparseSide
	}
	block := max(1, ceilDiv(region.Size, cells))
	region.Row = min(max(region.Row, 0), bits-region.Size)
	region.Column = min(max(region.Column, 0), bits-region.Size)
	return Grid{Region: region, Block: block, Side: ceilDiv(region.Size, block)}
}

// Cell stands for a block of coefficients.
type Cell struct {
	// Strongest is the one of the largest size. A sum would let the signs cancel, and a mean would hide a lone large term.
	Strongest int64
	Terms     int
}

// Cells returns the cells of some layers, row by row.
func (g Grid) Cells(layers ...qubo.Layer) []Cell {
	cells := make([]Cell, g.Side*g.Side)
	for _, layer := range layers {
		g.fill(cells, layer.Terms)
	}
	return cells
}

func (g Grid) fill(cells []Cell, terms []qubo.Term) {
	first, _ := slices.BinarySearchFunc(terms, g.Row, func(t qubo.Term, row int) int { return int(t.I) - row })
	for _, t := range terms[first:] {
		row, column := int(t.I)-g.Row, int(t.J)-g.Column
		if row >= g.Size {
			break
		}
		if column < 0 || column >= g.Size {
			continue
		}
		cell := &cells[row/g.Block*g.Side+column/g.Block]
		cell.Terms++
		if size(t.Q) > size(cell.Strongest) {
			cell.Strongest = t.Q
		}
	}
}

// fit returns a layer's cells, on a coarser grid if this one would have too many to draw.
func (g Grid) fit(layer qubo.Layer, bits int) (Grid, []Cell) {
	cells, points := g.Cells(layer), 0
	for _, cell := range cells {
		points += min(cell.Terms, 1)
	}
	if g.Side > denseSide && points > mostPoints {
		return NewGrid(g.Region, bits, denseSide).fit(layer, bits)
	}
	return g, cells
}

func size(q int64) int64 { return max(q, -q) }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
