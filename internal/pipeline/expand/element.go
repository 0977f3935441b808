package expand

import "quboscope/internal/pipeline/qip"

var elements = family{
	"array_int_element": {why: whyLookUp, apply: func(e *expander, a args) { e.element(a, e.lookUp) }},
	"array_bool_element": {
		why:   whyLookUp + " If the index can reach only equal entries, the result is simply that value.",
		apply: arrayBoolElement,
	},
	"array_var_int_element": {why: whyPick, apply: func(e *expander, a args) { e.element(a, e.pick) }},
	"array_var_bool_element": {
		why: whyPick,
		apply: func(e *expander, a args) {
			if e.reachable(a) != nil {
				e.pick(a)
			}
		},
	},
}

const (
	whyLookUp = "The index is encoded one-hot, as shown below. Weighting each of its bits by the entry at that place makes the look-up a plain sum."
	whyPick   = "The index is encoded one-hot, as shown below, and each entry is multiplied by its bit. " +
		"All those products but one are 0, so their sum is the chosen entry."
	rolePicked = "this entry when it is picked, and 0 otherwise"
)

// indices returns the indices of an array.
func indices(length int) interval { return qip.Span(1, int64(length)) }

// reachable restricts an element's index to its array, and returns the entries between the index's bounds.
func (e *expander) reachable(a args) []expr {
	i, entries := a.int(0), a.ints(1)
	if !e.restrict(i, indices(len(entries)).Set()) {
		return nil
	}
	return entries[e.min(i)-1 : e.max(i)]
}

func (e *expander) hull(xs []expr) interval {
	hull := qip.Nothing()
	for _, x := range xs {
		hull = hull.Hull(e.Range(x))
	}
	return hull
}

// element restricts the index and the result, and then writes the rows.
func (e *expander) element(a args, write func(args)) {
	if entries := e.reachable(a); entries != nil {
		e.restrict(a.int(2), e.hull(entries).Set())
		write(a)
	}
}

func (e *expander) lookUp(a args) {
	entries := a.ints(1)
	e.equal(a.int(2), e.oneHot(a.int(0)).weighted(func(j int64) int64 { return entries[j-1].Const }))
}

func (e *expander) pick(a args) {
	index, entries := e.oneHot(a.int(0)), a.ints(1)
	e.equal(a.int(2), qip.Sum(each(index.values, func(k int, j int64) expr {
		return e.product(indexed("z", j), rolePicked, e.Range(entries[j-1]).OrZero(), entries[j-1], index.bits[k])
	})...))
}

func arrayBoolElement(e *expander, a args) {
	entries := e.reachable(a)
	if entries == nil {
		return
	}
	if values := e.hull(entries); values.Lo == values.Hi {
		e.equal(a.int(2), entries[0])
	} else {
		e.lookUp(a)
	}
}
