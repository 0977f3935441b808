package ui

import "fmt"

// Definition explains a word of the glossary. A word that it lacks fails the page, so that tests notice.
func Definition(word string) (string, error) {
	if definition, found := glossary[word]; found {
		return definition, nil
	}
	return "", fmt.Errorf("the glossary has no word %q", word)
}

var glossary = map[string]string{
	"annealing":   "A search that flips bits at random and, as it cools, grows less willing to accept a flip that raises the energy.",
	"arithmetic":  "An encoding whose bits count 1, 2, 3 and so on: fewer bits than unary, smaller coefficients than binary.",
	"auto":        "No choice of your own: the encoding of the array or of the whole model, or else the one that the profile finds best.",
	"auxiliary":   "A variable that the model does not have. A rule brings it in to hold a partial result.",
	"beta":        "β, one over the temperature. The higher it is, the less often a flip that raises the energy is accepted.",
	"binary":      "An encoding whose bits count 1, 2, 4, 8 and so on. It takes the fewest bits, but its coefficients grow fast.",
	"bit":         "A variable that is 0 or 1. A QUBO has no other kind.",
	"bounded":     "An encoding whose bits count 1, 2, 4 up to a cap and then repeat the cap, which keeps the coefficients close together.",
	"builtin":     "One of the basic constraints of FlatZinc, such as int_lin_le. MiniZinc rewrites every model into these.",
	"coefficient": "The number that multiplies a bit, or a pair of bits, in the energy: one cell of the matrix.",
	"compact":     "The profile that looks for the smallest QUBO: it drops what is fixed, substitutes what is defined and forbids pairs directly.",
	"constraint":  "A condition that every solution must meet.",
	"coupler":     "A pair of bits with a nonzero coefficient: a cell off the diagonal of the matrix.",
	"domain":      "The values that a variable may take.",
	"domain-wall": "An encoding with a run of ones followed by zeros; where they meet is the value. It takes one bit fewer than one-hot.",
	"encoding":    "A way to write an integer as bits.",
	"energy":      "The value of the QUBO on a string of bits: the objective plus the weighted penalties. Lower is better.",
	"feasible":    "A sample is feasible when its values meet every constraint of the model.",
	"flatzinc":    "The flat list of variables and builtins that MiniZinc compiles a model into.",
	"group":       "Penalties of one kind that share a weight.",
	"layer":       "One part of the matrix: the objective, or the penalties of one group or one constraint. The layers add up to the QUBO.",
	"minizinc":    "A language for writing constraint models. It compiles to FlatZinc.",
	"objective":   "What the model wants as small, or as large, as possible.",
	"observed":    "This rests on what the searches have seen so far. A longer search could overturn it.",
	"offset":      "The constant that is added to every energy. It changes no ranking.",
	"one-hot":     "An encoding with one bit for each value, of which exactly one is set.",
	"paper":       "The profile that expands each builtin by its rule in A. Wolf's paper, to the letter.",
	"penalty":     "A formula in the bits that is 0 when a constraint holds and at least 1 when it does not.",
	"product":     "A bit that a penalty holds equal to the product of two others, so that no term has more than two bits.",
	"profile":     "A way to turn constraints into penalties: compact for the smallest QUBO, paper for the published rules.",
	"proved":      "This is a fact about the QUBO, which no further run can overturn.",
	"proven":      "A weight that is shown to be high enough: under it, no state that breaks a constraint can be the lowest.",
	"qubo":        "Quadratic unconstrained binary optimisation: find the bits that make a sum of single bits and pairs of bits lowest.",
	"read":        "One search from random bits to a sample.",
	"reification": "Tying a Boolean variable to whether a constraint holds, so that other constraints can speak of it.",
	"replica":     "One of many copies of the bits that are searched side by side.",
	"row":         "An equation, an inequality or a product between integers. Constraints become rows, and rows become penalties.",
	"sample":      "The string of bits that a search ends with.",
	"sampler":     "A method that searches a QUBO for low energies.",
	"scale":       "The power of ten that all coefficients are multiplied by, so that weights with decimals become whole numbers.",
	"seed":        "The number that the random choices start from. The same seed gives the same samples.",
	"slack":       "An extra integer that takes up the room in an inequality and so turns it into an equation.",
	"spectrum":    "The energies that a QUBO can take, from the lowest up.",
	"sweep":       "One pass that offers each bit a flip.",
	"temperature": "How willing the annealer is to go uphill. It starts hot and ends cold.",
	"tuned":       "A weight found by trying what anneals best. It is often below the proven weight, and carries no guarantee.",
	"unary":       "An encoding whose value is the number of bits that are set.",
	"weight":      "The number that a penalty is multiplied by. Too low, and breaking the constraint pays; too high, and the annealer gets stuck.",
	"witness":     "A sample that breaks a constraint and is still no higher in energy than the best solution known.",
}
