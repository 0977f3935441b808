package lessons

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
)

func lowestEnergy(_ context.Context, own Facts, a Attempt) Outcome {
	if own.q.Matrix.Energy(a.State) > own.Lowest() {
		return notYet("Another string has a lower energy than this one.")
	}
	return done
}

// annAlone allows any change that keeps the three guests, and makes Ann alone the one best party.
func annAlone(_ context.Context, own Facts, a Attempt) Outcome {
	if !sameBits(own.q, a.QUBO) {
		return otherModel
	}
	lowest, alone := lowestStates(a.QUBO), stateOf(a.QUBO, []string{"ann"})
	switch among := slices.ContainsFunc(lowest, func(x qubo.State) bool { return slices.Equal(x, alone) }); {
	case !among:
		return notYet("Ann alone has the energy %s, and another party has %s.",
			signed(a.QUBO.Matrix.Energy(alone)), signed(a.QUBO.Matrix.Energy(lowest[0])))
	case len(lowest) > 1:
		return notYet("That is a tie: another party also has the energy %s.", signed(a.QUBO.Matrix.Energy(alone)))
	}
	return done
}

// trapped asks for a local minimum that is not the lowest.
func trapped(_ context.Context, own Facts, a Attempt) Outcome {
	energy := own.q.Matrix.Energy(a.State)
	if energy == own.Lowest() {
		return notYet("This is the lowest string of all. The trap is another one.")
	}
	for bit := range a.State {
		flipped := slices.Clone(a.State)
		flipped[bit] ^= 1
		if own.q.Matrix.Energy(flipped) <= energy {
			return notYet("This is no trap: a single flip still leads down.")
		}
	}
	return done
}

// solution asks for a string of penalty 0 in which some values hold.
func solution(wanted values) check {
	return func(_ context.Context, own Facts, a Attempt) Outcome {
		switch {
		case !wanted.holdIn(own.q, a.State):
			var asked []string
			for _, name := range slices.Sorted(maps.Keys(wanted)) {
				asked = append(asked, name+" = "+signed(wanted[name]))
			}
			return notYet("The task asks for %s.", strings.Join(asked, ", "))
		case penaltyAt(own.q, a.State) == 0:
			return done
		case own.q.Decode(a.State).Feasible():
			return notYet("The values are right. Now set the helper bits so that the penalty is 0.")
		}
		return notYet("The penalty is %d, not 0 yet.", penaltyAt(own.q, a.State))
	}
}

// writing opens the board on a solution with some values.
func writing(v values) func(Facts) qubo.State {
	return func(own Facts) qubo.State { return own.solutionsWith(v)[0] }
}

func penaltyOf(wanted int64) check {
	return func(_ context.Context, own Facts, a Attempt) Outcome {
		if got := penaltyAt(own.q, a.State); got != wanted {
			return notYet("The penalty is %d.", got)
		}
		return done
	}
}

// number asks for a whole number.
func number(right func(own Facts) int64) check {
	return func(_ context.Context, own Facts, a Attempt) Outcome {
		text := strings.NewReplacer("−", "-", "–", "-", " ", "").Replace(a.Answer)
		given, err := strconv.ParseInt(text, 10, 64)
		switch want := right(own); {
		case err != nil:
			return notYet("Write a whole number, such as 12 or −3.")
		case given == want:
			return done
		case given == -want:
			return notYet("Nearly: look at the sign again.")
		}
		return notYet("It is not %s. The hint may help.", signed(given))
	}
}

// bestExcuse asks for a basket that is too heavy, with the slack that makes its penalty least.
func bestExcuse(_ context.Context, own Facts, a Attempt) Outcome {
	if own.q.Decode(a.State).Feasible() {
		return notYet("This basket is light enough. Pack more.")
	}
	settled := slices.Clone(a.State)
	own.q.Settle(settled)
	if penaltyAt(own.q, a.State) > penaltyAt(own.q, settled) {
		return notYet("The basket is too heavy, as asked. Another slack gives a lower penalty.")
	}
	return done
}

// middleEncoding asks for less than half of unary's bits and of binary's largest coefficient.
func middleEncoding(_ context.Context, own Facts, a Attempt) Outcome {
	unary, binary := own.With("encoding="+string(encode.Unary)), own.With("encoding="+string(encode.Binary))
	switch bits, largest := len(a.QUBO.Bits), a.QUBO.Matrix.Largest(); {
	case a.QUBO.Profile != pipeline.Paper:
		return notYet("The compact profile sees that y is just x, and leaves nothing to compare. Switch back to Paper.")
	case 2*bits >= unary.Bits():
		return notYet("That takes %d bits, which is too many.", bits)
	case 2*largest >= binary.Largest():
		return notYet("The largest coefficient is %d, which is too large.", largest)
	}
	return done
}

