package workspace

import (
	"unsafe"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/tune"
)

// Bytes that each thing is taken to hold, with what hangs on it. A test holds the sums against the heap.
const (
	termBytes       = int(unsafe.Sizeof(qubo.Term{}))
	textFactor      = 2
	atomBytes       = 48
	variableBytes   = 600
	constraintBytes = 500
	bitBytes        = 100
	registerBytes   = 400
	penaltyBytes    = 250
	rowBytes        = 300
	smallBytes      = 1024
)

func layerTerms(c *pipeline.Conversion) int {
	terms := cap(c.Objective.Terms)
	for i := range c.Penalties {
		terms += cap(c.Penalties[i].Terms) + cap(c.Penalties[i].Form.Terms)
	}
	return terms
}

func weightsBytes(weights []penalty.Weight) int { return smallBytes + termBytes*len(weights) }

func evidenceBytes(e *tune.Evidence) int {
	bytes := weightsBytes(e.Advised) + len(e.Solution)
	for _, rival := range e.Rivals {
		bytes += len(rival)
	}
	return bytes
}

func conversionBytes(c *pipeline.Conversion) int {
	terms, atoms := layerTerms(c), 0
	for i := range c.Model.Constraints {
		for _, arg := range c.Model.Constraints[i].Args {
			atoms += 1 + len(arg.Items)
		}
	}
	return smallBytes + textFactor*len(c.Model.Text) + termBytes*terms + atomBytes*atoms +
		variableBytes*len(c.Model.Variables) + constraintBytes*len(c.Model.Constraints) +
		bitBytes*len(c.Bits) + registerBytes*len(c.Registers) + penaltyBytes*len(c.Penalties) +
		rowBytes*(c.Rows+c.Auxiliaries)
}

func quboBytes(q *pipeline.QUBO) int {
	return smallBytes + termBytes*(cap(q.Matrix.Terms)+len(q.Weights.Groups)+2*len(q.Weights.Own))
}
