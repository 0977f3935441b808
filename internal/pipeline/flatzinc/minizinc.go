package flatzinc

import (
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/plaintext"
)

// IsMiniZinc reports whether a source that [Parse] refuses looks like MiniZinc that has yet to be compiled.
func IsMiniZinc(source []byte) bool {
	text := plaintext.Decode(source)
	_, found := signOfMiniZinc(text)
	return found && !isJSON(text)
}

func miniZincError(text string, sign place) error {
	locator := plaintext.Locator{Text: text}
	return fault.At(fault.Unsupported, locator.Span(sign.start, sign.end),
		"%s is MiniZinc, not FlatZinc; compile the model first, with %s", quote(text[sign.start:sign.end]), compileCommand)
}

// signOfMiniZinc finds the first thing that MiniZinc allows and FlatZinc does not, in a text that has items at all.
func signOfMiniZinc(text string) (sign place, found bool) {
	l := lexer{text: text}
	var item string // the keyword that began it
	var hasItems bool
	before, at, after := token{text: ";"}, l.scan(), l.scan()
	for ; at.kind != tokenEnd; before, at, after = at, after, l.scan() {
		switch at.text {
		case "var", "array", "constraint", "solve", "predicate", "include":
			if item != "predicate" || at.text == "constraint" {
				item = at.text
			}
			hasItems = hasItems || before.text == ";"
		case ";":
			item = ""
		}
		if !found {
			sign, found = miniZincOnly(item, before, at, after)
		}
		if found && hasItems {
			return sign, true
		}
	}
	return place{}, false
}

func miniZincOnly(item string, before, at, after token) (place, bool) {
	neighbours := place{before.start, after.end}
	isName := func(t token) bool { return t.kind == tokenName && !isKeyword(t.text) && t.text != "infinity" }
	isOperand := func(t token) bool { return isName(t) || t.kind == tokenInt || t.text == ")" || t.text == "]" }
	switch at.text {
	case "include", "output", "enum", "function", "test", "annotation", "any", "string":
		return at.place, before.text == ";" && after.kind != tokenEnd
	case "forall", "exists", "sum", "let", "array1d", "array2d", "array3d":
		return at.place, after.text == "(" || after.text == "{"
	case "in", "div", "mod", "where", "then", "xor", "subset":
		return neighbours, isOperand(before) && after.kind != tokenSymbol
	case "..":
		return neighbours, isName(before) || isName(after)
	case "=":
		return neighbours, item == "constraint" || item == "predicate"
	case "[":
		return neighbours, before.text == "array" && isName(after)
	}
	switch {
	case at.kind == tokenSymbol && strings.ContainsAny(at.text, `+-*/\<>!^|∧∨≤≥≠→↔∈`):
		return neighbours, item != "" && (isOperand(before) || before.text == "[" && at.text == "|")
	case at.kind == tokenInt && at.text[0] == '-':
		return place{before.start, at.end}, item != "" && isName(before) && before.text != "union"
	case isName(at) && (before.text == "var" || before.text == "of"):
		return place{before.start, at.end}, after.text == ":"
	case isName(at) && before.text == "constraint":
		return neighbours, after.text == ";" || after.text == "[" || at.text == "not" || at.text == "if"
	}
	return place{}, false
}
