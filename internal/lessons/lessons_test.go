package lessons

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"quboscope/internal/pipeline"
)

// move is what a student does, starting from the page as it opens.
type move struct {
	bits            string // those that are set
	old, fresh      string // a change of the model's text
	options         string // a query that replaces the options
	answer, samples string
}

func (m move) on(t *testing.T, part *Part) Outcome {
	t.Helper()
	options := part.Options
	if m.options != "" {
		options = must(pipeline.ParseOptions(must(url.ParseQuery(m.options))))
	}
	if !strings.Contains(part.Source, m.old) {
		t.Fatalf("the model does not hold %q", m.old)
	}
	own := factsOf(strings.Replace(part.Source, m.old, m.fresh, 1), options)
	set := part.Opening()
	if m.bits != "" {
		set = strings.Fields(m.bits)
	}
	return part.Check(t.Context(), Attempt{QUBO: own.q, State: part.State(own.q, set), Answer: m.answer, Samples: m.samples})
}

func sampleText() string {
	var text strings.Builder
	for _, row := range SampleFile() {
		text.WriteString(strings.Join(row, ",") + "\n")
	}
	return text.String()
}

const solved = "solved"

// The moves were worked out by hand. Each stands with part of the message that it must get.
var moves = map[string]map[move]string{
	"first-qubo/1": {
		{bits: "bob cy"}: solved, {bits: "ann"}: "lower energy",
		{bits: "bob cy", old: "% Whom", fresh: "\n% Who"}: solved, {bits: "ann", old: "[-3", fresh: "[-9"}: "has changed",
		{bits: "bob cy", options: "profile=paper"}: "bits that the page opened with",
	},
	"first-qubo/2": {
		{old: "[-3", fresh: "[-5"}: solved, {old: "[-3", fresh: "[-500"}: solved, {old: "[-3", fresh: "[-4"}: "tie",
		{old: "[-3", fresh: "[5"}: "another party has −4", {old: "0..1: cy", fresh: "0..9: cy"}: "has changed",
	},
	"first-qubo/3": {{bits: "ann"}: solved, {bits: "bob cy"}: "lowest string of all", {bits: "ann bob"}: "no trap"},
	"equation/1":   {{bits: "a d"}: solved, {bits: "b c"}: solved, {bits: "a b"}: "penalty is 4"},
	"equation/2":   {{answer: "-40"}: solved, {answer: " − 40 "}: solved, {answer: "40"}: "sign", {answer: "16"}: "not 16", {answer: "c"}: "whole number"},
	"slack/1": {
		{bits: "cheese slack@1#0 slack@1#2"}: solved, {bits: "cheese"}: "helper bits", {bits: "melon cake"}: "cake = 0, cheese = 1, melon = 0",
	},
	"slack/2":     {{bits: "melon cake cheese"}: solved, {bits: "melon cake cheese slack@1#0"}: "Another slack", {bits: "melon"}: "light enough"},
	"encodings/1": {{bits: "x#2"}: solved, {bits: "x#2 x#0"}: "x = 4"},
	"encodings/2": {{bits: "x=3 x=4 x=7"}: solved, {bits: "x=3 x=4"}: "penalty is 1"},
	"encodings/3": {
		{options: "profile=paper&encoding=arithmetic"}: solved, {options: "profile=paper&encoding=bounded"}: solved,
		{options: "profile=paper&encoding=domain-wall"}: "30 bits", {options: "profile=compact"}: "back to Paper",
	},
	"products/1": {{bits: "lamp and(x,y)"}: solved, {bits: "x y"}: solved, {bits: "lamp"}: "still notices", {bits: "x y lamp"}: "as it should be"},
	"products/2": {{answer: "25"}: solved, {answer: "25", old: "0..3", fresh: "0..31"}: solved, {answer: "10"}: "not 10"},
	"reification/1": {
		{bits: "zones#0 zones#1 slack.2@1#0"}: solved, {bits: "zones#0 zones#1"}: "helper bits", {bits: "zones#0 zones#1 cheap"}: "not 0 yet",
	},
	"reification/2": {
		{old: "solve", fresh: "constraint bool_or(early, late, true);\nsolve"}:     solved,
		{old: "solve", fresh: "constraint bool_clause([early, late], []);\nsolve"}: solved,
		{old: "solve", fresh: "constraint bool_and(early, late, true);\nsolve"}:    "6 o’clock is ruled out",
		{old: "solve", fresh: "constraint int_ne(hour, 8);\nsolve"}:                "still allows 9",
		{old: "var 6..12: hour", fresh: "var 0..9999999: far;\nvar 6..12: hour"}:   "has changed",
	},
	"weights/1": {
		{bits: "melon cake"}: solved, {bits: "melon cake cheese"}: "not below −10", {bits: "melon cheese"}: "light enough",
		{bits: "melon cake", options: "weights=3"}: "not below −10",
	},
	"weights/2": {
		{options: "weights=4"}: solved, {options: "weights=1&weight=int_lin_le=3.2"}: solved, {options: "weights=3"}: "tie",
		{options: "weights=5"}: "a lower one", {options: "weights=4&weight=line:7=2"}: "At weight 2", {options: "profile=paper"}: "compact profile",
	},
	"weights/3": {{options: "weights=4"}: solved, {options: "weights=1"}: "of 64 reads"},
	"literal/1": {{bits: "x#1 y#0 r@1 slack@1#1"}: solved, {bits: "x#1 y#0 slack.2@1#1"}: "helper bits"},
	"literal/2": {{options: "profile=compact"}: solved, {options: "profile=paper&weights=50"}: "of 64 reads"},
	// The chores take 2 + 6 + 1 + 4 minutes.
	"round-trip/1": {{answer: "13"}: solved, {answer: "14"}: "not 14"},
	"round-trip/2": {{samples: sampleText()}: solved, {samples: "110000"}: "none of them", {samples: "11"}: "do not fit"},
}

