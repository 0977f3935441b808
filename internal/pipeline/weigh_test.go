package pipeline_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
)

const twoClashes = `var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var; var 0..9: gain;
constraint int_lin_le([1,1],[a,b],1);
constraint int_lin_le([1,1],[b,c],1);
constraint int_lin_eq([2,3,4,-1],[a,b,c,gain],0);
solve maximize gain;`

func weighed(t *testing.T, query string) (*pipeline.QUBO, error) {
	t.Helper()
	options, err := optionsOf(t, query)
	if err != nil {
		t.Fatal(err)
	}
	conversion, err := pipeline.Convert(t.Context(), []byte(twoClashes), options, pipeline.DefaultLimits())
	if err != nil {
		return nil, err
	}
	return conversion.Weigh(options)
}

func TestWeightsScaleTheirOwnLayers(t *testing.T) {
	for query, want := range map[string]struct {
		scale, ab, bc int64
		guaranteed    bool
	}{
		"weights=20":                        {1, 20, 20, true},
		"weights=0.25":                      {100, 25, 25, false},
		"weights=20&weight=int_lin_le=30":   {1, 30, 30, true},
		"weights=20&weight=constraint:2=.5": {10, 200, 5, false},
		"weights=20&weight=line:2=40":       {1, 40, 20, true},
	} {
		q, err := weighed(t, query)
		if err != nil {
			t.Fatal(err)
		}
		if q.Scale != want.scale || q.Matrix.At(0, 1) != want.ab || q.Matrix.At(1, 2) != want.bc || q.Guaranteed() != want.guaranteed ||
			q.Matrix.Energy(qubo.State{1, 0, 1}) != -6*want.scale {
			t.Errorf("%s: scale %d, guaranteed %t, %v", query, q.Scale, q.Guaranteed(), q.Matrix.Layer)
		}
	}
}

func TestOptionsThatDoNotFitTheModelAreRefused(t *testing.T) {
	for query, want := range map[string]string{
		"weight=capacity=2":     "use one of constraint:N, line:N, int_lin_le",
		"weight=constraint:4=2": "no such group or constraint",
		"encoding=d=unary":      "no integer variable or array of that name",
		"weights=9e18":          "int_lin_le on line 2 takes the energy past 64 bits",
	} {
		if _, err := weighed(t, query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v; want %q", query, err, want)
		}
	}
}

func TestEachLimitRefusesInBothProfiles(t *testing.T) {
	for _, profile := range []pipeline.Profile{pipeline.Compact, pipeline.Paper} {
		for want, lower := range map[string]func(*pipeline.Limits){
			"limit of 20 bytes": func(l *pipeline.Limits) { l.Bytes = 20 },
			"limit of 2 bits":   func(l *pipeline.Limits) { l.Bits = 2 },
			"limit of 1":        func(l *pipeline.Limits) { l.Terms = 1 },
		} {
			limits := pipeline.DefaultLimits()
			lower(&limits)
			if _, err := pipeline.Convert(t.Context(), []byte(twoClashes), pipeline.Options{Profile: profile}, limits); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s gives %v; want %q", profile, err, want)
			}
		}
		gone, leave := context.WithCancel(t.Context())
		leave()
		if _, err := pipeline.Convert(gone, []byte(twoClashes), pipeline.Options{Profile: profile}, pipeline.DefaultLimits()); !errors.Is(err, context.Canceled) {
			t.Errorf("%s goes on after its caller has left: %v", profile, err)
		}
	}
}

func TestAnAdoptedMatrixKeepsItsEnergies(t *testing.T) {
	matrix, _ := qubo.NewMatrix(2, 3, []qubo.Term{{Q: 2}, {J: 1, Q: -9}})
	q, err := pipeline.Adopt(matrix, []string{"left"}).Weigh(pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	x := qubo.State{1, 1}
	if decoded := q.Decode(x); q.Matrix.Energy(x) != -4 || !decoded.Feasible() || decoded.Objective.Int != -4 || q.Bits[0].Name != "left" || q.Bits[1].Name != "x1" {
		t.Errorf("energy %d, %+v, bits %v", q.Matrix.Energy(x), decoded, q.Bits)
	}
}
