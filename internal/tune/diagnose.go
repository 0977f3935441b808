package tune

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
)

// diagnosis is a run under examination.
type diagnosis struct {
	*pipeline.QUBO
	readings []reading
	evidence *Evidence
	shares   Shares
	groups   []GroupReport
	// target is the energy of the best solution known, if there is one.
	target int64
}

// Diagnose judges a run, ours or another sampler's, without sampling. The evidence, from [Investigate], may be nil.
func Diagnose(q *pipeline.QUBO, samples []qubo.State, evidence *Evidence) Verdict {
	return DiagnoseCounted(q, onceEach(samples), evidence)
}

// DiagnoseCounted is [Diagnose] for samples that may each stand for many reads.
func DiagnoseCounted(q *pipeline.QUBO, samples []format.Sample, evidence *Evidence) Verdict {
	d := diagnosis{QUBO: q, readings: readCounted(q.Conversion, samples)}
	d.evidence = evidence.withReadings(q.Conversion, d.readings)
	d.shares, d.groups = sharesOf(q.Conversion, d.readings, d.evidence), d.reportGroups()
	verdict := d.judge()
	verdict.Title, verdict.Shares, verdict.Groups, verdict.Warnings = titles[verdict.Kind], d.shares, d.groups, Precision(q.Matrix)
	return verdict
}

func (d *diagnosis) reportGroups() []GroupReport {
	proofs, err := d.Proofs()
	reports := make([]GroupReport, len(d.Groups))
	for i, group := range d.Groups {
		report := GroupReport{Name: group.Name, Description: group.Description, Weight: d.Weights.Groups[i]}
		if err == nil {
			report.Proof = &proofs[i]
			report.Guaranteed = !slices.ContainsFunc(group.Penalties, func(position int) bool {
				return d.Weights.Of(d.Layout, position).Less(proofs[i].Weight)
			})
		}
		for _, r := range d.readings {
			if r.groups[i] > 0 {
				report.Broken += r.count
			}
		}
		reports[i] = report
	}
	return reports
}

func (d *diagnosis) judge() Verdict {
	if !d.evidence.Solved {
		return d.unsolved()
	}
	d.target = d.Matrix.Energy(d.evidence.Solution)
	witnesses := d.witnesses()
	if len(witnesses) > 0 {
		return d.tooLow(witnesses)
	}
	if needless := d.needlessGroups(); len(needless) > 0 {
		return d.tooHigh(needless)
	}
	switch {
	case d.shares.Reads == 0:
		return Verdict{Kind: Undecided, Sentence: "There are no samples to judge yet."}
	case d.shares.Optimal > 0:
		return d.healthy()
	default:
		return d.stuck()
	}
}

func (d *diagnosis) unsolved() Verdict {
	switch {
	case d.evidence.Proof != "":
		return Verdict{Kind: NoSolution, Proved: true,
			Sentence: fmt.Sprintf("The model has no solution: %s. No weights can change that.", d.evidence.Proof)}
	case d.shares.Feasible > 0:
		return Verdict{Kind: Undecided, Cure: d.cureBySearch(), Sentence: fmt.Sprintf("%s decode to a solution, but each with a helper bit "+
			"that is wrong, so no string of penalty 0 is known to compare them with.", d.ofReads(d.shares.Feasible))}
	default:
		return Verdict{Kind: Undecided, Cure: d.cureBySearch(), Sentence: "No solution is known, and nothing proves that there is none: " +
			"the model may be unsatisfiable, or only hard."}
	}
}

// witnesses returns the strings that undercut the best solution and that higher weights would beat, lowest first.
// Under proven weights such a string shows only that a better solution exists.
func (d *diagnosis) witnesses() []layers {
	var found []layers
	energies := map[string]int64{}
	consider := func(l layers) {
		for group, value := range l.groups {
			if value > 0 && !d.groups[group].Guaranteed {
				if energy := d.Matrix.Energy(l.state); energy <= d.target {
					found, energies[string(l.state)] = append(found, l), energy
				}
				return
			}
		}
	}
	for _, r := range d.readings {
		if r.objective < d.evidence.Cost {
			consider(r.layers)
		}
	}
	for _, x := range d.evidence.Rivals {
		consider(layersOf(d.Conversion, x))
	}
	slices.SortStableFunc(found, func(a, b layers) int { return cmp.Compare(energies[string(a.state)], energies[string(b.state)]) })
	return found
}

func (d *diagnosis) tooLow(witnesses []layers) Verdict {
	witness := d.describeWitness(witnesses[0])
	relation := "below"
	if witness.Energy == d.target {
		relation = "level with"
	}
	sentence := fmt.Sprintf("A string that breaks %s has energy %s, %s the %s of %s. To beat it, %s must weigh more than %.6g.",
		listBroken(witness.Broken), EnergyText(d.QUBO, witness.Energy), relation, EnergyText(d.QUBO, d.target),
		d.bestSolution(), witness.Least[0].Group, witness.Least[0].Weight)
	if d.evidence.Proof == "" {
		sentence += " This is observed, not proved: a better solution may exist."
	}
	return Verdict{Kind: WeightTooLow, Proved: d.evidence.Proof != "", Sentence: sentence, Witness: witness, Cure: d.cureByRaising(witnesses)}
}

