package modeltest

import (
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"

	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// Instance returns a model that is one call of a builtin, over domains that are negative, mixed in sign,
// holed or single-valued, with constants and repeated variables. Every variable is an output. Most have a solution.
func Instance(signature *flatzinc.Signature, seed uint64) string {
	d := newDraft(seed, signature.Name, 12)
	d.constrain(signature, d.chance(85))
	return d.text(func() bool { return true })
}

// Random returns a small model that mixes builtins over shared variables, under any sense, with some variables
// that are no output. Most have a solution. It draws on the given builtins or, if none are given,
// on all of them and on the patterns that MiniZinc compiles common models to.
func Random(seed uint64, builtins ...*flatzinc.Signature) string {
	d := newDraft(seed, "", 65)
	satisfiable := d.chance(85)
	for range d.between(2, 4) {
		switch {
		case len(builtins) > 0:
			d.constrain(pick(d, builtins...), satisfiable)
		case d.chance(25):
			pick(d, patterns...)(d)
		default:
			d.constrain(d.anyBuiltin(), satisfiable)
		}
	}
	d.aim()
	return d.text(func() bool { return d.chance(70) })
}

// Builtin returns the signature of a name; for bool_xor, that of three arguments.
func Builtin(name string) *flatzinc.Signature {
	for _, signature := range slices.Backward(signatures) {
		if signature.Name == name {
			return signature
		}
	}
	panic("modeltest: no builtin is named " + name)
}

var signatures = flatzinc.Signatures()

func newDraft(seed uint64, stream string, reuse int) *draft {
	source := rand.NewPCG(seed, uint64(crc32.ChecksumIEEE([]byte(stream))))
	return &draft{Rand: rand.New(source), model: flatzinc.Model{Sense: flatzinc.Satisfy}, reuse: reuse}
}

// anyBuiltin draws those on sets less often, since they are a third of the table and rare in models.
func (d *draft) anyBuiltin() *flatzinc.Signature {
	for {
		if signature := pick(d, signatures...); !strings.Contains(signature.Name, "set_") || d.chance(35) {
			return signature
		}
	}
}

// constrain adds a call with random arguments. For one that must hold, it draws until the planted values satisfy it.
func (d *draft) constrain(signature *flatzinc.Signature, mustHold bool) {
	const tries = 400
	variables, lengths := len(d.planted), d.lengths(signature)
	for try := 1; ; try++ {
		c := flatzinc.Constraint{Signature: signature, Args: d.arguments(signature, lengths), Defines: flatzinc.NoVar}
		if !mustHold || try == tries || check.Holds(&c, d.planted) {
			if d.chance(30) { // true or not, as in MiniZinc's output
				c.Defines = c.Args[len(c.Args)-1].Var
			}
			d.model.Constraints = append(d.model.Constraints, c)
			return
		}
		d.model.Variables, d.planted = d.model.Variables[:variables], d.planted[:variables]
	}
}

// lengths returns, by position, lengths for a builtin's arrays that the parser accepts.
func (d *draft) lengths(signature *flatzinc.Signature) []int {
	n, m := pick(d, 0, 1, 2, 2, 2, 3, 3, 3, 3, 4), pick(d, 0, 1, 2, 2, 3)
	switch signature.Relation {
	case "array_int_maximum", "array_int_minimum":
		return []int{0, max(n, 1)}
	case "bool_clause", "fzn_global_cardinality":
		return []int{min(n, 3), m, m}
	case "fzn_table_int":
		return []int{max(m, 1), max(m, 1) * n}
	case "quboscope_inverse":
		return []int{m, 0, m}
	}
	return []int{n, n}
}

func (d *draft) arguments(signature *flatzinc.Signature, lengths []int) []flatzinc.Arg {
	if signature.Name == "quboscope_inverse" && d.chance(10) {
		return d.permutations(lengths[0])
	}
	args := make([]flatzinc.Arg, len(signature.Params))
	for i, param := range signature.Params {
		if !param.Array {
			args[i].Atom = d.atom(param)
			continue
		}
		args[i] = list()
		for range lengths[i] {
			args[i].Items = append(args[i].Items, d.atom(param))
		}
	}
	return args
}

// permutations returns the arguments of an inverse that holds, which chance alone would hardly draw.
func (d *draft) permutations(length int) []flatzinc.Arg {
	firstOfF, firstOfG := d.between(-1, 1), d.between(-1, 1)
	near := func(value int64) flatzinc.Atom {
		if d.chance(15) {
			return flatzinc.Constant(value)
		}
		x := d.variable(flatzinc.Int, d.subset(intset.Interval(value-2, value+2)).Union(intset.Of(value)))
		d.planted[x.Var].Int = value
		return x
	}
	f, g := make([]flatzinc.Atom, length), make([]flatzinc.Atom, length)
	for i, j := range d.Perm(length) {
		f[i], g[j] = near(firstOfG+int64(j)), near(firstOfF+int64(i))
	}
	return []flatzinc.Arg{list(f...), number(firstOfF), list(g...), number(firstOfG)}
}

// aim chooses the sense and the objective: a variable, a weighted sum or, seldom, a constant.
func (d *draft) aim() {
	d.model.Sense = pick(d, flatzinc.Satisfy, flatzinc.Minimize, flatzinc.Maximize)
	switch {
	case d.model.Sense == flatzinc.Satisfy || d.chance(3):
		d.model.Objective = d.constant(flatzinc.Int)
	case d.chance(40):
		d.model.Objective = d.existing(flatzinc.Int)
	default:
		d.model.Objective = d.weightedSum(d.summand(), d.summand())
	}
}

func (d *draft) summand() flatzinc.Atom {
	if d.chance(40) {
		return d.asInteger(d.existing(flatzinc.Bool))
	}
	return d.existing(flatzinc.Int)
}

// weightedSum defines a variable as MiniZinc does a linear expression, at times with a domain that cuts values off.
func (d *draft) weightedSum(terms ...flatzinc.Atom) flatzinc.Atom {
	offset := d.between(-3, 3)
	lo, hi, planted := offset, offset, offset
	var coefficients []flatzinc.Atom
	for _, term := range terms {
		a, domain := pick[int64](d, -3, -2, -1, 1, 2, 3, 5), d.model.Variables[term.Var].Domain
		coefficients = append(coefficients, flatzinc.Constant(a))
		lo, hi = lo+min(a*domain.Min(), a*domain.Max()), hi+max(a*domain.Min(), a*domain.Max())
		planted += a * d.planted[term.Var].Int
	}
	if d.chance(25) {
		lo, hi = d.between(lo, planted), d.between(planted, hi)
	}
	sum := d.variable(flatzinc.Int, intset.Interval(lo, hi))
	d.planted[sum.Var].Int = planted
	d.add("int_lin_eq", list(append(coefficients, flatzinc.Constant(-1))...), list(append(terms, sum)...), number(-offset))
	return sum
}

func list(items ...flatzinc.Atom) flatzinc.Arg {
	return flatzinc.Arg{Atom: flatzinc.Constant(0), Items: items}
}

func one(atom flatzinc.Atom) flatzinc.Arg { return flatzinc.Arg{Atom: atom} }

func number(value int64) flatzinc.Arg { return one(flatzinc.Constant(value)) }
