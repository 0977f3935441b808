package playground

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

func start(t *testing.T, id string, query url.Values) *Play {
	t.Helper()
	play, err := Find(id).Start(query, pipeline.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	return play
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEverySignatureHasAPageOfItsOwn(t *testing.T) {
	for _, signature := range flatzinc.Signatures() {
		pages := slices.DeleteFunc(All(), func(b *Builtin) bool { return b.Signature != signature })
		if len(pages) != 1 || Find(pages[0].ID) != pages[0] {
			t.Errorf("%s has %d pages, or shares an address", signature, len(pages))
		}
	}
}

func TestEveryExampleVerifiesAndOpensOnASolution(t *testing.T) {
	for _, b := range All() {
		play := start(t, b.ID, nil)
		truth := must(play.Truth())
		if count := int64(len(truth.Solutions)); count == 0 || count == truth.Assignments {
			t.Errorf("%s: %d of %d assignments are solutions, which shows nothing", b.ID, count, truth.Assignments)
		}
		for _, profile := range []pipeline.Profile{pipeline.Paper, pipeline.Compact} {
			c := must(play.Convert(t.Context(), profile))
			if v := play.Judge(t.Context(), truth, c.Result); !v.Complete || v.Wrong() || v.Reached != len(truth.Solutions) {
				t.Errorf("%s, %s: %+v", b.ID, profile, v)
			}
			if board := NewBoard(c, NextSolution(t.Context(), c, nil)); board.Total != 0 || !board.Decoded.Feasible() || len(c.Bits) > MostFlipped {
				t.Errorf("%s, %s: the board of %d bits opens on the penalty %d", b.ID, profile, len(c.Bits), board.Total)
			}
		}
	}
}

func TestTheBoardGoesRoundAllSolutionsAndPutsAnyHelperRight(t *testing.T) {
	for _, id := range []string{"int_le_reif", "int_le_imp", "array_int_maximum", "fzn_table_int", "set_in"} {
		play := start(t, id, nil)
		want := must(play.Truth()).Solutions
		c := must(play.Convert(t.Context(), pipeline.Paper))
		var x qubo.State
		var got []string
		for range len(want) + 1 {
			x = NextSolution(t.Context(), c, x)
			reading := Describe(c.Model, c.Read(x))
			got = append(got, reading)

			spoilt := slices.Clone(x)
			for k, bit := range c.Bits {
				if c.Registers[bit.Register].Role != penalty.RoleVariable {
					spoilt[k] ^= 1
				}
			}
			if board := NewBoard(c, Settled(t.Context(), c, spoilt)); board.Total != 0 || Describe(c.Model, board.Decoded.Values) != reading {
				t.Errorf("%s: settling %s leaves the penalty %d", id, reading, board.Total)
			}
		}
		if got[0] != got[len(want)] || !slices.Equal(slices.Sorted(slices.Values(got[1:])), slices.Sorted(slices.Values(want))) {
			t.Errorf("%s goes round %q, want %q", id, got, want)
		}
	}
}

func TestEveryCorrectedExampleIsWrongAsPrinted(t *testing.T) {
	for _, b := range All() {
		if b.Correction == nil {
			continue
		}
		play := start(t, b.ID, nil)
		v := play.Judge(t.Context(), must(play.Truth()), must(play.AsPrinted(t.Context())))
		if letsIn := b.ID == "int_eq_reif"; !v.Complete || (len(v.LetIn) > 0) != letsIn || (len(v.Lost) > 0) == letsIn {
			t.Errorf("%s as printed: %+v", b.ID, v)
		}
	}
}

// The corrections cite these domains, so a reader will type them.
func TestTheCitedCounterexamplesCanBeSeen(t *testing.T) {
	for _, c := range []struct{ id, query, want string }{
		{"int_div", "a=-7..7&b=-7..7&c=-7..7", "a = 7, b = 2, c = 3"},
		{"int_eq_reif", "a=-3..3&b=-3..3", "a = −3, b = −3, r = false"},
		{"int_lin_ne", "as=1&bs=-3..3&c=0", "b1 = 2"},
	} {
		play := start(t, c.id, must(url.ParseQuery(c.query)))
		v := play.Judge(t.Context(), must(play.Truth()), must(play.AsPrinted(t.Context())))
		if !slices.Contains(slices.Concat(v.Lost, v.LetIn), c.want) {
			t.Errorf("%s as printed is not wrong about %s; the search was complete: %t", c.id, c.want, v.Complete)
		}
	}
}

func TestFieldsBecomeAModel(t *testing.T) {
	cases := []struct{ id, query, want string }{
		{"int_lin_le", "as=[2, −1, 0]&bs={1, 3..4}, 7, 2 .. 5&c=-5",
			"var {1,3,4}: b1 :: output_var;\nvar 2..5: b3 :: output_var;\nconstraint int_lin_le([2, -1, 0], [b1, 7, b3], -5);"},
		{"bool_clause_reif", "as=&bs=true, bool&r=false", "var bool: b2 :: output_var;\nconstraint bool_clause_reif([], [true, b2], false);"},
		{"set_subset", "s={}&t=set of {1, 3}", "var set of {1,3}: t :: output_var;\nconstraint set_subset({}, t);"},
	}
	for _, c := range cases {
		want := c.want + "\nsolve satisfy;\n"
		if got := start(t, c.id, must(url.ParseQuery(c.query))).Model.Text; got != want {
			t.Errorf("%s gives\n%s", c.query, got)
		}
	}
}

func TestBadFieldsAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"int_abs", "a", ""}, {"int_abs", "a", "1..x"}, {"int_abs", "a", "1, 2"}, {"int_abs", "b", "{1, 2"}, {"int_abs", "a", "1..12345678"},
		{"int_abs", "a", "{1..9999, 20000}"}, {"int_abs", "a", "1..2: z; solve satisfy"}, {"int_lin_eq", "as", "1..2, 3"},
		{"int_lin_eq", "bs", strings.Repeat("1,", 99)}, {"bool_not", "a", "1"}, {"array_bool_element", "as", "bool"},
		{"array_set_element", "as", "set of 1..2"},
	} {
		_, err := Find(c[0]).Start(url.Values{c[1]: {c[2]}}, pipeline.DefaultLimits())
		if bad, ok := errors.AsType[*FieldError](err); !ok || bad.Name != c[1] {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func TestVerificationIsBounded(t *testing.T) {
	for id, query := range map[string]url.Values{
		"int_le": {"a": {"1..0"}, "b": {"0..999999"}},
		"set_eq": {"s": {"set of 1..99"}},
	} {
		if _, err := start(t, id, query).Truth(); err == nil {
			t.Errorf("%s enumerates %v", id, query)
		}
	}
}
