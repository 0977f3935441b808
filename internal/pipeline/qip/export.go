package qip

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"quboscope/internal/pipeline/flatzinc"
)

// FlatZinc writes the program with int_lin_eq, int_lin_le and int_times over integer intervals.
// Outputs keep their names. An output set s becomes a 0..1 variable s_has_V for each possible member V.
func (p *Program) FlatZinc() []byte {
	x := &exporter{Program: p, model: p.guard.Model, taken: map[string]bool{}}
	x.names, x.shown = make([]string, len(p.Variables)), make([]bool, len(p.Variables))
	x.text.WriteString("% A finite-domain quadratic integer program. Booleans are 0..1.\n")
	x.nameOutputs()
	x.writeVariables()
	x.writeArrays()
	x.writeRows()
	x.writeSolve()
	return x.text.Bytes()
}

type exporter struct {
	*Program
	model *flatzinc.Model
	text  bytes.Buffer
	names []string
	shown []bool
	taken map[string]bool
	// copies are the scalar outputs that are not a variable of their own.
	copies    []namedExpr
	arrays    map[string]string // the identifier of each output array
	objective string
}

type namedExpr struct {
	name string
	Expr
}

var (
	identifier = regexp.MustCompile(`^_*[A-Za-z][A-Za-z0-9_]*$`)
	foreign    = regexp.MustCompile(`[^A-Za-z0-9_]+`)
	keyword    = regexp.MustCompile(`^(annotation|any|array|bool|case|constraint|default|else|elseif|endif|enum|false|float|function|if|` +
		`include|int|let|maximize|minimize|of|output|par|predicate|record|satisfy|set|show|show_cond|solve|string|test|then|true|tuple|` +
		`type|var|variant_record|where)$`)
)

// claim returns an unused identifier, which is the name itself where it can be.
func (x *exporter) claim(name string) string {
	if !identifier.MatchString(name) || keyword.MatchString(name) {
		name = "v_" + strings.Trim(foreign.ReplaceAllString(strings.ReplaceAll(name, "-", "minus"), "_"), "_")
	}
	unused := name
	for k := len(x.taken); x.taken[unused]; k++ {
		unused = name + "_" + strconv.Itoa(k)
	}
	x.taken[unused] = true
	return unused
}

// nameOutputs goes first, so that no generated name can take an output's.
func (x *exporter) nameOutputs() {
	x.arrays = map[string]string{}
	for _, output := range x.model.Outputs {
		switch {
		case output.Type == flatzinc.Set:
		case output.Dims == nil:
			x.show(output.Name, x.Integer(output.Items[0]))
		default:
			x.arrays[output.Name] = x.claim(output.Name)
		}
	}
	for _, output := range x.model.Outputs {
		for k, item := range output.Items {
			if output.Type != flatzinc.Set || !item.IsVar() {
				continue
			}
			prefix, holder := output.Name, x.Holders[item.Var]
			if output.Dims != nil {
				prefix += "_" + strconv.Itoa(k+1)
			}
			for m, member := range holder.Members {
				x.show(prefix+"_has_"+strings.Replace(strconv.FormatInt(member, 10), "-", "minus", 1), (holder.First + Var(m)).Expr())
			}
		}
	}
}

func (x *exporter) show(name string, value Expr) {
	if v, isVar := value.Var(); isVar && !x.shown[v] {
		x.names[v], x.shown[v] = x.claim(name), true
	} else {
		x.copies = append(x.copies, namedExpr{x.claim(name), value})
	}
}

func (x *exporter) writeVariables() {
	for id, holder := range x.Holders {
		if variable := &x.model.Variables[id]; variable.Type != flatzinc.Set && !x.shown[holder.First] {
			x.names[holder.First] = x.claim(variable.Name)
		}
	}
	for v := range x.Variables {
		annotation := ""
		if x.shown[v] {
			annotation = " :: output_var"
		} else if x.names[v] == "" {
			x.names[v], annotation = x.claim(x.Variables[v].Name), " :: var_is_introduced"
		}
		x.declare(x.bounds(Var(v)), x.names[v]+annotation)
	}
	for _, copied := range x.copies {
		x.declare(x.Range(copied.Expr), copied.name+" :: output_var = "+x.atom(copied.Expr))
	}
	if objective := x.Objective(); x.model.Sense != flatzinc.Satisfy {
		if x.objective = x.atom(objective); len(objective.Terms) == 0 {
			x.objective = x.claim("objective")
			x.declare(x.Range(objective), x.objective)
		}
	}
}

func (x *exporter) declare(domain Interval, rest string) {
	fmt.Fprintf(&x.text, "var %d..%d: %s;\n", domain.Lo, domain.Hi, rest)
}

func (x *exporter) writeArrays() {
	for _, output := range x.model.Outputs {
		name, found := x.arrays[output.Name]
		if !found {
			continue
		}
		dims := list(len(output.Dims), func(k int) string { return fmt.Sprintf("%d..%d", output.Dims[k].Lo, output.Dims[k].Hi) })
		items := list(len(output.Items), func(k int) string { return x.atom(x.Integer(output.Items[k])) })
		fmt.Fprintf(&x.text, "array [1..%d] of var int: %s :: output_array(%s) = %s;\n", len(output.Items), name, dims, items)
	}
}

func (x *exporter) writeRows() {
	for i := range x.Rows {
		row := &x.Rows[i]
		if i == 0 || row.Origin != x.Rows[i-1].Origin {
			x.guard.At(row.Origin)
			x.comment(x.model.Describe(row.Origin))
		}
		if row.Relation == Product {
			fmt.Fprintf(&x.text, "constraint int_times(%s,%s,%s);\n", x.atom(row.Right), x.atom(row.Factor), x.atom(row.Left))
		} else {
			x.writeLinear(row.Relation, row.form)
		}
	}
	if x.Contradiction != nil {
		x.comment("There is no solution: " + x.model.Describe(x.Contradiction.Origin) + " " + x.Contradiction.Reason)
		x.writeLinear(LessEqual, Const(1))
	}
}

// comment keeps a name with a line break in it, which JSON allows, from ending the comment.
func (x *exporter) comment(text string) {
	x.text.WriteString("% " + strings.Join(strings.Fields(text), " ") + "\n")
}

func (x *exporter) writeLinear(relation Relation, form Expr) {
	builtin := "int_lin_le"
	if relation == Equal {
		builtin = "int_lin_eq"
	}
	coefs := list(len(form.Terms), func(k int) string { return strconv.FormatInt(form.Terms[k].Coef, 10) })
	names := list(len(form.Terms), func(k int) string { return x.names[form.Terms[k].Var] })
	fmt.Fprintf(&x.text, "constraint %s(%s,%s,%d);\n", builtin, coefs, names, -form.Const)
}

func (x *exporter) writeSolve() {
	fmt.Fprintf(&x.text, "solve %s;\n", strings.TrimSpace(string(x.model.Sense)+" "+x.objective))
}

func (x *exporter) atom(e Expr) string {
	if v, isVar := e.Var(); isVar {
		return x.names[v]
	}
	return strconv.FormatInt(e.Const, 10)
}

func list(count int, item func(k int) string) string {
	items := make([]string, count)
	for k := range items {
		items[k] = item(k)
	}
	return "[" + strings.Join(items, ",") + "]"
}
