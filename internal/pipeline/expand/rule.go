package expand

import (
	"maps"

	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/qip"
)

type (
	expr     = qip.Expr
	interval = qip.Interval
)

// rule turns one builtin into rows, and says why that works.
type rule struct {
	title      string // for a rule that is no builtin
	why        string // {a} marks a letter that stands for an argument
	letters    string // the arguments' letters, where they are not the names of the parameters
	beyond     bool   // the rule is ours, not the paper's
	correction *explain.Correction
	apply      func(e *expander, a args)
}

// family holds rules by the name of their builtin. The two-argument bool_xor is "bool_xor/2".
type family map[builtin]*rule

type builtin string

func builtinOf(signature *flatzinc.Signature) builtin {
	if signature.Name == "bool_xor" && signature.Mode == flatzinc.Plain {
		return "bool_xor/2"
	}
	return builtin(signature.Name)
}

var signatures = func() map[builtin]*flatzinc.Signature {
	byName := map[builtin]*flatzinc.Signature{}
	for _, signature := range flatzinc.Signatures() {
		byName[builtinOf(signature)] = signature
	}
	return byName
}()

var rules = func() family {
	all := family{}
	for _, f := range []family{
		comparisons, linears, arithmetic, division, powers, extrema, elements, booleans, membership, sets, setOrder, globals, implications(),
	} {
		maps.Copy(all, f)
	}
	return all
}()

// implications gives every half-reified builtin its rule.
func implications() family {
	all := family{}
	for name, signature := range signatures {
		if signature.Mode != flatzinc.Implied {
			continue
		}
		reified := builtin(signature.Relation + "_reif")
		if signatures[reified] == nil {
			reified = builtin(signature.Relation)
		}
		all[name] = &rule{
			beyond: true,
			why: "A new bit t says whether the relation holds, by the rule of " + string(reified) + ". " +
				"Then {r} ≤ t lets r be true only when t is, and leaves r free to be false.",
			apply: func(e *expander, a args) {
				last := len(a) - 1
				t := e.bit("t", "1 when the relation holds", nil)
				e.call(reified, append(a[:last:last], t)...)
				e.atMost(a.int(last), t)
			},
		}
	}
	return all
}

// About is what can be said of a builtin's rule without applying it.
type About struct {
	Beyond     bool // the rule is ours, not the paper's
	Correction *explain.Correction
}

// Describe tells about the rule of a builtin.
func Describe(signature *flatzinc.Signature) About {
	r := rules[builtinOf(signature)]
	return About{r.beyond, r.correction}
}

// args holds a call's arguments. Each is an expr, a set, or a slice of either.
type args []any

func (a args) int(k int) expr    { return as[expr](a[k]) }
func (a args) ints(k int) []expr { return as[[]expr](a[k]) }
func (a args) set(k int) set     { return as[set](a[k]) }
func (a args) sets(k int) []set  { return as[[]set](a[k]) }

func (a args) two() (x, y expr)      { return a.int(0), a.int(1) }
func (a args) three() (x, y, z expr) { return a.int(0), a.int(1), a.int(2) }

func as[T any](argument any) T {
	typed, ok := argument.(T)
	if !ok {
		panic("expand: a rule reads an argument as a type that its signature does not give")
	}
	return typed
}

// arrayKey identifies an array that several constraints share.
type arrayKey struct {
	first *flatzinc.Atom
	count int
	kind  flatzinc.Type
}

func (e *expander) arguments(constraint *flatzinc.Constraint) args {
	a := make(args, len(constraint.Args))
	for k, arg := range constraint.Args {
		switch param := constraint.Params[k]; {
		case param.Array && param.Type == flatzinc.Set:
			a[k] = array(e, arg.Items, param.Type, e.setOf)
		case param.Array:
			a[k] = array(e, arg.Items, param.Type, e.Integer)
		case param.Type == flatzinc.Set:
			a[k] = e.setOf(arg.Atom)
		default:
			a[k] = e.Integer(arg.Atom)
		}
	}
	return a
}

// array converts a long array only once, however many constraints name it.
func array[T any](e *expander, items []flatzinc.Atom, kind flatzinc.Type, convert func(flatzinc.Atom) T) []T {
	const long = 16
	convertAll := func() []T { return each(items, func(_ int, item flatzinc.Atom) T { return convert(item) }) }
	if len(items) < long {
		return convertAll()
	}
	key := arrayKey{&items[0], len(items), kind}
	if e.arrays[key] == nil {
		e.arrays[key] = convertAll()
	}
	return as[[]T](e.arrays[key])
}

func each[From, To any](items []From, convert func(k int, item From) To) []To {
	converted := make([]To, len(items))
	for k, item := range items {
		converted[k] = convert(k, item)
	}
	return converted
}
