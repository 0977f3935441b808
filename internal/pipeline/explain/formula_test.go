package explain_test

import (
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

func sum(constant int64, coefs ...int64) string {
	return explain.Sum(len(coefs), func(k int) (int64, explain.Formula) {
		return coefs[k], explain.Name(string(rune('a'+k%26)), flatzinc.NoVar)
	}, constant).String()
}

func TestSumsReadAsAPersonWritesThem(t *testing.T) {
	for _, c := range [][2]string{
		{sum(0), "0"}, {sum(-3), "−3"}, {sum(0, -1, 1), "−a + b"}, {sum(-4, 2, -3), "2·a − 3·b − 4"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
	if long := sum(1, slices.Repeat([]int64{1}, 1000)...); !strings.HasSuffix(long, "x + … 976 more + 1") {
		t.Errorf("a long sum is %s", long)
	}
}