func (d *diagnosis) describeWitness(l layers) *Witness {
	witness := &Witness{Bits: l.state.String(), Energy: d.Matrix.Energy(l.state), Objective: d.Cost(l.objective)}
	weighted := make([]float64, len(d.Groups))
	seen := map[flatzinc.Origin]bool{}
	for i := range d.Penalties {
		p := &d.Penalties[i]
		value := p.Value(l.state)
		weighted[p.Group] += float64(float64(value) * d.Weights.Of(d.Layout, i).Float())
		if value > 0 && !seen[p.Origin] {
			seen[p.Origin] = true
			witness.Broken = append(witness.Broken, Broken{p.Origin, d.Model.SpanOf(p.Origin).Line, d.describePenalty(p.Origin)})
		}
	}
	lead := (float64(d.target) - float64(witness.Energy)) / float64(d.Scale)
	for group, value := range l.groups {
		if value > 0 {
			witness.Least = append(witness.Least, Threshold{d.Groups[group].Name, (weighted[group] + lead) / value})
		}
	}
	slices.SortStableFunc(witness.Least, func(a, b Threshold) int { return cmp.Compare(a.Weight, b.Weight) })
	return witness
}

func (d *diagnosis) describePenalty(origin flatzinc.Origin) string {
	if origin.Kind == flatzinc.OriginConstraint {
		return d.Model.Describe(origin)
	}
	return "the encoding of " + d.Model.Describe(origin)
}

func listBroken(broken []Broken) string {
	const mostNamed = 3
	var names []string
	for _, item := range broken[:min(len(broken), mostNamed)] {
		names = append(names, item.Text)
	}
	if len(broken) > mostNamed {
		names = append(names, fmt.Sprintf("%d more", len(broken)-mostNamed))
	}
	return listOf(names)
}

func listOf(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// needlessGroups returns the groups that weigh far more than their proofs ask. Without an objective, scale is harmless.
func (d *diagnosis) needlessGroups() []int {
	var needless []int
	for i, group := range d.groups {
		if optimises(d.Layout) && group.Proof != nil && group.Weight.Float() > needlessFactor*group.Proof.Weight.Float() {
			needless = append(needless, i)
		}
	}
	return needless
}

func (d *diagnosis) tooHigh(needless []int) Verdict {
	first := d.groups[needless[0]]
	sentence := fmt.Sprintf("%s weighs %s where %s is proved to be enough", first.Name, first.Weight, first.Proof.Weight)
	if len(needless) > 1 {
		sentence += fmt.Sprintf(", and %d of the %d groups are as far above their proofs", len(needless), len(d.groups))
	}
	sentence = "The group " + sentence + ". High walls hide the objective from a sampler"
	if d.shares.Reads > 0 {
		sentence += fmt.Sprintf(": %s reached %s", d.ofReads(d.shares.Optimal), d.bestSolution())
	}
	return Verdict{Kind: WeightsTooHigh, Proved: true, Sentence: sentence + ".", Cure: d.cureByLowering(needless)}
}

func (d *diagnosis) healthy() Verdict {
	guaranteed := !optimises(d.Layout) || d.Guaranteed()
	verdict := Verdict{Kind: Healthy, Proved: guaranteed && d.evidence.Proof != ""}
	verdict.Sentence = fmt.Sprintf("%s reached %s.", d.ofReads(d.shares.Optimal), d.bestSolution())
	switch {
	case !optimises(d.Layout):
	case d.evidence.Proof == "":
		verdict.Sentence += " No string that was seen undercuts it, but it is not proved optimal."
	case guaranteed:
		verdict.Sentence += fmt.Sprintf(" It is proved optimal, as %s, and the weights are proven.", d.evidence.Proof)
	default:
		verdict.Sentence += " No string that was seen undercuts it, but a weight is below its proof, so one may exist."
	}
	return verdict
}

func (d *diagnosis) stuck() Verdict {
	lowest := d.Matrix.Energy(d.readings[0].state)
	for _, r := range d.readings[1:] {
		lowest = min(lowest, d.Matrix.Energy(r.state))
	}
	sentence := fmt.Sprintf("The lowest read has energy %s, but %s has energy %s, so the sampler did not reach the bottom. "+
		"Raising all weights alike tends to make that worse.", EnergyText(d.QUBO, lowest), d.bestSolution(), EnergyText(d.QUBO, d.target))
	if lowest <= d.target {
		sentence = fmt.Sprintf("The lowest read, at energy %s, breaks only penalties whose weights are proven, "+
			"so a lower state exists that the sampler did not reach.", EnergyText(d.QUBO, lowest))
	}
	return Verdict{Kind: AnnealerStuck, Proved: true, Sentence: sentence, Cure: d.cureBySearch()}
}

func (d *diagnosis) ofReads(count int) string {
	if d.shares.Reads == 1 {
		return fmt.Sprintf("%d of 1 read", count)
	}
	return fmt.Sprintf("%d of %d reads", count, d.shares.Reads)
}

func (d *diagnosis) bestSolution() string {
	switch {
	case d.Model.Sense == flatzinc.Satisfy:
		return "a solution"
	case d.evidence.Proof != "":
		return fmt.Sprintf("the optimum (objective %d)", d.Cost(d.evidence.Cost))
	default:
		return fmt.Sprintf("the best solution known (objective %d)", d.Cost(d.evidence.Cost))
	}
}
