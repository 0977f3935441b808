package playground

import (
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// Field is what a person typed for one parameter.
type Field struct {
	flatzinc.Param
	Text string
}

// Fields reads a query, whose keys are the parameters' names. What it lacks comes from the builtin's example.
func (b *Builtin) Fields(query url.Values) []Field {
	fields := make([]Field, len(b.Params))
	for k, param := range b.Params {
		fields[k] = Field{param, b.example[k]}
		if query.Has(param.Name) {
			fields[k].Text = query.Get(param.Name)
		}
	}
	return fields
}

// Hint says what the field takes.
func (f Field) Hint() string {
	hints := map[flatzinc.Type][2]string{
		flatzinc.Int:  {"a domain: 1..4, {1, 5} or 3", "a whole number"},
		flatzinc.Bool: {"bool, true or false", "true or false"},
		flatzinc.Set:  {"a variable, set of 1..3, or a constant, {1, 3}", "a set, such as {1, 3}"},
	}[f.Type]
	hint := hints[0]
	if f.Constant {
		hint = hints[1]
	}
	if f.Array {
		return "a list, each " + hint
	}
	return hint
}

// FieldError is a field that cannot be read.
type FieldError struct{ Name, Message string }

func (e *FieldError) Error() string { return e.Message }

// The playground is for cases that a person can follow.
const (
	mostItems  = 24
	mostListed = 64 // members of a set with holes
)

var (
	// item matches up to the next comma that is outside braces.
	item     = regexp.MustCompile(`(?:\{[^}]*\}?|[^,{])+`)
	stretch  = regexp.MustCompile(`^\s*(-?\d{1,6})\s*(?:\.\.\s*(-?\d{1,6})\s*)?$`)
	tidyText = strings.NewReplacer("−", "-", "–", "-", "…", "..", "\u00a0", " ", "[", "", "]", "")
)

// Source writes the model of one call. Every variable is an output, and bears its parameter's name.
func (b *Builtin) Source(fields []Field) (string, error) {
	var declarations strings.Builder
	arguments := make([]string, len(fields))
	for k, field := range fields {
		items := item.FindAllString(strings.TrimSpace(tidyText.Replace(field.Text)), mostItems+1)
		if len(items) > mostItems {
			return "", &FieldError{field.Name, fmt.Sprintf("The list %s is too long for this page; keep to %d entries.", field.Name, mostItems)}
		}
		if !field.Array && len(items) != 1 {
			return "", field.unreadable(field.Text)
		}
		for n, text := range items {
			literal, variable, ok := field.read(strings.TrimSpace(text))
			if !ok {
				return "", field.unreadable(text)
			}
			if items[n] = literal; variable {
				items[n] = field.variableName(n)
				fmt.Fprintf(&declarations, "var %s: %s :: output_var;\n", literal, items[n])
			}
		}
		if arguments[k] = strings.Join(items, ", "); field.Array {
			arguments[k] = "[" + arguments[k] + "]"
		}
	}
	return fmt.Sprintf("%sconstraint %s(%s);\nsolve satisfy;\n", &declarations, b.Name, strings.Join(arguments, ", ")), nil
}

func (f Field) unreadable(text string) error {
	return &FieldError{f.Name, fmt.Sprintf("The field %s cannot take “%.40s”. It takes %s, with numbers of at most six digits.",
		f.Name, strings.TrimSpace(text), f.Hint())}
}

func (f Field) variableName(position int) string {
	if !f.Array {
		return f.Name
	}
	return strings.TrimSuffix(f.Name, "s") + strconv.Itoa(position+1)
}

// read returns one entry as FlatZinc: a constant, or the type of a variable.
func (f Field) read(text string) (literal string, variable, ok bool) {
	switch f.Type {
	case flatzinc.Bool:
		return text, text == "bool", text == "true" || text == "false" || text == "bool" && !f.Constant
	case flatzinc.Set:
		members, variable := strings.CutPrefix(text, "set of ")
		set, ok := readSet(members)
		if literal = writeSet(set); variable {
			literal = "set of " + literal
		}
		return literal, variable, ok && (!variable || !f.Constant)
	}
	set, ok := readSet(text)
	if ok && set.Fixed() && !strings.ContainsAny(text, ".{") {
		return strconv.FormatInt(set.Min(), 10), false, true
	}
	return writeSet(set), true, ok && !f.Constant
}

func readSet(text string) (set intset.Set, ok bool) {
	parts := []string{text}
	if inside, braced := strings.CutPrefix(strings.TrimSpace(text), "{"); braced {
		if inside, ok = strings.CutSuffix(inside, "}"); !ok || strings.TrimSpace(inside) == "" {
			return nil, ok
		}
		parts = strings.SplitN(inside, ",", mostListed)
	}
	var ranges []intset.Range
	for _, part := range parts {
		ends := stretch.FindStringSubmatch(part)
		if ends == nil {
			return nil, false
		}
		lo, _ := strconv.ParseInt(ends[1], 10, 64)
		hi, err := strconv.ParseInt(ends[2], 10, 64)
		if err != nil {
			hi = lo
		}
		ranges = append(ranges, intset.Range{Lo: lo, Hi: hi})
	}
	if set = intset.FromRanges(ranges); len(set) > 1 && set.Size() > mostListed {
		return nil, false
	}
	return set, true
}

func writeSet(set intset.Set) string {
	return flatzinc.Value{Known: true, Set: set}.Format(flatzinc.Set)
}
