package format

import (
	"encoding/csv"
	"slices"
	"strings"
)

// mostTitleRows is how many rows may stand above a table's header.
const mostTitleRows = 10

// The headings, in lower case and as one word, of a column of whole bit strings and of a column of counts.
var (
	stringHeadings = []string{"bits", "bitstring", "sample", "state"}
	countHeadings  = []string{"numoccurrences", "occurrences", "count", "counts"}
	wordBreaks     = strings.NewReplacer("_", "", " ", "", "-", "")
)

// header says where a table keeps what.
type header struct {
	width  int
	bits   []int // a column for each bit, unless there is a column of strings
	string int   // or −1
	count  int   // or −1
}

// readTable reads lines of bits, and tables as spreadsheets and pandas save them.
func (r *sampleReader) readTable() {
	var head *header
	var titles [][]token
	for cells := range r.tableRows {
		switch {
		case head != nil:
			r.readUnder(head, cells)
		case isData(cells) && titles == nil, len(r.samples) > 0:
			r.readBare(cells)
		default:
			if head = r.findHeader(cells); head == nil {
				titles = append(titles, cells)
			}
		}
		if head == nil && len(titles) > mostTitleRows {
			break
		}
	}
	if head == nil && titles != nil {
		r.explainNoHeader(titles)
	}
}

func isData(cells []token) bool {
	if len(cells) == 1 && strings.Trim(cells[0].text, "01+-") == "" {
		return true
	}
	return !slices.ContainsFunc(cells, func(cell token) bool { return levelOf(cell.text) == notALevel })
}

func (r *sampleReader) readBare(cells []token) {
	if len(cells) == 1 && (len(r.names) != 1 || levelOf(cells[0].text) == notALevel) {
		r.add(cells[0], r.run(cells[0]), 1)
	} else {
		r.add(cells[0], r.values(cells), 1)
	}
}

func (r *sampleReader) findHeader(cells []token) *header {
	if isData(cells) {
		return nil
	}
	r.restoreCase(cells)
	columns, missing := r.columns(cells)
	heading := func(words []string) int {
		for column, cell := range cells {
			if slices.Contains(words, wordBreaks.Replace(strings.ToLower(cell.text))) && (missing >= 0 || !slices.Contains(columns, column)) {
				return column
			}
		}
		return -1
	}
	head := &header{width: len(cells), bits: columns, string: -1, count: heading(countHeadings)}
	if missing >= 0 {
		if head.string = heading(stringHeadings); head.string < 0 {
			return nil
		}
	} else {
		r.refuseFurtherBits(cells, columns)
	}
	return head
}

// restoreCase undoes a spreadsheet's capitals, in each heading that can stand for one bit alone.
func (r *sampleReader) restoreCase(cells []token) {
	names, headings := map[string][]string{}, map[string]int{}
	for _, name := range r.names {
		names[strings.ToLower(name)] = append(names[strings.ToLower(name)], name)
	}
	for _, cell := range cells {
		headings[strings.ToLower(cell.text)]++
	}
	for i, cell := range cells {
		if lower := strings.ToLower(cell.text); len(names[lower]) == 1 && headings[lower] == 1 && len(names[lower][0]) == len(cell.text) {
			cells[i].text = names[lower][0]
		}
	}
}

// refuseFurtherBits notices a header of a larger QUBO, whose other columns would pass for energies and the like.
func (r *sampleReader) refuseFurtherBits(cells []token, columns []int) {
	used := make([]bool, len(cells))
	for _, column := range columns {
		used[column] = true
	}
	for column, cell := range cells {
		position := strings.TrimPrefix(cell.text, "x")
		numbered := position != "" && strings.Trim(position, "0123456789") == ""
		if !used[column] && (numbered || strings.ContainsAny(cell.text, "#=[")) {
			r.fail(cell, "the QUBO has no bit %.60q, or that column stands twice; %s", cell.text, sameOptions)
		}
	}
}

func (r *sampleReader) readUnder(head *header, cells []token) {
	if last := slices.Max(append([]int{head.string, head.count}, head.bits...)); len(cells) <= last || len(cells) > head.width {
		r.fail(cells[0], "this row has %d cells, but the header has %d; give each row a cell under each heading", len(cells), head.width)
		return
	}
	count := 1
	if head.count >= 0 {
		count = r.occurrences(cells[head.count])
	}
	if head.string >= 0 {
		r.add(cells[head.string], r.run(cells[head.string]), count)
	} else {
		r.add(cells[0], r.values(pick(cells, head.bits)), count)
	}
}

// explainNoHeader blames a row that is nearly a header, or else the first row as a sample.
func (r *sampleReader) explainNoHeader(rows [][]token) {
	for _, cells := range rows {
		levels := slices.ContainsFunc(cells, func(cell token) bool { return levelOf(cell.text) != notALevel })
		if columns, missing := r.columns(cells); missing >= 0 && !isData(cells) && len(cells) > 1 && (!levels || len(columns) > 2) {
			r.fail(cells[0], "the header has no column for the bit %.60q; head the columns with the bits' names or positions, and %s",
				r.names[missing], sameOptions)
		}
	}
	r.readBare(rows[0])
}

// tableRows yields the rows that hold something, without empty cells at their end.
func (r *sampleReader) tableRows(yield func([]token) bool) {
	separator := r.separator()
	for line := range r.lines {
		// The brackets are those of a list that Python printed.
		if text := strings.TrimSpace(line.text); strings.HasPrefix(text, "[") {
			text = strings.Trim(text, "[], ")
			line = token{text, line.at + strings.Index(line.text, text)}
		}
		cells := r.split(line, separator)
		for len(cells) > 0 && cells[len(cells)-1].text == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) > 0 && !strings.HasPrefix(cells[0].text, "#") && !strings.HasPrefix(line.text, "sep=") && !yield(cells) {
			return
		}
	}
}

// separator looks at the last row of values, since a title or a name may hold any character.
func (r *sampleReader) separator() rune {
	var last string
	for line := range r.lines {
		if (last == "" || strings.ContainsAny(line.text, "01")) && !strings.HasPrefix(line.text, "#") {
			last = strings.TrimSpace(line.text)
		}
	}
	for _, separator := range "\t;|," {
		if strings.ContainsRune(last, separator) {
			return separator
		}
	}
	return ' '
}

func (r *sampleReader) split(line token, separator rune) []token {
	if separator == ' ' && !strings.Contains(line.text, `"`) {
		return line.fields(nil)
	}
	// A reader takes a large buffer, which most lines can do without.
	cells := strings.Split(line.text, string(separator))
	if strings.Contains(line.text, `"`) {
		reader := csv.NewReader(strings.NewReader(line.text))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		cells, _ = reader.Read() // lazy quotes leave nothing to go wrong
	}
	tokens, from := make([]token, len(cells)), 0
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		tokens[i] = token{cell, line.at + from}
		if found := strings.Index(line.text[from:], cell); found >= 0 {
			tokens[i].at += found
			from += found + len(cell)
		}
		from += strings.IndexRune(line.text[from:], separator) + 1
	}
	return tokens
}
