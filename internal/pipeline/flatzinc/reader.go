package flatzinc

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// reader walks the tokens for either grammar, and hands what it finds to the builder.
type reader struct {
	*builder
	lexer    lexer
	token    token // the next one to be taken
	previous token
}

func (r *reader) next() token {
	r.previous, r.token = r.token, r.lexer.scan()
	if r.token.kind == tokenUnclosed {
		opener, closer := r.token.text[:1], r.token.text[:1]
		if opener == "/" {
			opener, closer = "/*", "*/"
		}
		r.fail(fault.Malformed, r.token.place, "this %s is never closed; add the closing %s", opener, closer)
	}
	return r.previous
}

// seek makes the token at an offset the next one.
func (r *reader) seek(offset int) {
	r.lexer.offset = offset
	r.next()
}

// since returns the place from an offset to the end of the last token taken.
func (r *reader) since(start int) place { return place{start, r.previous.end} }

func (r *reader) accept(text string) bool {
	if r.token.text != text {
		return false
	}
	r.next()
	return true
}

func (r *reader) expect(text string) {
	if !r.accept(text) {
		r.unexpected(quote(text), "add it")
	}
}

func (r *reader) unexpected(wanted, cure string) {
	if r.token.kind == tokenEnd {
		r.fail(fault.Malformed, r.previous.place, "the model ends after %s, where %s must follow; "+
			"finish the item, or copy the whole file again", quote(r.previous.text), wanted)
	}
	if plain, found := lookalikes[r.token.text]; found {
		cure = "type " + plain + " in place of this typographic character"
	}
	r.fail(fault.Malformed, r.token.place, "expected %s but found %s; %s", wanted, quote(r.token.text), cmp.Or(strays[r.token.text], cure))
}

// lookalikes are what word processors and PDF files make of FlatZinc's characters.
var lookalikes = map[string]string{"−": "-", "–": "-", "—": "-", "…": "..", "“": `"`, "”": `"`}

// strays gives the cure for characters that come along when a model is copied, or written by habit.
var strays = map[string]string{
	"`":    "remove the Markdown fence around the model",
	"\x1b": "remove the terminal's colour codes, or use the file itself",
	"/":    "begin a comment with % in text, and write none in JSON",
	"#":    "begin a comment with % in text, and write none in JSON",
}

// list reads members between brackets. A comma may follow the last.
func (r *reader) list(opener, closer string, member func()) {
	r.expect(opener)
	for !r.accept(closer) {
		member()
		if r.token.text != closer && !r.accept(",") {
			r.unexpected(`"," or `+quote(closer), "add the one that is missing")
		}
	}
}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// skipBrackets passes over the bracket that opens at the next token, and all that it holds.
func (r *reader) skipBrackets() {
	open := []string{closers[r.next().text]}
	for len(open) > 0 {
		switch innermost := open[len(open)-1]; r.token.text {
		case "(", "[", "{":
			if len(open) == maxNesting {
				r.refuseNesting(r.token.place)
			}
			open = append(open, closers[r.next().text])
		case ")", "]", "}", ";", "":
			r.expect(innermost)
			open = open[:len(open)-1]
		default:
			r.next()
		}
	}
}

func (r *reader) refuseNesting(at place) {
	r.fail(fault.TooLarge, at, "brackets nest more than %d deep; flatten or remove what they hold", maxNesting)
}

// array reads an array literal whose members the given function reads.
func (r *reader) array(member func() value) value {
	start := r.token.start
	array := value{Arg: zero, array: true, typ: anyType}
	r.list("[", "]", func() {
		if r.token.text == "[" {
			r.fail(fault.Malformed, r.token.place, "arrays do not nest in FlatZinc; write the rows one after another in one array")
		}
		r.push(&array, member())
	})
	array.place = r.since(start)
	return array
}

// literal reads a number or a Boolean, if one comes next.
func (r *reader) literal() (value, bool) {
	v := value{Arg: zero, place: r.token.place}
	switch {
	case r.token.kind == tokenInt:
		v.Int = r.integer()
		return v, true
	case r.token.kind == tokenFloat:
		v.typ = floatType
	case r.token.text == "true":
		v.typ, v.Int = Bool, 1
	case r.token.text == "false":
		v.typ = Bool
	default:
		return v, false
	}
	r.next()
	return v, true
}

func (r *reader) integer() int64 {
	if r.token.kind == tokenFloat {
		r.refuseFloat(r.token.place)
	}
	if r.token.kind != tokenInt {
		r.unexpected("a whole number", "write one here")
	}
	digits, negative := strings.CutPrefix(r.token.text, "-")
	base := 10
	if rest, found := strings.CutPrefix(digits, "0x"); found {
		digits, base = rest, 16
	} else if rest, found := strings.CutPrefix(digits, "0o"); found {
		digits, base = rest, 8
	}
	number, err := strconv.ParseInt(digits, base, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		r.fail(fault.Malformed, r.token.place, "%s is neither a number nor a name; write a number in digits alone, "+
			"and begin a name with a letter", quote(r.token.text))
	}
	if err != nil || number == intset.Infinity {
		r.fail(fault.TooLarge, r.token.place, "the number %s is too large: the limit is ±%d; scale the model's numbers down",
			quote(r.token.text), int64(intset.Infinity-1))
	}
	r.next()
	if negative {
		return -number
	}
	return number
}
