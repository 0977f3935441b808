// Package samplertest makes the matrices on which the samplers are tested and timed.
package samplertest

import (
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// Matrix makes a matrix of terms that are known to fit.
func Matrix(bits int, terms []qubo.Term) *qubo.Matrix {
	m, err := qubo.NewMatrix(bits, 0, terms)
	if err != nil {
		panic(err)
	}
	return m
}

// Random has an offset, a full diagonal and a share of the couplers, each from −largest to largest.
func Random(seed uint64, bits int, density float64, largest int64) *qubo.Matrix {
	source := random.New(seed)
	coefficient := func() int64 { return int64(source.Uint64()%uint64(2*largest+1)) - largest }
	var terms []qubo.Term
	for i := range qubo.Bit(bits) {
		for j := i; j < qubo.Bit(bits); j++ {
			if i == j || float64(source.Below(1e6)) < density*1e6 {
				terms = append(terms, qubo.Term{I: i, J: j, Q: coefficient()})
			}
		}
	}
	m := Matrix(bits, terms)
	m.Offset = coefficient()
	return m
}

// CutTerms lower the energy by a weight when two bits differ.
func CutTerms(i, j int, weight int64) []qubo.Term {
	a, b := qubo.Bit(i), qubo.Bit(j)
	return []qubo.Term{{I: a, J: a, Q: -weight}, {I: b, J: b, Q: -weight}, {I: a, J: b, Q: 2 * weight}}
}

// Cut is the maximum cut of a random graph.
func Cut(seed uint64, nodes, edges int) *qubo.Matrix {
	source, seen := random.New(seed), map[[2]int]bool{}
	var terms []qubo.Term
	for len(seen) < edges {
		if i, j := source.Below(nodes), source.Below(nodes); i < j && !seen[[2]int{i, j}] {
			seen[[2]int{i, j}] = true
			terms = append(terms, CutTerms(i, j, 1)...)
		}
	}
	return Matrix(nodes, terms)
}

// Torus is a spin glass on a square grid that wraps around, with bonds of ±1.
func Torus(seed uint64, side int) *qubo.Matrix {
	source := random.New(seed)
	var terms []qubo.Term
	for i := range side * side {
		for _, j := range []int{i - i%side + (i+1)%side, (i + side) % (side * side)} {
			terms = append(terms, CutTerms(i, j, int64(2*source.Below(2)-1))...)
		}
	}
	return Matrix(side*side, terms)
}

// Queens rewards each queen on a board by 2, and charges a pair 2 in a row or column and 1 on a diagonal.
func Queens(side int) *qubo.Matrix {
	var terms []qubo.Term
	for i := range side * side {
		for j := i; j < side*side; j++ {
			term := qubo.Term{I: qubo.Bit(i), J: qubo.Bit(j)}
			switch down, across := j/side-i/side, j%side-i%side; {
			case i == j:
				term.Q = -2
			case down == 0 || across == 0:
				term.Q = 2
			case down == across || down == -across:
				term.Q = 1
			default:
				continue
			}
			terms = append(terms, term)
		}
	}
	return Matrix(side*side, terms)
}

// IndependentSet rewards each chosen node of a random graph by 1, and charges a weight for each edge between two.
func IndependentSet(seed uint64, nodes, edges int, weight int64) *qubo.Matrix {
	m := Cut(seed, nodes, edges)
	for k, t := range m.Terms {
		if m.Terms[k].Q = weight; t.I == t.J {
			m.Terms[k].Q = -1
		}
	}
	return m
}

// Tour has a bit for each city at each step, random distances up to 100, and a weight on each city's and each step's being used once.
func Tour(seed uint64, cities int, weight int64) *qubo.Matrix {
	source := random.New(seed)
	at := func(city, step int) qubo.Bit { return qubo.Bit(city*cities + step%cities) }
	var terms []qubo.Term
	for pair := range cities * cities {
		a, b, distance := pair/cities, pair%cities, int64(1+source.Below(100))
		terms = append(terms, qubo.Term{I: at(a, b), J: at(a, b), Q: -2 * weight})
		for k := 0; a != b && k < cities; k++ {
			terms = append(terms,
				qubo.Term{I: at(a, k), J: at(b, k+1), Q: distance},
				qubo.Term{I: at(a, k), J: at(b, k), Q: weight}, qubo.Term{I: at(k, a), J: at(k, b), Q: weight})
		}
	}
	m := Matrix(cities*cities, terms)
	m.Offset = 2 * weight * int64(cities)
	return m
}
