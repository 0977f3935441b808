package expr

import (
	"quboscope/internal/checked"
	"quboscope/internal/pipeline/intset"
)

const infinity = intset.Infinity

// mostListed is how many values an image lists one by one before it settles for an interval.
const mostListed = 256

// domains gives the values that an operand may take.
type domains func(Value) intset.Set

// Image returns the values that v takes, or more, while its node is in a set.
func (v Value) Image(set intset.Set) intset.Set {
	if v.Scale == 1 && v.Shift == 0 {
		return set
	}
	if v.Scale != 1 && v.Scale != -1 && set.Size() <= mostListed {
		points := make(intset.Set, 0, set.Size())
		for x := range set.Values() {
			points = append(points, intset.Range{Lo: x, Hi: x})
		}
		set = points
	}
	ranges := make([]intset.Range, len(set))
	for k, r := range set {
		ranges[k] = v.span(r)
	}
	return intset.FromRanges(ranges)
}

func (v Value) span(r intset.Range) intset.Range {
	return addSpans(multiplySpans(r, intset.Range{Lo: v.Scale, Hi: v.Scale}), intset.Range{Lo: v.Shift, Hi: v.Shift})
}

// Preimage returns exactly the values of v's node that put v in a set. v is no constant.
func (v Value) Preimage(set intset.Set) intset.Set {
	if v.Scale == 1 && v.Shift == 0 {
		return set
	}
	ranges := make([]intset.Range, len(set))
	for k, r := range set {
		scale, shift := v.Scale, v.Shift
		if scale < 0 {
			r, scale, shift = negate(r), -scale, -shift
		}
		if r.Lo > -infinity {
			r.Lo = checked.CeilDiv(checked.Sub(r.Lo, shift), scale)
		}
		if r.Hi < infinity {
			r.Hi = checked.FloorDiv(checked.Sub(r.Hi, shift), scale)
		}
		ranges[k] = r
	}
	return intset.FromRanges(ranges)
}

// image returns the values that a node takes, or more, while its operands are in their domains.
func (n *Node) image(of domains) intset.Set {
	switch n.Op {
	case Sum:
		var total intset.Range
		for _, term := range n.Args {
			total = addSpans(total, term.span(hull(of(term.Node.Value()))))
		}
		return intset.Set{total}
	case In:
		operand := of(n.Args[0])
		return intset.Interval(truth(operand.Within(n.Set)), truth(!operand.Intersect(n.Set).Empty()))
	case Element:
		var ranges []intset.Range
		for k := range n.indices(of).Values() {
			ranges = append(ranges, of(n.Args[k+1])...)
		}
		return intset.FromRanges(ranges)
	case Choice:
		var open []int64
		for k, value := range n.Set.List() {
			if of(n.Args[k]).Contains(1) {
				open = append(open, value)
			}
		}
		return intset.Of(open...)
	default:
		var results []int64
		if n.enumerate(of, mostListed, func(_, _, result int64) { results = append(results, result) }) {
			return intset.Of(results...)
		}
		return intset.Set{n.bounds(hull(of(n.Args[0])), hull(of(n.Args[len(n.Args)-1])))}
	}
}

func (n *Node) indices(of domains) intset.Set {
	return of(n.Args[0]).Intersect(intset.Interval(0, int64(len(n.Args))-2))
}

// enumerate visits the values of the nodes under an arithmetic node's first and last operand, with its
// result, wherever that is defined. It reports false if they are too many or a result overflows.
func (n *Node) enumerate(of domains, most int64, visit func(x, y, result int64)) (done bool) {
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	under := func(v Value) intset.Set {
		if v.IsConst() {
			return intset.Of(0)
		}
		return of(v.Node.Value())
	}
	xs, ys := under(a), under(b)
	same := !a.IsConst() && !b.IsConst() && a.Node == b.Node
	if same {
		ys = intset.Of(0)
	}
	if xs.Size() > most || ys.Size() > most || xs.Size()*ys.Size() > most {
		return false
	}
	var overflow error
	defer checked.Catch(&overflow)
	for x := range xs.Values() {
		for y := range ys.Values() {
			if same {
				y = x
			}
			if result, defined := n.arithmetic(a.At(x), b.At(y)); defined {
				visit(x, y, result)
			}
		}
	}
	return true
}

// bounds is the image of an arithmetic node over intervals.
func (n *Node) bounds(a, b intset.Range) intset.Range {
	switch n.Op {
	case Times:
		if n.Args[0] == n.Args[1] {
			a, b = magnitudes(a), magnitudes(b)
		}
		return multiplySpans(a, b)
	case Abs:
		return magnitudes(a)
	case Max:
		return intset.Range{Lo: max(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)}
	case Min:
		return intset.Range{Lo: min(a.Lo, b.Lo), Hi: min(a.Hi, b.Hi)}
	case Div:
		largest := magnitudes(a).Hi
		if largest < infinity {
			largest /= max(magnitudes(b).Lo, 1)
		}
		signs := multiplySpans(a, b)
		return signed(largest, signs.Lo < 0, signs.Hi > 0)
	case Mod:
		largest := magnitudes(b).Hi
		if largest < infinity {
			largest = max(largest-1, 0)
		}
		return signed(min(magnitudes(a).Hi, largest), a.Lo < 0, a.Hi > 0)
	default:
		powers := signed(max(checked.SaturatedPow(magnitudes(a).Hi, max(b.Hi, 0)), 1), a.Lo < 0, true)
		return intset.Range{Lo: clamp(powers.Lo, n.Set), Hi: clamp(powers.Hi, n.Set)}
	}
}

func clamp(x int64, to intset.Set) int64 { return min(max(x, to.Min()), to.Max()) }

func signed(largest int64, negative, positive bool) intset.Range {
	return intset.Range{Lo: -largest * truth(negative), Hi: largest * truth(positive)}
}

func hull(set intset.Set) intset.Range { return intset.Range{Lo: set.Min(), Hi: set.Max()} }

func negate(r intset.Range) intset.Range { return intset.Range{Lo: -r.Hi, Hi: -r.Lo} }

func magnitudes(r intset.Range) intset.Range {
	return intset.Range{Lo: max(r.Lo, -r.Hi, 0), Hi: max(r.Hi, -r.Lo)}
}

// addSpans and multiplySpans widen a bound that overflows, so that they never lose a value.
func addSpans(a, b intset.Range) intset.Range {
	return intset.Range{Lo: addLower(a.Lo, b.Lo), Hi: -addLower(-a.Hi, -b.Hi)}
}

func addLower(a, b int64) int64 {
	switch sum, fits := checked.TryAdd(a, b); {
	case a == -infinity || b == -infinity || !fits && a < 0:
		return -infinity
	case !fits:
		return infinity - 1
	default:
		return min(sum, infinity-1)
	}
}

func multiplySpans(a, b intset.Range) intset.Range {
	p, q, r, s := checked.SaturatedMul(a.Lo, b.Lo), checked.SaturatedMul(a.Lo, b.Hi), checked.SaturatedMul(a.Hi, b.Lo), checked.SaturatedMul(a.Hi, b.Hi)
	return intset.Range{Lo: min(p, q, r, s, infinity-1), Hi: max(p, q, r, s, 1-infinity)}
}
