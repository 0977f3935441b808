package penalty_test

import (
	"strings"
	"testing"

	"quboscope/internal/pipeline/penalty"
)

func TestWeightsAreExactDecimals(t *testing.T) {
	for text, want := range map[string]string{
		"12": "12", "0.250": "0.25", "1e3": "1000", ".5": "0.5", "0.000001": "0.000001", "9007199254740993": "9007199254740993",
	} {
		if got, err := penalty.ParseWeight(text); err != nil || got.String() != want {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestABadWeightSaysWhy(t *testing.T) {
	for text, want := range map[string]string{
		"": "not a number", "1,5": "point for decimals", "NaN": "not a number", "Inf": "not a number", "0x10": "not a number", "1e": "not a number",
		"0": "switch the constraints off", "-2": "negative", "1e19": "64 bits", "1e999999999": "64 bits", "0.0000001": "six decimals",
	} {
		if _, err := penalty.ParseWeight(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want %q", text, err, want)
		}
	}
}
