package compact_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/modeltest"
)

// draft is a random model being written.
type draft struct {
	*rand.Rand
	declarations, constraints strings.Builder
	integers, booleans        []string
}

func (m *draft) between(lo, hi int) int     { return lo + m.IntN(hi-lo+1) }
func (m *draft) pick(from ...string) string { return from[m.IntN(len(from))] }
func (m *draft) integer() string            { return m.pick(m.integers...) }
func (m *draft) boolean() string            { return m.pick(m.booleans...) }

func (m *draft) declare(domain string, into *[]string) string {
	name := fmt.Sprint("v", len(m.integers)+len(m.booleans))
	fmt.Fprintf(&m.declarations, "var %s: %s %s;\n", domain, name, m.pick(":: output_var", ""))
	*into = append(*into, name)
	return name
}

func (m *draft) result() string {
	return m.declare(fmt.Sprintf("%d..%d", m.between(-40, 0), m.between(5, 40)), &m.integers)
}

func (m *draft) state(format string, args ...any) {
	fmt.Fprintf(&m.constraints, "constraint "+format+";\n", args...)
}

// reify returns a new Boolean that says whether a comparison holds.
func (m *draft) reify(relation, a, b string) string {
	truth := m.declare("bool", &m.booleans)
	m.state("%s_reif(%s,%s,%s)", relation, a, b, truth)
	return truth
}

func (m *draft) text() string {
	goal := m.pick("satisfy", "minimize "+m.integer(), "maximize "+m.integers[len(m.integers)-1])
	return m.declarations.String() + m.constraints.String() + "solve " + goal + ";\n"
}

// wideModel nests functions over domains too wide for tables to do all the work.
func wideModel(random *rand.Rand) string {
	m := &draft{Rand: random}
	for range 3 {
		lo := m.between(-9, 2)
		m.declare(fmt.Sprintf("%d..%d", lo, lo+m.between(1, 11)), &m.integers)
	}
	m.declare("bool", &m.booleans)
	for range m.between(2, 5) {
		a, b, c := m.integer(), m.integer(), m.integer()
		switch p, q := m.pick(m.booleans...), m.pick(m.booleans...); m.IntN(11) {
		case 0, 1:
			m.state("%s(%s,%s,%s)", m.pick("int_times", "int_div", "int_mod", "int_max", "int_min", "int_plus"), a, m.pick(b, b, "3", "-2"), m.result())
		case 2:
			m.state(m.pick("int_abs(%s,%s)", "int_pow(%s,2,%s)", "int_pow(%s,3,%s)", "int_pow(2,%s,%s)"), a, m.result())
		case 3:
			m.state("int_lin_eq([%d,%d,%d,-1],[%s,%s,%s,%s],1)", m.between(-2, 3), m.between(-2, 2), m.between(0, 1), a, b, c, m.result())
		case 4, 5:
			m.state("int_lin_%s_%s([%d,%d,1],[%s,%s,%s],%d,%s)", m.pick("eq", "ne", "le"), m.pick("reif", "reif", "imp"),
				m.between(-2, 2), m.between(-3, 3), a, b, c, m.between(-4, 4), m.declare("bool", &m.booleans))
		case 6:
			m.state("set_in_reif(%s,%s,%s)", a, m.pick("{-3,-1,1,3,5,7}", "{0,1,2,9}", "2..5"), m.declare("bool", &m.booleans))
		case 7:
			m.state("bool2int(%s,%s)", p, m.declare("0..1", &m.integers))
		case 8:
			m.state("array_var_int_element(%s,[%s,4,%s,%s],%s)", a, b, c, m.integer(), m.pick(m.result(), m.integer()))
		case 9:
			m.state(m.pick("bool_clause([%s],[%s])", "bool_xor(%s,%s)", "bool_clause([%s,%s],[])"), p, q)
		default:
			m.state("int_lin_%s([%d,2,-1],[%s,%s,%s],%d)", m.pick("ne", "le", "eq"), m.between(-6, 6), a, b, c, m.between(-2, 6))
		}
	}
	return m.text()
}

