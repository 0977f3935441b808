package workbench_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"quboscope/examples"
	"quboscope/internal/server"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/servertest"
	"quboscope/web/templates/ui"
)

type remark struct {
	Message, Cure  string
	Line, From, To int
}

type converted struct {
	Summary struct {
		Key, Kind, Contradiction    string
		Constraints, Bits, Couplers int
		Warning                     remark
		Example                     struct{ Title string }
	}
	Refusal remark
}

type fragment struct {
	HTML, Text string
	Problem    *reply.Problem
}

type picture struct {
	Grid    struct{ Row, Column, Size, Block, Side int }
	Layers  []ui.Choice
	Options struct {
		Series []struct{ Data []struct{ Value []any } }
	}
}

// cells maps "row,column" to the coefficient, over some of the series: 0 is fresh and 1 is faded.
func (p picture) cells(series ...int) map[string]string {
	cells := map[string]string{}
	for _, at := range series {
		for _, point := range p.Options.Series[at].Data {
			cells[fmt.Sprint(point.Value[1], ",", point.Value[0])] = point.Value[3].(string)
		}
	}
	return cells
}

func TestRefusalsOfferTheirCure(t *testing.T) {
	s := servertest.Start(t, func(c *server.Config) { c.Workspace.Model.Bits = 100 })
	for name, test := range map[string]struct {
		source  string
		options object
		cure    string
	}{
		"MiniZinc":         {"var 1..3: x;\nconstraint x > 1 /\\ x < 3;\nsolve satisfy;\n", nil, "minizinc"},
		"a stale encoding": {oneOfTwo, object{"encoding": "gone=unary"}, "encoding"},
		"too many bits":    {queens(6), object{"profile": "paper"}, "profile"},
		"a slip":           {"var 1..3: x\nsolve satisfy;\n", nil, ""},
	} {
		got := ask[converted](t, s.URL, "convert", object{"source": test.source, "options": test.options}).Refusal
		if got.Message == "" || got.Cure != test.cure {
			t.Errorf("%s: got %+v, want the cure %q", name, got, test.cure)
		}
	}
	stale := ask[converted](t, s.URL, "convert", object{"source": oneOfTwo, "options": object{"weight": "gone=3"}}).Summary
	if stale.Bits == 0 || stale.Warning.Cure != "weights" {
		t.Errorf("a stale weight gave %+v", stale)
	}
}

func TestPlacesCountAsBrowsersDo(t *testing.T) {
	s := servertest.Start(t)
	source := "% 😀 naïve ≤\n" + unsatisfiable
	const culprit = "constraint int_lt(y,x);"
	units := utf16.Encode([]rune(source))
	summary := ask[converted](t, s.URL, "convert", object{"source": source}).Summary
	if got := string(utf16.Decode(units[summary.Warning.From:summary.Warning.To])); got != culprit || summary.Contradiction != "constraint:2" {
		t.Errorf("the contradiction %q is placed at %q", summary.Contradiction, got)
	}
	for offset, want := range map[int]string{summary.Warning.From: "constraint:2", summary.Warning.From - 2: "constraint:1", 3: "", -5: "", 1 << 30: ""} {
		if got := ask[struct{ Key string }](t, s.URL, "inspect", object{"key": summary.Key, "offset": offset}).Key; got != want {
			t.Errorf("at %d stands %q, want %q", offset, got, want)
		}
	}
}

// The export is the truth here: the heatmap and the last step must show its terms, and nothing else.
func TestHeatmapsShowTheExportedMatrix(t *testing.T) {
	s := servertest.Start(t)
	for _, example := range examples.Starters() {
		var exported struct{ Terms [][3]int64 }
		_, text := fetch(t, http.MethodPost, s.URL+"/api/v1/convert?weights=2.5", []byte(example.FlatZinc))
		if err := json.Unmarshal([]byte(text), &exported); err != nil || len(exported.Terms) == 0 {
			t.Fatalf("%s: %s", example.ID, text)
		}
		want := map[string]string{}
		for _, term := range exported.Terms {
			want[fmt.Sprint(term[0], ",", term[1])] = ui.Number(term[2])
		}
		question := object{"source": example.FlatZinc, "options": object{"weights": "2.5"}}
		whole := ask[picture](t, s.URL, "heatmap", question).cells(0)
		question["step"] = "objective"
		if last := ask[picture](t, s.URL, "heatmap", question).cells(0, 1); !maps.Equal(whole, want) || !maps.Equal(last, want) {
			t.Errorf("%s shows %v, and at its last step %v, want %v", example.ID, whole, last, want)
		}
	}
}

