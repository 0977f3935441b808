package flatzinc

import (
	"fmt"
	"strconv"
	"strings"

	"quboscope/internal/pipeline/intset"
)

// String returns the type's name in FlatZinc.
func (t Type) String() string { return [...]string{"int", "bool", "set of int"}[t] }

// String writes the signature as FlatZinc declares it: int_abs(var int: a, var int: b).
func (s *Signature) String() string {
	params := make([]string, len(s.Params))
	for i, param := range s.Params {
		params[i] = param.Type.String() + ": " + param.Name
		if !param.Constant {
			params[i] = "var " + params[i]
		}
		if param.Array {
			params[i] = "array [int] of " + params[i]
		}
	}
	return s.Name + "(" + strings.Join(params, ", ") + ")"
}

// Format writes a value as a FlatZinc literal, or as _ if it is unknown.
func (v Value) Format(typ Type) string {
	switch {
	case !v.Known:
		return "_"
	case typ == Bool:
		return strconv.FormatBool(v.Int != 0)
	case typ == Int:
		return strconv.FormatInt(v.Int, 10)
	}
	return formatSet(v.Set)
}

func formatSet(set intset.Set) string {
	const mostListed = 1 << 16
	var parts []string
	if len(set) == 1 && !set.Fixed() || set.Size() > mostListed {
		for _, r := range set {
			parts = append(parts, formatRange(r))
		}
		return strings.Join(parts, " union ")
	}
	for member := range set.Values() {
		parts = append(parts, strconv.FormatInt(member, 10))
	}
	return "{" + strings.Join(parts, ",") + "}"
}

func formatRange(r intset.Range) string {
	return strings.ReplaceAll(fmt.Sprintf("%d..%d", r.Lo, r.Hi), strconv.FormatInt(intset.Infinity, 10), "infinity")
}

// Format writes the output's value: 3, or array1d(1..2,[4,9]).
func (o *Output) Format(values Assignment) string {
	members := make([]string, len(o.Items))
	for i, item := range o.Items {
		members[i] = values.Of(item).Format(o.Type)
	}
	if o.Dims == nil {
		return members[0]
	}
	ranges := make([]string, len(o.Dims))
	for i, indices := range o.Dims {
		ranges[i] = formatRange(indices)
	}
	return fmt.Sprintf("array%dd(%s,[%s])", len(o.Dims), strings.Join(ranges, ","), strings.Join(members, ","))
}

// FormatSolution writes the outputs as MiniZinc expects them of a solver, a line for each, without the closing dashes.
func (m *Model) FormatSolution(values Assignment) string {
	var text strings.Builder
	for i := range m.Outputs {
		fmt.Fprintf(&text, "%s = %s;\n", m.Outputs[i].Name, m.Outputs[i].Format(values))
	}
	return text.String()
}

// FormatAtom writes a variable's label or a constant, for a person.
func (m *Model) FormatAtom(atom Atom, typ Type) string {
	switch {
	case atom.IsVar():
		return m.Variables[atom.Var].Label
	case typ == Set:
		return atom.Set.String()
	}
	return Value{Known: true, Int: atom.Int}.Format(typ)
}

// FormatCall writes a constraint for a person, as int_lin_ne([1, -1], [q[1], q[2]], 0). A long array is cut short.
func (m *Model) FormatCall(id ConstraintID) string {
	const mostMembers = 24
	c := &m.Constraints[id]
	args := make([]string, len(c.Args))
	for i, param := range c.Params {
		if !param.Array {
			args[i] = m.FormatAtom(c.Args[i].Atom, param.Type)
			continue
		}
		items := c.Args[i].Items
		var members []string
		for _, item := range items[:min(len(items), mostMembers)] {
			members = append(members, m.FormatAtom(item, param.Type))
		}
		if len(items) > mostMembers {
			members = append(members, fmt.Sprintf("… %d more", len(items)-mostMembers))
		}
		args[i] = "[" + strings.Join(members, ", ") + "]"
	}
	return c.Name + "(" + strings.Join(args, ", ") + ")"
}
