package qip

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// Lowered is a program as bits and penalties. Its result lacks only Explain.
type Lowered struct {
	penalty.Result
	// RowPenalties give, by row, the penalties that hold it. A row that domains or encodings imply has none.
	RowPenalties [][]int
	// OwnPenalties give, for each variable of the model, the penalty that keeps its bits valid, if it has one.
	OwnPenalties map[Var]int
}

type lowerer struct {
	*Program
	out     *Lowered
	work    int // addends gathered so far
	builder *penalty.Builder
	forms   []qubo.Linear // by variable
	placed  []bool
	next    Var // all variables before it are placed
	// encodings hold the variables that stand for the model's.
	encodings []encode.Encoding
	// slacks counts those of the item that had one last.
	slacks      int
	slackOrigin flatzinc.Origin
}

// Lower encodes each variable, gives each inequality slack, multiplies out each product over shared
// product bits, and squares each row. A contradiction becomes a constant penalty, and no row is lowered then.
func (p *Program) Lower() *Lowered {
	l := &lowerer{
		Program: p, builder: penalty.NewBuilder(p.guard),
		out:   &Lowered{RowPenalties: make([][]int, len(p.Rows)), OwnPenalties: map[Var]int{}},
		forms: make([]qubo.Linear, len(p.Variables)), placed: make([]bool, len(p.Variables)),
	}
	l.makeRoom()
	l.placeModel()
	if p.Contradiction != nil {
		p.guard.At(p.Contradiction.Origin)
		l.builder.Square("", qubo.Constant(1))
	} else {
		for i := range p.Rows {
			l.lowerRow(i)
		}
		l.placeThrough(Var(len(p.Variables) - 1))
	}
	l.finish()
	return l.out
}

// makeRoom sizes the layout's long lists, whose growing by steps would be a third of the work.
func (l *lowerer) makeRoom() {
	registers := len(l.Variables)
	for i := range l.Rows {
		if l.Rows[i].Relation == LessEqual {
			registers++
		}
	}
	layout := l.builder.Layout
	layout.Registers, layout.Penalties = slices.Grow(layout.Registers, registers), slices.Grow(layout.Penalties, len(l.Rows))
}

func (l *lowerer) placeModel() {
	l.out.Readings = make([]penalty.Reading, len(l.Holders))
	for id, holder := range l.Holders {
		variable, reading := &l.guard.Model.Variables[id], &l.out.Readings[id]
		first, count := len(l.builder.Layout.Registers), len(holder.Members)
		if variable.Type == flatzinc.Set {
			reading.Domain = holder.members(func(v Var) bool { return l.bounds(v).Hi == 1 })
		} else {
			reading.Domain, count = l.Variables[holder.First].Domain.Intersect(variable.Domain), 1
		}
		for range count {
			l.encodings = append(l.encodings, l.place(l.next, penalty.RoleVariable))
			l.next++
		}
		for register := first; register < len(l.builder.Layout.Registers); register++ {
			reading.Registers = append(reading.Registers, register)
		}
	}
}

func (h Holder) members(holds func(bit Var) bool) intset.Set {
	var members []int64
	for k, member := range h.Members {
		if holds(h.First + Var(k)) {
			members = append(members, member)
		}
	}
	return intset.Of(members...)
}

// place gives a variable its bits. Those of a one-hot variable are the very bits that its rule brought in.
func (l *lowerer) place(v Var, role penalty.Role) encode.Encoding {
	variable := &l.Variables[v]
	l.admitOneHot(variable)
	l.guard.At(variable.Origin)
	validity := len(l.builder.Layout.Penalties)
	encoding := l.builder.Register(penalty.Spec{
		Name: variable.Name, Role: role, Var: variable.Source, Kind: variable.Encoding,
		Domain: variable.Domain, Follows: l.rule(variable.Follows),
	})
	l.forms[v], l.placed[v] = encoding.Value, true
	if len(l.builder.Layout.Penalties) > validity {
		l.out.OwnPenalties[v] = validity
	}
	if oneHot := variable.OneHot; oneHot != nil {
		for k, value := range oneHot.Values {
			bit := oneHot.First + Var(k)
			l.placed[bit] = true
			if at, found := slices.BinarySearch(encoding.Values, value); found {
				l.forms[bit] = encoding.Indicator(at)
			}
		}
		if _, found := l.out.OwnPenalties[v]; found {
			l.out.RowPenalties[oneHot.SumRow] = []int{validity}
		}
	}
	return encoding
}

// admitOneHot blames a one-hot encoding that can never fit on the rule that asks for it, since no option can change it.
func (l *lowerer) admitOneHot(variable *Variable) {
	if variable.OneHot == nil || l.Rows[variable.OneHot.SumRow].Origin == variable.Origin {
		return
	}
	if values := variable.Domain.Size(); values*(values+1)/2 > int64(l.guard.Limits.Terms) {
		l.guard.At(l.Rows[variable.OneHot.SumRow].Origin)
		l.guard.Refuse(fault.TooLarge, "gives %s a bit for each of %d values, which takes %d terms, and the limit is %d; %s",
			variable.Name, values, values*(values+1)/2, l.guard.Limits.Terms, shrinkAdvice)
	}
}

func (l *lowerer) placeThrough(last Var) {
	for ; l.next <= last; l.next++ {
		if !l.placed[l.next] {
			l.place(l.next, penalty.RoleAuxiliary)
		}
	}
}

func (l *lowerer) rule(follows *Follows) *penalty.Rule {
	if follows == nil {
		return nil
	}
	rule := &penalty.Rule{Inputs: make([]qubo.Linear, len(follows.Inputs)), Best: follows.Best}
	for k, input := range follows.Inputs {
		rule.Inputs[k] = l.form(input)
	}
	return rule
}

