package compact

import (
	"fmt"
	"strings"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/intset"
)

// reason tells a reader what was done and why it works. Its words are put together only when they are read.
type reason struct {
	title string
	why   func() string
}

func because(title, why string) reason { return reason{title, func() string { return why }} }

var (
	squared = because("Square the difference",
		"The square is 0 where the two sides agree, and at least 1 elsewhere.")
	exactlyOne = because("Exactly one is true",
		"The square is 0 only where one bit of the row is set. The row then acts as one one-hot variable.")
	twoValued = because("Two values are allowed: no slack",
		"t·(t − 1)/2 is 0 where t is 0 or 1, and positive elsewhere. For “at most one”, that is 1 for each pair that is set.")
	halved = because("Slack in steps of two",
		"The slack takes up the room that is left, as far as the sum can reach. As t·(t − 1)/2 is 0 at both 0 and 1, it may step by two, which spares a bit.")
	slackened = because("Slack",
		"The slack takes up the distance from the lower end, so the square can be 0 exactly where the sum is in its range.")
	switched = because("A switch: no slack",
		"One bit decides whether the other terms are free or must all be at their least, so the penalty is that bit times their excess.")
	strided = because("Evenly spaced values",
		"The allowed values are a fixed step apart, so the slack counts steps.")
	selected = because("One bit for each allowed value",
		"The allowed values are scattered, so a one-hot slack picks the one that the sum must equal.")
	gapped = because("Either side of a gap",
		"One bit says whether the sum lies below or above the values that are ruled out, and one slack serves both sides.")
	forbiddenValues = because("Forbidden values",
		"One variable decides this, so each of its values that breaks it costs 1.")
	permutation = because("A permutation",
		"These variables all differ, and are as many as their values. So each value is taken exactly once, and one square for each value replaces the disequalities.")
	shadowed = because("One-hot bits beside it",
		"Its single values are asked about, so it gets a bit for each, and an equation ties those to it.")
	tabulated = because("A table as products",
		"Two variables decide it, but it is needed inside a square. Each block of equal entries in its table gets a bit that is the product of two indicators.")
	thresholded = because("A bit for the comparison",
		"A helper bit shifts the range that a slack covers, so the penalty can be 0 only where that bit tells the truth.")
	multiplied = because("Product bits",
		"A QUBO multiplies at most two bits. Each further product gets a bit of its own, which a penalty holds to that product.")
	signSplit = because("Above and below zero",
		"A difference is its part above zero less its part below. Their product is a penalty, so one of them is 0.")
	byThresholds = because("The extreme, value by value",
		"For each value, a helper bit says whether any of the variables reaches it. The extreme is how many of those bits are set.")
	byWinner = because("The extreme and its winner",
		"A helper holds the extreme, and a slack holds each rival's distance from it. A one-hot winner picks one whose distance must be 0.")
	fitted = because("One sum says the same",
		"Only a few bits decide this. Trying small coefficients finds a sum of them that is in range exactly where it holds.")
	divided = because("Quotient and remainder",
		"A helper holds the quotient of the magnitudes. It is right exactly where the remainder is at least 0 and less than the divisor.")
	lookedUp = because("A look-up among variables",
		"It is the sum of each item times the indicator that the index points at it.")
)

var encodingReasons = map[encode.Kind]reason{
	encode.Binary:     because("Binary", "The bits count 1, 2, 4, …, the last trimmed so that no pattern leaves the range. Every pattern is valid."),
	encode.OneHot:     because("One-hot", "Each value has a bit, so any question about the value is a sum of bits. A penalty has exactly one be set."),
	encode.DomainWall: because("Domain-wall", "The bits are 1 up to the value and 0 after it. A penalty counts each 0 that a 1 follows."),
	encode.Unary:      because("Unary", "Each bit counts 1, which keeps coefficients small. Every pattern is valid."),
	encode.Arithmetic: because("Arithmetic", "The bits count 1, 2, 3, …: fewer bits than unary, and smaller coefficients than binary."),
	encode.Bounded:    because("Bounded coefficients", "The bits count 1, 2, 4, … up to about the square root of the range, and then that much each."),
}

func encodingReason(e *encode.Encoding) reason {
	if e.Count == 1 {
		return because("One bit", "Two values need one bit, and no penalty.")
	}
	return encodingReasons[e.Kind]
}

func carried(base int64) reason {
	return because("Column by column", fmt.Sprintf("Squared whole, the large coefficients would drown the small ones. "+
		"So the sum is written in base %d, and each column is an equation that hands a carry to the next.", base))
}

func (l *lowering) forbiddenPairs(first, second *axis, pairs [][2]int32) reason {
	const mostShown = 8
	count, shown := len(pairs), append([][2]int32(nil), pairs[:min(len(pairs), mostShown)]...)
	return reason{"Forbidden pairs", func() string {
		var examples []string
		for _, pair := range shown {
			examples = append(examples, fmt.Sprintf("(%s, %s)", l.caseName(first, pair[0]), l.caseName(second, pair[1])))
		}
		if count > len(shown) {
			examples = append(examples, "…")
		}
		these := fmt.Sprintf("These %d pairs are", count)
		if count == 1 {
			these = "This pair is"
		}
		return fmt.Sprintf("Only %s and %s matter here, so no helper bit is needed. %s forbidden, at a cost of 1 each: %s.",
			l.printer.Value(first.source.Value()), l.printer.Value(second.source.Value()), these, strings.Join(examples, ", "))
	}}
}

func (l *lowering) caseName(a *axis, k int32) string {
	if a.members != nil {
		return l.printer.Value(a.members[k]).String()
	}
	return fmt.Sprint(a.values[k])
}

func pigeonhole(printer expr.Printer, clique []expr.ID, values intset.Set) string {
	return fmt.Sprintf("is among constraints that want %d different values in %s, for %s and others",
		len(clique), values, printer.Value(clique[0].Value()))
}
