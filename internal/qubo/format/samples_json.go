package format

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quboscope/internal/qubo"
)

// packedWidth is how many bits dimod packs into a number, the first in the lowest place.
const packedWidth = 32

var nestedList = regexp.MustCompile(`^\[\s*["\[{]`)

func isJSONRows(text string) bool { return nestedList.MatchString(text) && json.Valid([]byte(text)) }

func (r *sampleReader) readObject() {
	switch root := r.root(); {
	case root.has("sample_data"):
		r.readSampleSet(root)
	case root.has("samples"):
		r.readList(root.members["samples"])
	default:
		r.fail(token{at: root.at}, "this JSON holds no samples; give the output of fzn-qubo sample, or of a dimod sample set's to_serializable()")
	}
}

// readList reads samples that are each a string, a list of values, or an object with "bits".
func (r *sampleReader) readList(list token) {
	for item := range r.items(list) {
		if strings.HasPrefix(item.text, "{") {
			item = r.member(r.object(item), "bits")
		}
		if strings.HasPrefix(item.text, `"`) {
			r.add(item, r.run(token{item.text[1 : len(item.text)-1], item.at + 1}), 1)
		} else {
			r.add(item, r.values(slices.Collect(r.items(item))), 1)
		}
	}
}

func (r *sampleReader) readSampleSet(root object) {
	r.isSpin(root) // either kind is welcome, but no other
	columns := r.sampleSetColumns(r.member(root, "variable_labels"))
	packed := root.members["sample_packed"].text != "false"
	width := len(columns)
	if packed {
		width = (width + packedWidth - 1) / packedWidth
	}
	for row, cells := range r.rows(r.arrayData(root.members["sample_data"])) {
		if len(cells) != width {
			r.fail(row, "this row has %d numbers, but its labels need %d; save the sample set again", len(cells), width)
			return
		}
		read := r.values
		if packed {
			read = r.unpack
		}
		r.add(row, pick(read(cells), columns), 1)
	}
	r.readOccurrences(root)
}

func (r *sampleReader) sampleSetColumns(list token) []int {
	labels := r.labels(list)
	columns, missing := r.columns(labels)
	if missing >= 0 {
		r.fail(token{at: list.at}, "the sample set has no label for the bit %.60q; it has %d labels, of which %d are among the QUBO's %d bits; %s",
			r.names[missing], len(labels), len(columns), len(r.names), sameOptions)
	} else if len(labels) > len(columns) {
		extra := 0
		for _, column := range slices.Sorted(slices.Values(columns)) {
			if column == extra {
				extra++
			}
		}
		r.fail(token{at: labels[extra].at}, "the QUBO has no bit %.60q; %s", labels[extra].text, sameOptions)
	}
	return columns
}

// arrayData returns the values of a NumPy array as dimod saves one.
func (r *sampleReader) arrayData(array token) token { return r.member(r.object(array), "data") }

func (r *sampleReader) unpack(cells []token) qubo.State {
	state := make(qubo.State, 0, packedWidth*len(cells))
	for _, cell := range cells {
		word, err := strconv.ParseUint(cell.text, 10, packedWidth)
		if err != nil {
			r.fail(cell, "%.40q is not %d packed bits; save the sample set again", cell.text, packedWidth)
		}
		for k := range packedWidth {
			state = append(state, uint8(word>>k&1))
		}
	}
	return state
}

func (r *sampleReader) readOccurrences(root object) {
	if !root.has("vectors") {
		return
	}
	vectors := r.object(root.members["vectors"])
	if !vectors.has("num_occurrences") {
		return
	}
	list := r.arrayData(vectors.members["num_occurrences"])
	counts := slices.Collect(r.items(list))
	if len(counts) != len(r.samples) {
		r.fail(token{at: list.at}, "there are %d counts for %d samples; save the sample set again", len(counts), len(r.samples))
		return
	}
	for i, count := range counts {
		r.samples[i].Count = r.occurrences(count)
	}
}

func pick[T any](row []T, columns []int) []T {
	picked := make([]T, len(columns))
	for i, column := range columns {
		picked[i] = row[column]
	}
	return picked
}
