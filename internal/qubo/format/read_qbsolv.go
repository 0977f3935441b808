package format

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const qbsolvHeaderForm = "p qubo 0 BITS DIAGONALS COUPLERS"

// The comments that carry what the format has no place for.
var (
	offsetComment = regexp.MustCompile(`^\s*c\s+offset\s*:\s*(\S+)\s*$`)
	nameComment   = regexp.MustCompile(`^\s*c\s+name\s+(\d+)\s+(".*")\s*$`)
)

type qbsolvReader struct {
	*gathered
	header []token
	named  map[int]string
}

func (g *gathered) readQbsolv() {
	r := qbsolvReader{gathered: g, named: map[int]string{}}
	var fields []token
	for line := range g.lines {
		switch fields = line.fields(fields[:0]); {
		case len(fields) == 0:
		case r.header == nil && (fields[0].text == "constraint" || fields[0].text == "var" || fields[0].text == "array"):
			g.fail(fields[0], "this is a model, not a QUBO; turn it into one with fzn-qubo convert")
		case strings.ContainsAny(fields[0].text[:1], "cC#%"):
			r.readComment(line)
		case r.header == nil:
			r.readHeader(line, fields)
		default:
			r.readEntry(line, fields)
		}
	}
	if r.header == nil {
		g.fail(token{}, "the file holds no QUBO; %s", knownForms)
	}
	if !g.failed() {
		r.checkCounts()
		r.keepLastOfRepeats()
		r.applyNames()
	}
}

func (r *qbsolvReader) readComment(line token) {
	if match := offsetComment.FindStringSubmatchIndex(line.text); match != nil {
		r.offset = r.decimal(token{line.text[match[2]:match[3]], line.at + match[2]})
	}
	if match := nameComment.FindStringSubmatch(line.text); match != nil {
		var name string
		if bit, err := strconv.Atoi(match[1]); err == nil && json.Unmarshal([]byte(match[2]), &name) == nil {
			r.named[bit] = name
		}
	}
}

func (r *qbsolvReader) readHeader(line token, fields []token) {
	if len(fields) != 6 || !strings.EqualFold(fields[0].text, "p") || !strings.EqualFold(fields[1].text, "qubo") {
		r.fail(line, "expected qbsolv's line %q, but found %.40q; %s", qbsolvHeaderForm, line.text, knownForms)
		return
	}
	r.header = slices.Clone(fields)
	if bits := r.count(fields[3], "a number of bits"); r.admit(fields[3], bits) {
		r.names = make([]string, bits)
		r.expect(strings.Count(r.text, "\n"))
	}
}

func (r *qbsolvReader) readEntry(line token, fields []token) {
	if len(fields) != 3 {
		r.fail(line, "expected two bits and a value, such as \"0 1 -2.5\", but found %.40q", line.text)
		return
	}
	i, j := r.bit(fields[0]), r.bit(fields[1])
	if i > j {
		r.fail(line, "qbsolv puts the lower bit first; write %d %d, adding up the two if both are there", j, i)
	}
	r.add(i, j, fields[2])
}

// checkCounts is what notices a file that was cut short.
func (r *qbsolvReader) checkCounts() {
	diagonals := 0
	for _, e := range r.entries {
		if e.i == e.j {
			diagonals++
		}
	}
	check := func(declared token, found int, what string) {
		if r.count(declared, "a number of lines") != found {
			r.fail(declared, "the header declares %s %s, but the file has %d; correct the header, or copy the whole file", declared.text, what, found)
		}
	}
	check(r.header[4], diagonals, "diagonal lines")
	check(r.header[5], len(r.entries)-diagonals, "couplers")
}

func (r *qbsolvReader) keepLastOfRepeats() {
	// Diagonals first is the order of most files, which then need no sorting.
	rank := func(e entry) int64 { return int64(min(e.j-e.i, 1))<<62 | int64(e.i)<<31 | int64(e.j) }
	byPair := func(a, b entry) int { return cmp.Compare(rank(a), rank(b)) }
	if !slices.IsSortedFunc(r.entries, byPair) {
		slices.SortStableFunc(r.entries, byPair)
	}
	kept := r.entries[:0]
	for k, e := range r.entries {
		if k+1 == len(r.entries) || byPair(e, r.entries[k+1]) != 0 {
			kept = append(kept, e)
		} else if r.warnings == nil {
			r.warnings = []string{fmt.Sprintf("the pair %d %d stands more than once; as in qbsolv, the last value of a pair counts", e.i, e.j)}
		}
	}
	r.entries = kept
}

// applyNames takes the names in the comments, if they tell all the bits apart.
func (r *qbsolvReader) applyNames() {
	distinct := map[string]bool{}
	for bit, name := range r.named {
		if bit < len(r.names) {
			r.names[bit], distinct[name] = name, true
		}
	}
	if len(distinct) < len(r.names) {
		for bit := range r.names {
			r.names[bit] = defaultName(bit)
		}
	}
}
