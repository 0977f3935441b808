package expr

import (
	"math"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// mostPairs bounds the pairs of values that one revision tries.
const mostPairs = 4096

// revision narrows the operands of one node to what its own domain allows.
type revision struct {
	*Propagator
	node   *Node
	result intset.Set
	cause  flatzinc.Origin
}

func (r revision) narrow(v Value, set intset.Set) {
	if !v.IsConst() {
		r.Narrow(v.Node, v.Preimage(set), r.cause)
	}
}

func (r revision) sum() {
	terms := r.node.Args
	span := func(term Value) intset.Range { return term.span(hull(r.Domains[term.Node])) }
	after := make([]intset.Range, len(terms)+1)
	open := make([]Value, 0, 3)
	var fixed int64
	for k := len(terms) - 1; k >= 0; k-- {
		after[k] = addSpans(after[k+1], span(terms[k]))
		if domain := r.Domains[terms[k].Node]; domain.Fixed() {
			fixed = terms[k].Plus(fixed).At(domain.Min())
		} else if len(open) < cap(open) {
			open = append(open, terms[k])
		}
	}
	if (intset.Set{after[0]}).Within(r.result) {
		return
	}
	var before intset.Range
	for k, term := range terms {
		r.narrow(term, intset.Set{addSpans(hull(r.result), negate(addSpans(before, after[k+1])))})
		before = addSpans(before, span(term))
	}
	switch len(open) {
	case 1:
		r.narrow(open[0].Plus(fixed), r.result)
	case 2:
		r.pair(open[0].Plus(fixed), open[1])
		r.pair(open[1].Plus(fixed), open[0])
	}
}

// pair keeps the values of a that some value of b brings into the sum's domain, holes included.
func (r revision) pair(a, b Value) {
	// A few holes leave every value a partner; that is each of the many disequalities of a permutation.
	holes := intset.Set{hull(r.result)}.Size() - r.result.Size()
	if !r.result.Fixed() && (holes == 0 || holes < r.Domains[b.Node].Size() && len(r.result) <= 4) {
		return
	}
	others := r.Of(b)
	if len(others)*len(r.result) > mostPairs {
		return
	}
	r.work += len(others) * len(r.result)
	var reachable []intset.Range
	for _, other := range others {
		for _, total := range r.result {
			reachable = append(reachable, addSpans(total, negate(other)))
		}
	}
	r.narrow(a, intset.FromRanges(reachable))
}

func (r revision) in() {
	if r.result.Fixed() && r.result.Min() == 1 {
		r.narrow(r.node.Args[0], r.node.Set)
	} else if r.result.Fixed() {
		r.narrow(r.node.Args[0], r.node.Set.Complement())
	}
}

func (r revision) element() {
	var possible []int64
	for k := range r.node.indices(r.Of).Values() {
		if item := r.node.Args[k+1]; item.IsConst() && r.result.Contains(item.Shift) ||
			!item.IsConst() && !r.Of(item).Intersect(r.result).Empty() {
			possible = append(possible, k)
		}
	}
	r.narrow(r.node.Args[0], intset.Of(possible...))
	if len(possible) == 1 {
		r.narrow(r.node.Args[possible[0]+1], r.result)
	}
}

func (r revision) choice() {
	for k, value := range r.node.Set.List() {
		if !r.result.Contains(value) {
			r.narrow(r.node.Args[k], intset.Of(0))
		}
	}
}

func (r revision) arithmetic() {
	a, b := r.node.Args[0], r.node.Args[len(r.node.Args)-1]
	var xs, ys []int64
	listed := r.node.enumerate(r.Of, mostPairs, func(x, y, result int64) {
		if r.work++; r.result.Contains(result) {
			xs, ys = append(xs, x), append(ys, y)
		}
	})
	if listed {
		r.narrow(Value{Node: a.Node, Scale: truth(!a.IsConst())}, intset.Of(xs...))
		r.narrow(Value{Node: b.Node, Scale: truth(!b.IsConst())}, intset.Of(ys...))
		return
	}
	r.operandBounds(a, b)
	if r.node.Op == Times || r.node.Op == Max || r.node.Op == Min {
		r.operandBounds(b, a)
	}
}

// operandBounds narrows a, the first operand, where the values are too many to try.
func (r revision) operandBounds(a, b Value) {
	result, other := hull(r.result), hull(r.Of(b))
	largest := magnitudes(result).Hi
	within := func(limit int64) { r.narrow(a, intset.Interval(-limit, limit)) }
	switch op := r.node.Op; {
	case op == Abs:
		r.narrow(a, r.result.Union(Value{Scale: -1}.Image(r.result)))
	case op == Max && other.Hi < result.Lo, op == Min && other.Lo > result.Hi:
		r.narrow(a, r.result)
	case op == Max:
		r.narrow(a, AtMost(result.Hi))
	case op == Min:
		r.narrow(a, AtLeast(result.Lo))
	case largest == infinity:
	case op == Times && a == b:
		within(root(largest, 2))
	case op == Times && (!r.result.Contains(0) || !r.Of(b).Contains(0)):
		within(largest / max(magnitudes(other).Lo, 1))
		if other.Lo > 0 && result.Lo > 0 {
			r.narrow(a, AtLeast((result.Lo-1)/other.Hi+1))
		}
	case op == Div:
		within(checked.SaturatedMul(largest+1, magnitudes(other).Hi))
	case op == Pow && r.node.Set.Min() < result.Lo && result.Hi < r.node.Set.Max():
		if other.Lo > 0 {
			within(root(largest, other.Lo))
		}
		if magnitudes(hull(r.Of(a))).Lo > 1 {
			r.narrow(b, AtMost(63))
		}
	}
}

// root returns the largest x with x^degree ≤ limit.
func root(limit, degree int64) int64 {
	if degree == 1 {
		return limit
	}
	x := int64(math.Pow(float64(limit), 1/float64(degree))) + 2
	for checked.SaturatedPow(x, degree) > limit {
		x--
	}
	return x
}
