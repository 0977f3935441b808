package ui

import (
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
)

func TestNamesAreCutForMathematics(t *testing.T) {
	for name, want := range map[string][]namePart{
		"x":                 {{"x", "", true}},
		"slack@1#0":         {{"slack", "1#0", true}},
		"q[3]#1":            {{"q", "", true}, {"[3]", "#1", false}},
		"⟦x=-2⟧":            {{"⟦", "", false}, {"x", "", true}, {"=−2⟧", "", false}},
		"X_INTRODUCED_7_#2": {{"X", "7#2", true}},
	} {
		if got := partsOf(name); !slices.Equal(got, want) {
			t.Errorf("%s is cut into %v, want %v", name, got, want)
		}
	}
}

func TestAnOddNameLosesNoCharacter(t *testing.T) {
	for _, name := range []string{"#", "@a", "a#", "1#2#b", "<b>\n'{a}", "größe 😀"} {
		var joined strings.Builder
		for _, part := range partsOf(name) {
			joined.WriteString(part.text + part.subscript)
		}
		if joined.String() != name {
			t.Errorf("%q is shown as %q", name, joined.String())
		}
	}
}

func TestKeysOfThingsThatAreGoneAreRefused(t *testing.T) {
	model := &flatzinc.Model{Variables: make([]flatzinc.Variable, 2), Constraints: make([]flatzinc.Constraint, 1)}
	for key, want := range map[string]bool{
		"variable:2": true, "constraint:1": true, "objective": true, "variable:3": false, "constraint:0": false, "constraint:": false, "": false,
	} {
		if origin, found := ParseOrigin(key, model); found != want || found && OriginKey(origin) != key {
			t.Errorf("%q gives %v, %v", key, origin, found)
		}
	}
	for key, want := range map[string]bool{"bit:2": true, "cell:0,2": true, "bit:3": false, "cell:2,1": false, "cell:-1,0": false, "cell:1": false} {
		if _, _, found := ParseCell(key, 3); found != want {
			t.Errorf("%q is found: %v", key, found)
		}
	}
}

func TestEveryEncodingIsInTheGlossary(t *testing.T) {
	for _, kind := range append(encode.Kinds(), encode.Auto) {
		if _, err := Definition(string(kind)); err != nil {
			t.Error(err)
		}
	}
}

func TestNumber(t *testing.T) {
	for n, want := range map[int64]string{0: "0", 999: "999", -1000: "−1,000", -1 << 63: "−9,223,372,036,854,775,808"} {
		if got := Number(n); got != want {
			t.Errorf("%d is written %s", n, got)
		}
	}
}