func TestEachTaskCanBeDoneAndFailed(t *testing.T) {
	for _, part := range Parts() {
		name := fmt.Sprint(part.Lesson.ID, "/", part.Number)
		t.Run(name, func(t *testing.T) {
			if outcome := (move{}).on(t, part); outcome.Done || outcome.Message == "" {
				t.Errorf("the page opens with %+v", outcome)
			}
			canBeDone := false
			for m, want := range moves[name] {
				outcome := m.on(t, part)
				canBeDone = canBeDone || outcome.Done
				if outcome.Done != (want == solved) || !strings.Contains(cmp.Or(outcome.Message, solved), want) {
					t.Errorf("%+v gets %+v, want %q", m, outcome, want)
				}
			}
			if !canBeDone {
				t.Error("no move does the task")
			}
		})
	}
}

// The prose takes its numbers from the pipeline, but its sentences make claims about them.
func TestWhatTheProseClaims(t *testing.T) {
	facts := func(id string, part int) Facts { return Find(id, part).Facts() }
	party, basket, knapsack := facts("first-qubo", 1), facts("slack", 1), facts("weights", 1)
	differ, queens := facts("literal", 1), facts("literal", 2)
	heavy := func(weight string) int { return knapsack.With("weights=" + weight).Successes() }
	for claim, holds := range map[string]bool{
		"Bob and Cy are the best party":         party.Lowest() == party.Energy("bob", "cy"),
		"compact needs fewer slack bits":        basket.With("profile=compact").BitsOf("slack") < basket.BitsOf("slack"),
		"the melon and the cake cheat best":     knapsack.Lowest() == -13+1 && knapsack.Optimum() == 10,
		"the tie is at a whole weight":          knapsack.Tie() == 3,
		"a weight just above the tie does best": heavy("4") > heavy("100") && heavy("100") > heavy("1"),
		"x ≠ y has a bit r and two slacks":      differ.BitsOf("auxiliary") == 1 && len(differ.q.Penalties) == 2,
		"the helpers take further flips":        differ.Flips(0, 1, 2, 1) == 4,
		"compact has one bit for each square":   queens.With("profile=compact").Bits() == 25,
		"the chores' file has an offset":        facts("round-trip", 1).Offset() > 0,
	} {
		if !holds {
			t.Errorf("it is no longer true that %s", claim)
		}
	}
}

func TestTheSampleFileHoldsACheat(t *testing.T) {
	if outcome := (move{samples: sampleText()}).on(t, Find("round-trip", 2)); !outcome.Done {
		t.Fatal(outcome.Message)
	}
	// The columns are in reverse, so the melon and the cake are the last two.
	if lowest := SampleFile()[1]; strings.Join(lowest[len(lowest)-2:], " ") != "1 1" {
		t.Errorf("the lowest sample, %v, does not pack 7 kg", lowest)
	}
}
