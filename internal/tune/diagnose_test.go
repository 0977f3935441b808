package tune

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
)

func TestProvedVerdictsAreNeverWrong(t *testing.T) {
	r, proved := rand.New(rand.NewPCG(1, 2)), map[Kind]int{}
	for c, truth := range smallModels(t, 120, 10) {
		states, evidence := allStates(len(c.Bits)), investigate(t, c)
		for _, weights := range []string{"0.1", "1", "proven", "100000"} {
			q := weigh(t, c, "weights", weights)
			for _, known := range []*Evidence{nil, evidence} {
				r.Shuffle(len(states), func(i, j int) { states[i], states[j] = states[j], states[i] })
				samples := states[:1+r.IntN(len(states))>>r.IntN(4)]
				if verdict := Diagnose(q, samples, known); verdict.Proved {
					if proved[verdict.Kind]++; !holds(verdict, q, truth, states, samples) {
						t.Fatalf("wrong under weights %s: %s\n%s", weights, verdict.Sentence, c.Model.Text)
					}
				}
			}
		}
	}
	for _, kind := range []Kind{Healthy, WeightTooLow, AnnealerStuck, WeightsTooHigh, NoSolution} {
		if proved[kind] == 0 {
			t.Errorf("no verdict %s was proved, so none was tested", kind)
		}
	}
}

// holds judges a verdict by all the strings.
func holds(verdict Verdict, q *pipeline.QUBO, truth modeltest.Truth, states, samples []qubo.State) bool {
	if verdict.Kind == NoSolution || !truth.Satisfiable() {
		return verdict.Kind == NoSolution && !truth.Satisfiable()
	}
	optimum := q.Scale * q.Cost(truth.Optimum)
	undercuts := func(x qubo.State) bool { return layersOf(q.Conversion, x).broken > 0 && q.Matrix.Energy(x) <= optimum }
	switch verdict.Kind {
	case WeightTooLow:
		return slices.ContainsFunc(states, func(x qubo.State) bool { return x.String() == verdict.Witness.Bits && undercuts(x) })
	case AnnealerStuck:
		return !slices.ContainsFunc(samples, func(x qubo.State) bool { return q.Matrix.Energy(x) <= optimum })
	case Healthy:
		return !slices.ContainsFunc(states, undercuts) && slices.ContainsFunc(samples, func(x qubo.State) bool {
			decoded := q.Decode(x)
			return decoded.Feasible() && decoded.Objective.Int == truth.Optimum
		})
	default:
		lowered := weighCure(q, verdict.Cure)
		return verdict.Kind == WeightsTooHigh && !reflect.DeepEqual(lowered.Weights, q.Weights)
	}
}

func weighCure(q *pipeline.QUBO, cure *Cure) *pipeline.QUBO {
	cured, err := q.WeighGroups(q.Weights.Groups, cure.Weight)
	if err != nil {
		panic(err)
	}
	return cured
}

func TestTheCureOfALowWeightGivesTheOptimum(t *testing.T) {
	models := []*pipeline.Conversion{convert(t, knapsack), corpus(t, "set_cover"), corpus(t, "assignment")}
	for _, c := range models[:fewerInRace(len(models))] {
		q, config := weigh(t, c, "weights", "0.01"), sampler.Config{Reads: 256}
		before, err := Examine(t.Context(), q, nil, config)
		if err != nil || before.Kind != WeightTooLow || len(before.Witness.Broken) == 0 || before.Groups[0].Guaranteed {
			t.Fatalf("before: %+v, %v", before, err)
		}
		if after, err := Examine(t.Context(), weighCure(q, before.Cure), nil, config); err != nil || after.Kind != Healthy {
			t.Errorf("after %q: %+v, %v", before.Cure.Sentence, after, err)
		}
	}
}

func TestTheLeastWeightTiesWithTheWitness(t *testing.T) {
	c := convert(t, knapsack)
	q := weigh(t, c, "weights", "0.25")
	verdict := Diagnose(q, allStates(len(c.Bits)), nil)
	witness, least := verdict.Witness, verdict.Witness.Least[0]
	at := slices.IndexFunc(allStates(len(c.Bits)), func(x qubo.State) bool { return x.String() == witness.Bits })
	penalty := float64(c.GroupPenalties(allStates(len(c.Bits))[at])[0])
	if tie := float64(witness.Objective) - least.Weight*penalty; tie < 12.999999 || tie > 13.000001 {
		t.Errorf("at weight %v the witness is worth %v, want the optimum 13", least.Weight, tie)
	}
	if witness.Broken[0].Line != 4 || verdict.Proved || !strings.Contains(verdict.Sentence, "not proved") {
		t.Errorf("got %+v, %q", witness, verdict.Sentence)
	}
}

func TestARunWithoutASolution(t *testing.T) {
	c := corpus(t, "queens_8")
	q, empty := weigh(t, c), []format.Sample{{State: make(qubo.State, len(c.Bits)), Count: 7}}
	if verdict := DiagnoseCounted(q, empty, nil); verdict.Kind != Undecided || verdict.Proved || verdict.Shares.Reads != 7 {
		t.Errorf("without evidence: %+v", verdict)
	}
	verdict := DiagnoseCounted(q, empty, investigate(t, c))
	if verdict.Kind != AnnealerStuck || verdict.Cure == nil || !slices.ContainsFunc(verdict.Groups, func(g GroupReport) bool { return g.Broken == 7 }) {
		t.Errorf("with evidence: %+v", verdict)
	}
}

func TestEvidenceSurvivesJSON(t *testing.T) {
	evidence := investigate(t, convert(t, knapsack))
	data, err := json.Marshal(evidence)
	var back *Evidence
	if err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(back, evidence) || evidence.Cost != -13 || evidence.Proof == "" {
		t.Errorf("%+v came back as %+v (%v)", evidence, back, err)
	}
}

func TestPrecision(t *testing.T) {
	for _, test := range []struct {
		first, second int64
		want          []string
	}{
		{100, -1, nil},
		{-303, 3, []string{"101 times"}},
		{1 << 53, 1 << 52, []string{"Energies can pass 2^53"}},
		{1<<53 + 1, 1, []string{"analogue", "coefficients pass 2^53"}},
	} {
		got := Precision(&qubo.Matrix{Bits: 2, Layer: qubo.Layer{Terms: []qubo.Term{{Q: test.first}, {J: 1, Q: test.second}}}})
		if !slices.EqualFunc(got, test.want, strings.Contains) {
			t.Errorf("%d and %d: got %q, want %q", test.first, test.second, got, test.want)
		}
	}
}