func (l *lowerer) form(e Expr) qubo.Linear {
	if v, isVar := e.Var(); isVar {
		return l.forms[v]
	}
	var total qubo.Total
	total.Add(1, qubo.Constant(e.Const))
	for _, t := range e.Terms {
		l.spend(len(l.forms[t.Var].Terms))
		total.Add(t.Coef, l.forms[t.Var])
	}
	return total.Linear()
}

// spend bounds the work on addends that cancel, which the limit on terms would never see.
func (l *lowerer) spend(addends int) {
	if l.work += addends; l.work > 2*l.guard.Limits.Terms {
		l.guard.Refuse(fault.TooLarge, "takes the rows past %d bits in all, counted at each use; %s", 2*l.guard.Limits.Terms, shrinkAdvice)
	}
}

// lowerRow first places the auxiliary variables that the row needs, so that a constraint's bits stand together.
func (l *lowerer) lowerRow(position int) {
	row := &l.Rows[position]
	for v := range row.variables {
		l.placeThrough(v)
	}
	if l.out.RowPenalties[position] != nil {
		return
	}
	l.guard.At(row.Origin)
	first := len(l.builder.Layout.Penalties)
	var mustBeZero qubo.Linear
	switch row.Relation {
	case Equal:
		mustBeZero = l.form(row.form)
	case LessEqual:
		mustBeZero = l.withSlack(row)
	case Product:
		mustBeZero = l.form(row.Left).Plus(-1, l.multiply(l.form(row.Right), l.form(row.Factor)))
	}
	if len(mustBeZero.Terms) > 0 || mustBeZero.Const != 0 {
		l.out.RowPenalties[position] = []int{l.builder.Square("", mustBeZero)}
		for product := first; product < len(l.builder.Layout.Penalties)-1; product++ {
			l.out.RowPenalties[position] = append(l.out.RowPenalties[position], product)
		}
	}
}

// withSlack turns form ≤ 0 into form + slack = 0. An inequality that the domains imply becomes 0 = 0.
func (l *lowerer) withSlack(row *Row) qubo.Linear {
	reach := l.Range(row.form)
	if reach.Hi <= 0 {
		return qubo.Linear{}
	}
	form := l.form(row.form)
	slack := l.builder.Register(penalty.Spec{
		Name: l.slackName(row.Origin), Role: penalty.RoleSlack, Var: flatzinc.NoVar, Kind: encode.Binary,
		Domain:  intset.Interval(0, max(0, -reach.Lo)),
		Follows: &penalty.Rule{Inputs: []qubo.Linear{form}, Best: func(in []int64) int64 { return -in[0] }},
	})
	return form.Plus(1, slack.Value)
}

func (l *lowerer) slackName(origin flatzinc.Origin) string {
	if origin != l.slackOrigin {
		l.slackOrigin, l.slacks = origin, 0
	}
	l.slacks++
	return Name("slack", l.slacks, origin)
}

// multiply returns x · y as a linear form, with a product bit for each pair of their bits.
func (l *lowerer) multiply(x, y qubo.Linear) qubo.Linear {
	l.spend(len(x.Terms) + len(y.Terms) + len(x.Terms)*len(y.Terms))
	var total qubo.Total
	total.Add(y.Const, x)
	total.Add(x.Const, qubo.Linear{Terms: y.Terms})
	// A row of so many product bits could never be squared, so none of them is made.
	if pairs := len(x.Terms) * len(y.Terms); pairs > l.guard.Limits.Bits/8 {
		l.guard.Refuse(fault.TooLarge, "multiplies %d bits by %d, which needs too many product bits; %s", len(x.Terms), len(y.Terms), shrinkAdvice)
	}
	for _, a := range x.Terms {
		for _, b := range y.Terms {
			total.Add(checked.Mul(a.Coef, b.Coef), l.and(a.Bit, b.Bit))
		}
	}
	return total.Linear()
}

func (l *lowerer) and(a, b qubo.Bit) qubo.Linear {
	layout := l.builder.Layout
	register := layout.Bits[a].Register
	switch {
	case a == b:
		return qubo.Single(a)
	case register == layout.Bits[b].Register && layout.Registers[register].Kind == encode.OneHot:
		return qubo.Linear{}
	default:
		return l.builder.And(qubo.Single(min(a, b)), qubo.Single(max(a, b)))
	}
}

func (l *lowerer) finish() {
	l.guard.At(flatzinc.ObjectiveOrigin)
	cost := l.Objective()
	if l.guard.Model.Sense == flatzinc.Maximize {
		cost = cost.Times(-1)
	}
	var objective qubo.Quadratic
	objective.AddLinear(1, l.form(cost))
	l.builder.Reserve(len(objective.Terms))
	reach := l.Range(cost)
	l.out.Layout = l.builder.Finish(objective.Layer(), reach.Lo, reach.Hi)
	l.out.Rows, l.out.Auxiliaries = len(l.Rows), len(l.Variables)-len(l.encodings)
	l.out.Contradiction = l.Contradiction
	l.out.Read = reader(l.guard.Model, l.Holders, l.encodings)
}

func reader(model *flatzinc.Model, holders []Holder, encodings []encode.Encoding) func(qubo.State) flatzinc.Assignment {
	return func(x qubo.State) flatzinc.Assignment {
		values := make(flatzinc.Assignment, len(holders))
		for id, holder := range holders {
			if value := &values[id]; model.Variables[id].Type == flatzinc.Set {
				value.Known, value.Set = true, holder.members(func(v Var) bool { return encodings[v].Value.Value(x) == 1 })
			} else if number, valid := encodings[holder.First].Read(x); valid {
				value.Known, value.Int = true, number
			}
		}
		return values
	}
}
