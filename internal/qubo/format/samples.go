package format

import (
	"regexp"
	"strconv"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// mostCount keeps sums of counts far from overflowing.
const mostCount = 1_000_000_000

// mostSamples bounds the memory that a file of very short lines can take.
const mostSamples = 1_000_000

const sameOptions = "use the model, profile and encodings that the QUBO was exported with"

// Sample is a state, and how many reads ended in it.
type Sample struct {
	State qubo.State
	Count int
}

// ReadSamples reads samples of the QUBO whose bits have the given names, in the file's order. It takes lines of bits
// or spins, a table with or without a header, a JSON list of rows, the output of `sample`, and a dimod sample set.
func ReadSamples(data []byte, names []string) ([]Sample, error) {
	r := &sampleReader{input: newInput(data), names: names}
	switch text := strings.TrimSpace(r.text); {
	case strings.HasPrefix(text, "{"):
		r.readObject()
	case isJSONRows(text):
		r.readList(token{r.text, 0})
	case text == "" && len(names) == 0:
		// The only state of no bits is an empty line.
		for range min(max(1, strings.Count(r.text, "\n")), mostSamples+1) {
			r.add(token{}, nil, 1)
		}
	default:
		r.readTable()
	}
	if len(r.samples) == 0 && !r.failed() {
		return nil, fault.New(fault.Malformed, "there are no samples; give one string of %d bits a line", len(names))
	}
	if r.failed() {
		return nil, r.err
	}
	return r.samples, nil
}

type sampleReader struct {
	*input
	names   []string
	samples []Sample
	low     level // which of 0 and −1 the file uses, once one was seen
}

// level is a value in a sample.
type level uint8

const (
	notALevel level = iota
	zero
	minusOne
	one
)

func levelOf(text string) level {
	switch text {
	case "0":
		return zero
	case "1", "+", "+1":
		return one
	case "-", "-1":
		return minusOne
	}
	text = strings.ToLower(text)
	if text == "true" {
		return one
	}
	if text == "false" {
		return zero
	}
	// Without a separator, 01 is two bits and not a number.
	if d, ok := parseDecimal(spreadsheetNumber.Replace(text)); ok && strings.ContainsAny(text, ".,−") && d.exponent == 0 && !d.cut {
		return map[int64]level{0: zero, -1: minusOne, 1: one}[d.units]
	}
	return notALevel
}

var spreadsheetNumber = strings.NewReplacer(",", ".", "−", "-")

func (r *sampleReader) value(t token) uint8 {
	switch found := levelOf(t.text); {
	case found == one:
		return 1
	case found == notALevel:
		r.fail(t, "%.40q is neither a bit nor a spin; write 0 and 1, or -1 and 1", t.text)
	case r.low == notALevel:
		r.low = found
	case r.low != found:
		r.fail(t, "the samples hold both 0 and -1; write bits as 0 and 1, or spins as -1 and 1")
	}
	return 0
}

func (r *sampleReader) values(cells []token) qubo.State {
	state := make(qubo.State, len(cells))
	for i, cell := range cells {
		state[i] = r.value(cell)
	}
	return state
}

// run reads a string of one character a bit.
func (r *sampleReader) run(t token) qubo.State {
	state := make(qubo.State, 0, len(t.text))
	at := t.at
	for character := range strings.SplitSeq(t.text, "") {
		state = append(state, r.value(token{character, at}))
		at += len(character)
	}
	return state
}

func (r *sampleReader) add(where token, state qubo.State, count int) {
	if len(state) != len(r.names) {
		cure := sameOptions
		if len(state) < len(r.names) && len(state) > 0 && state[0] == 1 {
			cure += ", and keep spreadsheets from dropping leading zeros"
		}
		r.fail(where, "this sample has %d bits, but the QUBO has %d; %s", len(state), len(r.names), cure)
	}
	if len(r.samples) == mostSamples {
		r.refuse(fault.TooLarge, where, "there are more than %d samples; split the file, or give each distinct sample once with its count", mostSamples)
		return
	}
	r.samples = append(r.samples, Sample{state, count})
}

// A count may have its thousands set apart, in any country's way. Then 1,000 and 1.000 are either 1 or a thousand.
var (
	thousands   = regexp.MustCompile(`^\d{1,3}([,.'\pZ]\d{3})+$`)
	twoMeanings = regexp.MustCompile(`^\d{1,3}[,.]000$`)
	nonDigit    = regexp.MustCompile(`\D`)
)

func (r *sampleReader) occurrences(t token) int {
	text := spreadsheetNumber.Replace(t.text)
	if twoMeanings.MatchString(text) {
		r.fail(t, "the count %q may have decimals or thousands; write it with digits alone", t.text)
	} else if thousands.MatchString(text) {
		text = nonDigit.ReplaceAllString(text, "")
	}
	d, ok := parseDecimal(text)
	if !ok || d.exponent < 0 || d.units < 1 || d.size() > mostCount {
		r.fail(t, "%.40q is not a number of reads; write a whole number from 1 to %d", t.text, mostCount)
		return 1
	}
	return int(d.scaled(0))
}

// columns finds each bit among some labels. Labels are the bits' names or, as COO and LP files leave them, all
// positions: 7 or x7. It also returns the first bit that has no label under the reading that fits best, or −1.
func (r *sampleReader) columns(labels []token) (columns []int, missing int) {
	position := make(map[string]int, len(labels))
	for column, label := range labels {
		position[label.text] = column
	}
	byName := func(bit int) string { return r.names[bit] }
	mostFound := -1
	for _, nameOf := range []func(int) string{byName, strconv.Itoa, defaultName} {
		reading, absent := make([]int, 0, len(r.names)), -1
		for bit := range r.names {
			if column, found := position[nameOf(bit)]; found {
				reading = append(reading, column)
			} else if absent < 0 {
				absent = bit
			}
		}
		if len(reading) > mostFound {
			columns, missing, mostFound = reading, absent, len(reading)
		}
	}
	return columns, missing
}