func TestACellTellsWhatPutItThere(t *testing.T) {
	s := servertest.Start(t)
	source := strings.Replace(oneOfTwo, "solve", "var 0..1: c :: output_var;\nconstraint int_lin_eq([1,1,1],[a,b,c],1);\nsolve", 1)
	got := ask[struct {
		Label, HTML string
		Keys        []string
	}](t, s.URL, "inspect", object{"source": source, "options": object{"profile": "paper", "weights": "3"}, "target": "cell:0,1"})
	wantParts(t, got.HTML, ">+12<", "int_lin_eq on line 3", "int_lin_eq on line 5", "2 × weight 3", ">+6<")
	if want := []string{"constraint:1", "constraint:2", "variable:1", "variable:2", "bit:0", "bit:1"}; !slices.Equal(got.Keys, want) {
		t.Errorf("%s lights up %v, want %v", got.Label, got.Keys, want)
	}
}

func TestLargeModelsComeInPieces(t *testing.T) {
	s := servertest.Start(t)
	key := ask[converted](t, s.URL, "convert", object{"source": queens(20)}).Summary.Key
	whole := ask[picture](t, s.URL, "heatmap", object{"key": key, "cells": 1 << 30})
	zoomed := ask[picture](t, s.URL, "heatmap", object{"key": key, "window": object{"row": -4, "column": 9999, "size": 40}})
	if whole.Grid.Side != 100 || whole.Grid.Block != 4 || zoomed.Grid.Block != 1 || zoomed.Grid.Row != 0 || zoomed.Grid.Column != 360 {
		t.Errorf("400 bits are cut into %+v, and a corner into %+v", whole.Grid, zoomed.Grid)
	}
	wantParts(t, ask[fragment](t, s.URL, "outline", object{"key": key, "position": 120}).HTML, "101–150 of 572 steps", "q[")
	wantParts(t, ask[fragment](t, s.URL, "encodings", object{"key": key, "filter": "q[20]"}).HTML, "20 bits", "one-hot")
}

func TestEveryStepOfEveryExampleRenders(t *testing.T) {
	s := servertest.Start(t)
	for _, example := range examples.All() {
		summary := ask[converted](t, s.URL, "convert", object{"source": example.FlatZinc}).Summary
		if summary.Example.Title != example.Title {
			t.Errorf("%s is captioned %q", example.ID, summary.Example.Title)
		}
		steps := []string{"variables", "variable:1", "objective", "constraint:0", "nonsense"}
		for n := 1; n <= summary.Constraints; n += 1 + summary.Constraints/8 {
			steps = append(steps, fmt.Sprint("constraint:", n))
		}
		for _, profile := range []string{"compact", "paper"} {
			for _, step := range steps {
				for _, route := range []string{"step", "expansion"} {
					got := ask[fragment](t, s.URL, route, object{"key": summary.Key, "options": object{"profile": profile}, "step": step})
					if got.HTML == "" {
						t.Errorf("%s of %s in %s under %s: %+v", route, step, example.ID, profile, got.Problem)
					}
				}
			}
		}
	}
}

func TestAQUBOFileSaysWhenItIsScaled(t *testing.T) {
	got := ask[converted](t, servertest.Start(t).URL, "convert", object{"source": "p qubo 0 2 2 1\n0 0 -0.25\n1 1 1\n0 1 2\n"}).Summary
	if got.Kind != "qubo" || got.Bits != 2 || got.Couplers != 1 || !strings.Contains(got.Warning.Message, "times 10^2") {
		t.Errorf("got %+v", got)
	}
}

func TestPagesThatLeadNowhereSayWhy(t *testing.T) {
	s := servertest.Start(t)
	for path, want := range map[string]struct {
		status int
		text   string
	}{
		"/s/nothinghere":            {http.StatusNotFound, "self-contained link"},
		"/?example=%3Cb%3E":         {http.StatusNotFound, "&lt;b&gt;"},
		"/workbench/report?key=old": {http.StatusGone, "Download menu"},
	} {
		status, text := fetch(t, http.MethodGet, s.URL+path, nil)
		if status != want.status {
			t.Errorf("%s answers %d, want %d", path, status, want.status)
		}
		wantParts(t, text, want.text)
	}
}
