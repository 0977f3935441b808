package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quboscope/internal/qubo"
)

var roomy = Limits{Bits: 1000, Terms: 10_000}

// polynomial is a file as its own format's rules read it, in exact fractions. It shares no code with the readers.
type polynomial struct {
	bits   int
	spins  bool
	offset *big.Rat
	terms  []monomial
}

type monomial struct {
	i, j  int
	value *big.Rat
}

func (p *polynomial) energy(x qubo.State) *big.Rat {
	level := func(i int) int64 {
		if p.spins {
			return 2*int64(x[i]) - 1
		}
		return int64(x[i])
	}
	sum := new(big.Rat).Set(p.offset)
	for _, t := range p.terms {
		factor := level(t.i)
		if t.i != t.j {
			factor *= level(t.j)
		}
		sum.Add(sum, times(t.value, factor, 1))
	}
	return sum
}

func times(r *big.Rat, numerator, denominator int64) *big.Rat {
	return new(big.Rat).Mul(r, big.NewRat(numerator, denominator))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rat[T ~string](text T) *big.Rat {
	r, ok := new(big.Rat).SetString(strings.ReplaceAll(string(text), " ", ""))
	if !ok {
		panic("no number: " + text)
	}
	return r
}

func index(text string) int { return must(strconv.Atoi(text)) }

func matches(pattern, text string) [][]string {
	return regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(text, -1)
}

func byDimodRules(text string) *polynomial {
	var file struct {
		Type   string        `json:"variable_type"`
		Labels []string      `json:"variable_labels"`
		Offset json.Number   `json:"offset"`
		Linear []json.Number `json:"linear_biases"`
		Head   []int         `json:"quadratic_head"`
		Tail   []int         `json:"quadratic_tail"`
		Biases []json.Number `json:"quadratic_biases"`
	}
	must(0, json.Unmarshal([]byte(text), &file))
	p := &polynomial{bits: len(file.Labels), spins: file.Type == "SPIN", offset: rat(file.Offset)}
	for i, bias := range file.Linear {
		p.terms = append(p.terms, monomial{i, i, rat(bias)})
	}
	for k, bias := range file.Biases {
		p.terms = append(p.terms, monomial{file.Head[k], file.Tail[k], rat(bias)})
	}
	return p
}

func byTripleRules(text string) *polynomial {
	p := &polynomial{offset: rat(matches(`^[#c] offset (?:: )?(\S+)$`, text)[0][1])}
	for _, m := range matches(`^(\d+) (\d+) ([+-]?\d*(?:\.\d+)?)$`, text) {
		p.terms = append(p.terms, monomial{index(m[1]), index(m[2]), rat(m[3])})
		p.bits = max(p.bits, index(m[2])+1)
	}
	return p
}

func byCOORules(text string) *polynomial {
	if headers := matches(`^#.*?vartype[:=][ \t]*([-_.a-zA-Z0-9]+)`, text); len(headers) != 1 || headers[0][1] != "BINARY" {
		panic(fmt.Sprint("headers: ", headers))
	}
	return byTripleRules(text)
}

func byQbsolvRules(text string) *polynomial {
	p, header := byTripleRules(text), matches(`^p qubo 0 (\d+) (\d+) (\d+)$`, text)[0]
	for k, t := range p.terms {
		if (t.i == t.j) != (k < index(header[2])) || t.i > t.j {
			panic("a line out of order")
		}
	}
	if len(p.terms) != index(header[2])+index(header[3]) {
		panic("wrong counts")
	}
	p.bits = index(header[1])
	return p
}

func byMQLibRules(text string) *polynomial {
	p, header := byTripleRules(text), matches(`^(\d+) (\d+)$`, text)[0]
	if len(p.terms) != index(header[2]) {
		panic("wrong count")
	}
	p.bits = index(header[1])
	for k, t := range p.terms {
		p.terms[k] = monomial{t.i - 1, t.j - 1, times(t.value, -1-int64(min(t.j-t.i, 1)), 1)}
	}
	return p
}

func byLPRules(text string) *polynomial {
	if len(matches(`^.{561}`, text)) > 0 {
		panic("a line is too long for CPLEX")
	}
	text = regexp.MustCompile(`(?m)^\\.*$`).ReplaceAllString(text, "")
	parts := matches(`(?s)\AMinimize obj:(.*?)(?: \+ \[(.*) \] / 2)? ([+-] \d+) Subject To Binary(.*) End\z`, strings.Join(strings.Fields(text), " "))[0]
	p := &polynomial{bits: len(strings.Fields(parts[4])), offset: rat(parts[3])}
	for _, m := range matches(`([+-] \d+) x(\d+)`, parts[1]) {
		p.terms = append(p.terms, monomial{index(m[2]), index(m[2]), rat(m[1])})
	}
	for _, m := range matches(`([+-] \d+) x(\d+) \* x(\d+)`, parts[2]) {
		p.terms = append(p.terms, monomial{index(m[2]), index(m[3]), times(rat(m[1]), 1, 2)})
	}
	return p
}

func byBQPJSONRules(text string) *polynomial {
	type term struct {
		ID    int
		Tail  int `json:"id_tail"`
		Head  int `json:"id_head"`
		Coeff json.Number
	}
	var file struct {
		IDs           []int `json:"variable_ids"`
		Scale, Offset json.Number
		Linear        []term `json:"linear_terms"`
		Quadratic     []term `json:"quadratic_terms"`
	}
	must(0, json.Unmarshal([]byte(text), &file))
	scaled := func(n json.Number) *big.Rat { return new(big.Rat).Mul(rat(n), rat(file.Scale)) }
	p := &polynomial{bits: len(file.IDs), offset: scaled(file.Offset)}
	for _, t := range file.Linear {
		p.terms = append(p.terms, monomial{t.ID, t.ID, scaled(t.Coeff)})
	}
	for _, t := range file.Quadratic {
		p.terms = append(p.terms, monomial{t.Tail, t.Head, scaled(t.Coeff)})
	}
	return p
}

var dialects = []struct {
	name string
	Dialect
	rules func(string) *polynomial
}{
	{"dimod", Dimod, byDimodRules}, {"ising", Ising, byDimodRules}, {"coo", COO, byCOORules}, {"qbsolv", Qbsolv, byQbsolvRules},
	{"mqlib", MQLib, byMQLibRules}, {"lp", LP, byLPRules}, {"bqpjson", BQPJSON, byBQPJSONRules},
}

// awkwardNames would break a format that let a name out of its place.
var awkwardNames = []string{"a#0", "q[1,2]=7", "vartype=SPIN", "line\n0 0 99\nEnd", `say "it" \`, strings.Repeat("é\x01", 400)}

func drawMatrix(t *rapid.T, largest int64) (*qubo.Matrix, []string) {
	bits := rapid.IntRange(1, len(awkwardNames)).Draw(t, "bits")
	value, bit := rapid.Int64Range(-largest, largest), rapid.Int32Range(0, int32(bits-1))
	terms := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) qubo.Term {
		return qubo.Term{I: qubo.Bit(bit.Draw(t, "i")), J: qubo.Bit(bit.Draw(t, "j")), Q: value.Draw(t, "q")}
	}), 0, 9).Draw(t, "terms")
	return must(qubo.NewMatrix(bits, value.Draw(t, "offset"), terms)), awkwardNames[:bits]
}

func written(d Dialect, matrix *qubo.Matrix, names []string) []byte {
	var text bytes.Buffer
	must(0, d.Write(&text, matrix, names))
	return text.Bytes()
}

func TestEachDialectKeepsEveryEnergy(t *testing.T) {
	for _, d := range dialects {
		t.Run(d.name, rapid.MakeCheck(func(t *rapid.T) {
			matrix, names := drawMatrix(t, math.MaxInt64/10)
			read := d.rules(string(written(d.Dialect, matrix, names)))
			if read.bits != matrix.Bits {
				t.Fatalf("%d bits, want %d", read.bits, matrix.Bits)
			}
			x := make(qubo.State, matrix.Bits)
			for pattern := range 1 << matrix.Bits {
				for i := range x {
					x[i] = uint8(pattern >> i & 1)
				}
				if got, want := read.energy(x), matrix.Energy(x); got.Cmp(big.NewRat(want, 1)) != 0 {
					t.Fatalf("energy of %s is %s, want %d", x, got, want)
				}
			}
		}))
	}
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		matrix, names := drawMatrix(t, 1e14)
		var own bytes.Buffer
		must(0, WriteJSON(&own, matrix, names, []Member{{"scale", 1}}, []Member{{"groups", []int{}}}))
		for _, text := range [][]byte{own.Bytes(), written(Dimod, matrix, names), written(Ising, matrix, names), written(Qbsolv, matrix, names)} {
			file := must(Read(text, roomy))
			if !IsQUBO(text) || file.Places != 0 || file.Warnings != nil || !slices.Equal(file.Names, names) ||
				file.Matrix.Offset != matrix.Offset || !slices.Equal(file.Matrix.Terms, matrix.Terms) {
				t.Fatalf("%s\nwas read as %+v, %+v", text, file, file.Matrix)
			}
		}
	})
}

func TestWarningsOfRounding(t *testing.T) {
	for _, c := range []struct {
		name    string
		dialect Dialect
		values  [2]int64
		want    string
	}{
		{"small", Dimod, [2]int64{1 << 52, 1 << 52}, ""},
		{"a value", LP, [2]int64{1<<53 + 1, 0}, "cannot hold 9007199254740993 exactly"},
		{"only the sums", COO, [2]int64{1 << 60, 1}, "energies can pass 2^53"},
		{"a field's quarter", Ising, [2]int64{1 << 52, 1}, "cannot hold 2251799813685248.25 exactly"},
	} {
		matrix := must(qubo.NewMatrix(2, 0, []qubo.Term{{I: 0, J: 0, Q: c.values[0]}, {I: 0, J: 1, Q: c.values[1]}}))
		if got := strings.Join(c.dialect.Warnings(matrix), "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: warned %q, want %q", c.name, got, c.want)
		}
	}
}

func TestNoBits(t *testing.T) {
	matrix := must(qubo.NewMatrix(0, -4, nil))
	for _, d := range dialects {
		read := d.rules(string(written(d.Dialect, matrix, nil)))
		if read.energy(qubo.State{0}).Cmp(big.NewRat(-4, 1)) != 0 || read.bits != len(d.Warnings(matrix)) {
			t.Errorf("%s: %+v, with the warnings %q", d.name, read, d.Warnings(matrix))
		}
	}
}

// dense returns every pair of some bits.
func dense(bits int) (*qubo.Matrix, []string) {
	matrix, names := &qubo.Matrix{Bits: bits}, make([]string, bits)
	for i := range qubo.Bit(bits) {
		names[i] = defaultName(int(i))
		for j := i; int(j) < bits; j++ {
			matrix.Terms = append(matrix.Terms, qubo.Term{I: i, J: j, Q: int64(i+j)%9*2 - 7})
		}
	}
	return matrix, names
}

func TestFilesOfManyChunks(t *testing.T) {
	matrix, names := dense(300)
	for _, d := range []Dialect{Dimod, Qbsolv} {
		if file := must(Read(written(d, matrix, names), Limits{300, 50_000})); !slices.Equal(file.Matrix.Terms, matrix.Terms) {
			t.Error("the terms differ")
		}
	}
	reader, closed := io.Pipe()
	reader.Close()
	if err := LP.Write(closed, matrix, names); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("writing to a closed pipe gave %v", err)
	}
}

// benchmarkBits gives 1.6 million terms, as many as 100 queens have.
const benchmarkBits = 1789

func BenchmarkWrite(b *testing.B) {
	matrix, names := dense(benchmarkBits)
	b.Run("json", func(b *testing.B) {
		for b.Loop() {
			must(0, WriteJSON(io.Discard, matrix, names, nil, nil))
		}
	})
	for _, d := range dialects {
		b.Run(d.name, func(b *testing.B) {
			for b.Loop() {
				must(0, d.Write(io.Discard, matrix, names))
			}
		})
	}
}

func BenchmarkRead(b *testing.B) {
	matrix, names := dense(benchmarkBits)
	var own bytes.Buffer
	must(0, WriteJSON(&own, matrix, names, nil, nil))
	run := func(name string, text []byte) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(Read(text, Limits{benchmarkBits, len(matrix.Terms)}))
			}
		})
	}
	run("json", own.Bytes())
	run("dimod", written(Dimod, matrix, names))
	run("qbsolv", written(Qbsolv, matrix, names))
}
