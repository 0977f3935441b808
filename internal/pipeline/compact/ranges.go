package compact

import (
	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// reduced divides a value by the gcd of its coefficients. The view leads from the result back to the value.
func (v value) reduced() (value, expr.Value) {
	view := expr.Value{Scale: 0, Shift: v.form.Const}
	for _, t := range v.form.Terms {
		view.Scale = checked.GCD(view.Scale, t.Coef)
	}
	if view.Scale <= 1 {
		return v, expr.Value{Scale: 1}
	}
	form := qubo.Linear{Terms: make([]qubo.Addend, len(v.form.Terms))}
	for k, t := range v.form.Terms {
		form.Terms[k] = qubo.Addend{Bit: t.Bit, Coef: t.Coef / view.Scale}
	}
	lo, hi := form.Range()
	return over(form, lo, hi).bounded(view.Preimage(v.sure), view.Preimage(v.needed)), view
}

// within writes the penalty that keeps a value in a set.
func (l *lowering) within(v value, set intset.Set, row formula) {
	v, view := v.reduced()
	set = view.Preimage(set)
	broken, wanted := v.sure.Minus(set), v.needed.Intersect(set)
	if wanted.Empty() {
		l.Contradict("cannot hold: " + row().String() + " is out of reach")
	}
	if broken.Empty() || wanted.Empty() {
		return
	}
	stretches := bridge(wanted, broken)
	outer := intset.Range{Lo: stretches.Min(), Hi: stretches.Max()}
	switch stride := strideOf(wanted); {
	case len(stretches) == 1:
		l.note(l.inRange(v, outer, broken), row)
	case stride > 1:
		count := l.slack(v.form.Shift(-outer.Lo), stride, wanted.Size()-1)
		l.holdAtZero(v.form.Shift(-outer.Lo).Plus(-stride, count))
		l.note(strided, row)
	case wanted.Size() <= int64(len(stretches)-1)*width(v.needed):
		spec := l.slackSpec(wanted, v.form, identity)
		spec.Kind = encode.OneHot
		l.holdAtZero(v.form.Plus(-1, l.builder.Register(spec).Value))
		l.note(selected, row)
	default:
		// Each gap leaves the outer ends open, so those may need a range of their own.
		if !broken.Within(intset.Set{outer}) {
			l.inRange(v, outer, broken.Minus(intset.Set{outer}))
		}
		for k := 1; k < len(stretches); k++ {
			l.side(v.form, intset.Range{Lo: outer.Lo, Hi: stretches[k-1].Hi}, intset.Range{Lo: stretches[k].Lo, Hi: outer.Hi}, l.slackName())
		}
		l.note(gapped, row)
	}
}

// bridge closes those gaps of a set that hold nothing forbidden.
func bridge(set, forbidden intset.Set) intset.Set {
	var bridged intset.Set
	for _, r := range set {
		for len(forbidden) > 0 && len(bridged) > 0 && forbidden[0].Hi <= bridged.Max() {
			forbidden = forbidden[1:]
		}
		if len(bridged) > 0 && (len(forbidden) == 0 || forbidden[0].Lo >= r.Lo) {
			bridged[len(bridged)-1].Hi = r.Hi
		} else {
			bridged = append(bridged, r)
		}
	}
	return bridged
}

// strideOf returns the even distance between a set's members, or 0 if there is none.
func strideOf(set intset.Set) int64 {
	if len(set) < 2 || int64(len(set)) != set.Size() {
		return 0
	}
	stride := checked.Sub(set[1].Lo, set[0].Lo)
	for k := 2; k < len(set); k++ {
		if set[k].Lo-set[k-1].Lo != stride {
			return 0
		}
	}
	return stride
}

// inRange keeps a value in a range, which it may widen by a value that is not forbidden.
func (l *lowering) inRange(v value, r intset.Range, forbidden intset.Set) reason {
	span := checked.Sub(r.Hi, r.Lo)
	if span == 0 {
		l.holdAtZero(v.form.Shift(-r.Lo))
		return squared
	}
	if span > 1 && (forbidden.Min() > r.Hi && l.switchedOff(v.form, r.Hi) || forbidden.Max() < r.Lo && l.switchedOff(v.form.Times(-1), -r.Lo)) {
		return switched
	}
	if span%2 == 0 && !forbidden.Contains(r.Lo-1) {
		r.Lo, span = r.Lo-1, span+1
	} else if span%2 == 0 && !forbidden.Contains(r.Hi+1) {
		span++
	}
	above := v.form.Shift(-r.Lo)
	if span%2 == 0 {
		l.holdAtZero(above.Plus(-1, l.slack(above, 1, span)))
		return slackened
	}
	l.holdAtZeroOrOne(above.Plus(-2, l.slack(above, 2, span/2)))
	if span == 1 {
		return twoValued
	}
	return halved
}

// switchedOff writes form ≤ limit as a product, if one bit decides between "always" and "all else at its least".
func (l *lowering) switchedOff(form qubo.Linear, limit int64) bool {
	lo, hi := form.Range()
	for _, t := range form.Terms {
		if size := checked.Abs(t.Coef); hi-size > limit || lo+size != limit {
			continue
		}
		on := qubo.Single(t.Bit)
		if t.Coef < 0 {
			on = on.Times(-1).Shift(1)
		}
		var layer qubo.Quadratic
		layer.AddProduct(1, on, form.Shift(-lo).Plus(-checked.Abs(t.Coef), on))
		l.builder.Reserve(len(layer.Terms))
		l.builder.Terms("", layer.Layer())
		return true
	}
	return false
}

// side returns a bit that is 0 where a form is in one range and 1 where it is in a higher one. Between them there is
// a penalty. The shorter range is lengthened outwards, so that both share one slack.
func (l *lowering) side(form qubo.Linear, low, high intset.Range, name penalty.Spec) qubo.Linear {
	steps := max(checked.Sub(low.Hi, low.Lo), checked.Sub(high.Hi, high.Lo)) / 2
	start := checked.Sub(low.Hi, checked.Add(2*steps, 1))
	middle := low.Hi + checked.Sub(high.Lo, low.Hi)/2
	name.Kind, name.Domain = encode.Binary, intset.Interval(0, 1)
	name.Follows = follows(form, func(x int64) int64 { return max(min(x, middle+1), middle) - middle })
	bit := l.builder.Register(name).Value
	above := form.Shift(-start).Plus(-checked.Sub(high.Lo, start), bit)
	l.holdAtZeroOrOne(above.Plus(-2, l.slack(above, 2, steps)))
	return bit
}

// atLeast returns the value that is 1 where v ≥ limit.
func (l *lowering) atLeast(v value, limit int64, name penalty.Spec) value {
	v, view := v.reduced()
	limit = view.Preimage(expr.AtLeast(limit)).Min()
	low, high := v.needed.Intersect(expr.AtMost(limit-1)), v.needed.Intersect(expr.AtLeast(limit))
	switch {
	case v.sure.Min() >= limit:
		return constant(1)
	case v.sure.Max() < limit:
		return constant(0)
	case v.sure.Min()+1 == v.sure.Max():
		return v.scaled(1, -v.sure.Min())
	case low.Empty():
		low = intset.Of(limit - 1)
	case high.Empty():
		high = intset.Of(limit)
	}
	return over(l.side(v.form, intset.Range{Lo: low.Min(), Hi: low.Max()}, intset.Range{Lo: high.Min(), Hi: high.Max()}, name), 0, 1)
}

// slack returns a new integer in 0..most whose best value is form ÷ unit.
func (l *lowering) slack(form qubo.Linear, unit, most int64) qubo.Linear {
	return l.builder.Register(l.slackSpec(intset.Interval(0, most), form, func(x int64) int64 { return x / unit })).Value
}

func (l *lowering) slackSpec(domain intset.Set, input qubo.Linear, best func(int64) int64) penalty.Spec {
	spec := l.slackName()
	spec.Kind, spec.Domain, spec.Follows = encode.Binary, domain, follows(input, best)
	return spec
}

func (l *lowering) slackName() penalty.Spec {
	return penalty.Spec{Name: l.numbered("slack"), Role: penalty.RoleSlack, Var: flatzinc.NoVar}
}

func follows(input qubo.Linear, best func(int64) int64) *penalty.Rule {
	return &penalty.Rule{Inputs: []qubo.Linear{input}, Best: func(in []int64) int64 { return best(in[0]) }}
}

func identity(x int64) int64 { return x }