// lyingHelper asks for a string that only the helper's own penalty objects to.
func lyingHelper(_ context.Context, own Facts, a Attempt) Outcome {
	switch {
	case own.q.Decode(a.State).Feasible():
		return notYet("The lamp is as it should be. Make it wrong.")
	case own.q.Penalties[own.penalty("int_times")].Value(a.State) > 0:
		return notYet("The lamp is wrong, but the square still notices. Flip the helper.")
	}
	return done
}

// outsideTheRush allows any constraints over the same variables that leave just the hours outside the rush.
func outsideTheRush(_ context.Context, own Facts, a Attempt) Outcome {
	if !sameVariables(own.q.Model, a.QUBO.Model) {
		return otherModel
	}
	const hour, early, late = 0, 1, 2
	allowed := map[int64]bool{}
	for found := range enumerate.Solutions(a.QUBO.Model) {
		allowed[found[hour].Int] = true
	}
	for found := range enumerate.Solutions(own.q.Model) {
		switch at, wanted := found[hour].Int, found[early].Int+found[late].Int > 0; {
		case wanted && !allowed[at]:
			return notYet("Now %d o’clock is ruled out, though it is outside the rush.", at)
		case !wanted && allowed[at]:
			return notYet("The model still allows %d o’clock.", at)
		}
	}
	return done
}

// witness asks for a string that breaks the rule and yet lies below every solution.
func witness(_ context.Context, own Facts, a Attempt) Outcome {
	switch {
	case a.QUBO.Decode(a.State).Feasible():
		return notYet("This basket is light enough. Pack more.")
	case float64(a.QUBO.Matrix.Energy(a.State))/float64(a.QUBO.Scale) >= float64(own.leastCost()):
		return notYet("It is too heavy, but its energy is not below %s.", signed(own.leastCost()))
	}
	return done
}

// justHeavyEnough asks for a weight above the tie, by one at most.
func justHeavyEnough(_ context.Context, own Facts, a Attempt) Outcome {
	if !sameBits(own.q, a.QUBO) {
		return notYet("This task is about the compact profile. “Start again” brings it back.")
	}
	switch weight, tie := a.QUBO.Weights.Of(a.QUBO.Layout, 0), own.Tie(); {
	case weight.Float() < tie:
		return notYet("At weight %s, a basket that is too heavy has the lowest energy.", weight)
	case weight.Float() == tie:
		return notYet("At weight %s there is a tie, and a sampler may return either basket.", weight)
	case weight.Float() > tie+1:
		return notYet("Weight %s is safe, but a lower one is safe too.", weight)
	}
	return done
}

func mostReadsSucceed(ctx context.Context, own Facts, a Attempt) Outcome {
	if count := own.successesOn(ctx, a.QUBO); 2*count <= own.Reads() {
		return notYet("With these settings, %d of %d reads succeed.", count, own.Reads())
	}
	return done
}

// broughtBack asks for imported samples with a best solution among them.
func broughtBack(_ context.Context, own Facts, a Attempt) Outcome {
	if a.Samples == "" {
		return notYet("No samples have been brought back yet.")
	}
	samples, err := format.ReadSamples([]byte(a.Samples), export.BitNames(a.QUBO.Conversion))
	if err != nil {
		return notYet("These samples do not fit: %v.", err)
	}
	optimum := own.Optimum()
	for _, sample := range samples {
		if decoded := a.QUBO.Decode(sample.State); decoded.Feasible() && decoded.Objective.Int == optimum {
			return done
		}
	}
	return notYet("The samples fit, but none of them is a best basket.")
}

func signed(n int64) string { return strings.Replace(strconv.FormatInt(n, 10), "-", "−", 1) }

func sameBits(a, b *pipeline.QUBO) bool {
	return len(a.Bits) == len(b.Bits) && slices.Equal(export.BitNames(a.Conversion), export.BitNames(b.Conversion))
}

func sameVariables(a, b *flatzinc.Model) bool {
	return slices.EqualFunc(a.Variables, b.Variables, func(v, w flatzinc.Variable) bool {
		return v.Name == w.Name && v.Type == w.Type && slices.Equal(v.Domain, w.Domain)
	})
}

// sameModel passes over comments and layout.
func sameModel(a, b *flatzinc.Model) bool {
	sameAtom := func(x, y flatzinc.Atom) bool { return x.Var == y.Var && x.Int == y.Int && slices.Equal(x.Set, y.Set) }
	sameArg := func(x, y flatzinc.Arg) bool {
		return sameAtom(x.Atom, y.Atom) && slices.EqualFunc(x.Items, y.Items, sameAtom)
	}
	return sameVariables(a, b) && a.Sense == b.Sense && sameAtom(a.Objective, b.Objective) &&
		slices.EqualFunc(a.Constraints, b.Constraints, func(c, d flatzinc.Constraint) bool {
			return c.Name == d.Name && slices.EqualFunc(c.Args, d.Args, sameArg)
		})
}