// casesModel has the shapes that span several constraints, and near misses of them.
func casesModel(random *rand.Rand) string {
	m := &draft{Rand: random}
	for range 3 {
		lo := m.between(-2, 1)
		m.declare(fmt.Sprintf("%d..%d", lo, lo+m.between(1, 3)), &m.integers)
		m.declare("bool", &m.booleans)
	}
	mostly := func(format string, args ...any) {
		if m.IntN(8) > 0 {
			m.state(format, args...)
		}
	}
	for range m.between(1, 3) {
		a, b, c, p, q, r := m.integer(), m.integer(), m.integer(), m.boolean(), m.boolean(), m.boolean()
		switch m.IntN(10) {
		case 8:
			huge := func() int { return m.between(-3, 3)*1_000_000_007 + m.between(-2, 2) }
			m.state("int_lin_%s([%d,%d,%d],[%s,%s,%s],%d)", m.pick("le", "ne", "eq"), huge(), huge(), huge(), a, b, c, huge())
		case 9:
			for range 4 {
				m.state("int_lin_ne([1,-1,-1,1],[%s,%s,%s,%s],%d)", a, b, m.pick(b, c), m.integer(), m.between(-1, 1))
			}
		case 0:
			z, condition := m.declare("-3..3", &m.integers), m.pick(p, m.reify("int_le", a, b))
			mostly("bool_clause([%s],[%s])", m.reify("int_eq", z, m.pick(b, "2")), condition)
			mostly("bool_clause([%s,%s],[])", m.reify("int_eq", z, m.pick(c, "0")), m.pick(condition, condition, q))
		case 1:
			z := m.declare("-3..3", &m.integers)
			mostly("bool_clause([%s],[%s])", m.reify("int_eq", z, a), p)
			mostly("bool_clause([%s,%s],[%s])", m.reify("int_eq", z, m.pick(a, "1")), m.pick(p, "false"), q)
			mostly("bool_clause([%s,%s,%s],[])", m.reify("int_eq", z, m.pick(b, "0")), p, q)
		case 2:
			z := m.declare("bool", &m.booleans)
			mostly("bool_le(%s,%s)", z, p)
			mostly("bool_le(%s,%s)", z, q)
			mostly("bool_clause([%s],[%s,%s])", z, p, q)
		case 3:
			m.state("bool_clause([%s,%s],[%s])", p, q, r)
			mostly("bool_clause([],[%s,%s])", p, q)
			mostly("bool_le(%s,%s)", p, r)
			mostly("bool_le(%s,%s)", q, r)
		case 4, 5:
			m.state("array_int_%s(%s,[%s,%s,%s,%s])", m.pick("maximum", "minimum"), m.declare("-3..4", &m.integers), a, b, c, m.pick("0", m.integer()))
		case 6:
			m.state("int_abs(%s,%s)", a, m.declare(m.pick("0..1", "1..3", "{0,2}"), &m.integers))
		default:
			m.state(m.pick("bool_clause([%s,%s],[])", "bool_not(%s,%s)", "bool_eq(%s,%s)"),
				m.reify(m.pick("bool_eq", "bool_le"), p, q), m.pick(r, m.reify("bool_eq", m.boolean(), r)))
		}
	}
	return m.text()
}

func TestRandomModelsKeepThePromise(t *testing.T) {
	const models = 150
	for name, write := range map[string]func(*rand.Rand) string{"wide": wideModel, "cases": casesModel} {
		t.Run(name, func(t *testing.T) {
			decided := 0
			for seed := range uint64(models) {
				source := write(rand.New(rand.NewPCG(seed, 1)))
				kind := []encode.Kind{encode.Auto, encode.Binary, encode.DomainWall}[seed%3]
				model, result := convert(t, source, kind)
				told(t, model, result)
				err := modeltest.Promise(model, modeltest.Solve(model), result)
				if err == nil {
					decided++
				}
				if err == nil || errors.Is(err, modeltest.ErrUndecided) {
					err = settlesEverySolution(model, result)
				}
				if err != nil {
					t.Fatalf("seed %d, %s: %v\n%s", seed, kind, err, source)
				}
			}
			if decided < models*3/4 {
				t.Errorf("only %d of %d models were searched to the end", decided, models)
			}
		})
	}
}
