package format

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// object is a JSON object whose values keep their place in the input.
type object struct {
	at      int
	members map[string]token
}

// walk reads the JSON value that a token holds, and keeps each part's place.
type walk struct {
	*jsontext.Decoder
	in   *input
	from int
}

func (in *input) walk(t token) walk {
	return walk{jsontext.NewDecoder(bytes.NewBufferString(t.text)), in, t.at}
}

// open steps into an object or a list.
func (w walk) open(kind jsontext.Kind, what string) bool {
	if w.PeekKind() != kind {
		w.in.fail(w.value(), "expected %s here", what)
		return false
	}
	w.skipToken()
	return true
}

// more reports whether another member follows, and steps out of the object or list if none does.
func (w walk) more() bool {
	if kind := w.PeekKind(); kind == ']' || kind == '}' {
		w.skipToken()
		return false
	}
	return !w.in.failed()
}

func (w walk) skipToken() {
	_, err := w.ReadToken()
	w.check(err)
}

func (w walk) value() token {
	raw, err := w.ReadValue()
	w.check(err)
	end := w.from + int(w.InputOffset())
	return token{w.in.text[end-len(raw) : end], end - len(raw)}
}

func (w walk) check(err error) {
	if err == nil {
		return
	}
	at := w.InputOffset()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		at, err = syntax.ByteOffset, syntax.Err
	}
	where := token{at: min(w.from+int(at), len(w.in.text))}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		w.in.fail(where, "the JSON ends too soon; copy or save the whole file again")
	}
	w.in.fail(where, "this is not valid JSON (%v); save it with json.dump or its like", err)
}

// root reads the whole input as one object, and so finds any fault of syntax.
func (in *input) root() object {
	w := in.walk(token{in.text, 0})
	root := w.object()
	if rest := strings.TrimLeft(in.text[w.InputOffset():], " \t\n"); rest != "" {
		in.fail(token{at: len(in.text) - len(rest)}, "more text follows the JSON; keep one value in the file")
	}
	return root
}

func (in *input) object(t token) object { return in.walk(t).object() }

func (w walk) object() object {
	o := object{w.from, map[string]token{}}
	if w.open('{', "a JSON object") {
		for w.more() {
			key := w.in.string(w.value())
			o.members[key] = w.value()
		}
	}
	return o
}

func (o object) has(key string) bool { return o.members[key].text != "" }

// member returns a value that must be there.
func (in *input) member(o object, key string) token {
	if !o.has(key) {
		in.fail(token{at: o.at}, "this object lacks the key %q; export the file again", key)
	}
	return o.members[key]
}

// items yields the values of a list.
func (in *input) items(list token) iter.Seq[token] {
	return func(yield func(token) bool) {
		if w := in.walk(list); w.open('[', "a list") {
			for w.more() && yield(w.value()) {
				continue
			}
		}
	}
}

// rows yields each list in a list of lists, and its cells, which last until the next.
func (in *input) rows(list token) iter.Seq2[token, []token] {
	return func(yield func(token, []token) bool) {
		w := in.walk(list)
		if !w.open('[', "a list of lists") {
			return
		}
		var cells []token
		for w.more() && w.open('[', "a list") {
			row := token{"[", w.from + int(w.InputOffset()) - 1}
			for cells = cells[:0]; w.more(); {
				cells = append(cells, w.value())
			}
			if in.failed() || !yield(row, cells) {
				return
			}
		}
	}
}

func (in *input) string(t token) string {
	text, err := jsontext.AppendUnquote(nil, t.text)
	if err != nil {
		in.fail(t, "expected a string here")
	}
	return string(text)
}

// labels reads dimod's labels, which may be strings, numbers or tuples.
func (in *input) labels(list token) []token {
	var labels []token
	seen := map[string]bool{}
	for item := range in.items(list) {
		label := token{strings.Join(strings.Fields(item.text), ""), item.at}
		if strings.HasPrefix(item.text, `"`) {
			label.text = in.string(item)
		}
		if seen[label.text] {
			in.fail(item, "the name %.40q stands twice; give each bit a name of its own", label.text)
		}
		seen[label.text] = true
		labels = append(labels, label)
	}
	return labels
}
