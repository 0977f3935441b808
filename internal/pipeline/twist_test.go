package pipeline_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
)

// Random models have tiny domains near 0. These tests twist them, to reach what a profile does for other numbers.

var (
	rangeDeclaration = regexp.MustCompile(`(?m)^var (-?\d+)\.\.(-?\d+): (\w+)(.*)$`)
	constantArgument = regexp.MustCompile(`[(\[,]-?\d+\b[,\])]`)
)

// redeclare rewrites the declarations of integers over a range, for which the function gives a new type.
func redeclare(source string, newType func(name string, lo, hi int64) string) string {
	return rangeDeclaration.ReplaceAllStringFunc(source, func(line string) string {
		parts := rangeDeclaration.FindStringSubmatch(line)
		lo, _ := strconv.ParseInt(parts[1], 10, 64)
		hi, _ := strconv.ParseInt(parts[2], 10, 64)
		return fmt.Sprintf("var %s: %s%s", newType(parts[3], lo, hi), parts[3], parts[4])
	})
}

// twistable returns a mixed model or, for every other seed, one call of a builtin.
func twistable(seed uint64) (string, *rand.Rand) {
	random := rand.New(rand.NewPCG(seed, 1))
	if seed%2 == 0 {
		return modeltest.Random(seed), random
	}
	for signatures := flatzinc.Signatures(); ; {
		if source := modeltest.Instance(signatures[random.IntN(len(signatures))], seed); rangeDeclaration.MatchString(source) {
			return source, random
		}
	}
}

func TestWideDomainsKeepThePromise(t *testing.T) {
	eachProfile(t, 50, func(t *trial) {
		for seed := range seeds(60) {
			source, random := twistable(seed)
			for margin := int64(80); margin > 0; margin /= 2 {
				wider := redeclare(source, func(_ string, lo, hi int64) string {
					return fmt.Sprintf("%d..%d", lo-random.Int64N(2)*random.Int64N(margin), hi+random.Int64N(margin))
				})
				if isSmall(modeltest.Parse(t, wider)) {
					t.verify(wider, encode.Choice{})
					break
				}
			}
		}
	})
}

func TestBoundsFromConstraintsKeepThePromise(t *testing.T) {
	eachProfile(t, 15, func(t *trial) {
		for seed := range seeds(120) {
			source, _ := twistable(seed)
			var bounds strings.Builder
			unbounded := redeclare(source, func(name string, lo, hi int64) string {
				fmt.Fprintf(&bounds, "constraint int_le(%d,%s);\nconstraint int_lin_le([1],[%[2]s],%d);\n", lo, name, hi)
				return "int"
			})
			t.verifyAgainst(modeltest.Solve(modeltest.Parse(t, source)), unbounded+bounds.String(), encode.Choice{})
		}
	})
}

func TestExtremeNumbersKeepThePromiseOrAreRefused(t *testing.T) {
	extremes := []int64{1000, 46341, 1 << 31, 3037000500, 1 << 32, 1 << 53, 1 << 61, 1 << 62, 1<<63 - 100}
	eachProfile(t, 15, func(t *trial) {
		t.mayRefuse = true
		for seed := range seeds(600) {
			source, random := twistable(seed)
			extreme := extremes[random.IntN(len(extremes))]
			shift := func() int64 { return []int64{0, 0, extreme, extreme, -extreme}[random.IntN(5)] }
			source = redeclare(source, func(_ string, lo, hi int64) string {
				by := shift()
				return fmt.Sprintf("%d..%d", lo+by, hi+by)
			})
			source = constantArgument.ReplaceAllStringFunc(source, func(argument string) string {
				last := len(argument) - 1
				number, _ := strconv.ParseInt(argument[1:last], 10, 64)
				return argument[:1] + fmt.Sprint(number%50+shift()*random.Int64N(2)) + argument[last:]
			})
			t.verify(source, encode.Choice{})
		}
	})
}
