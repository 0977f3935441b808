// Package live holds the Anneal and Weights views: their panels, and the fragments that fill them.
package live

import (
	"fmt"
	"math"
	"strconv"

	"quboscope/internal/tune"
	"quboscope/web/templates/ui"
)

// Results is what the Anneal view shows of the samples at hand.
type Results struct {
	Shares tune.Shares
	Lowest string // energy
	// Bare is set for a QUBO without a model, which has no constraints and no objective but its energy.
	Bare bool
	// Proved is set if the best solution known is proved optimal.
	Proved bool
}

// Samples is a page of the distinct samples, the lowest first.
type Samples struct {
	Shown []Sample
	// Distinct counts them all, and More those that the filter admits and the page leaves out.
	Distinct, More int
	// Longest is set if no longer page can be had.
	Longest bool
}

// Sample is the reads that agree in every value shown and in what they break.
type Sample struct {
	Rank, Count int
	Energy      string
	// Objective is empty where there is none. Penalty is the weighted one, and empty where it is 0.
	Objective, Penalty string
	Standing           Standing
	Values             Values
	Brief              string // the first of them, in a line
	Bits               string // of a bare QUBO, in place of values
	Broken             []Item
	MoreBroken         int
}

// Standing is a sample's badge.
type Standing struct {
	Tone ui.Tone
	Text string
}

// Item is a constraint or a variable that can be selected.
type Item struct{ Key, Text, Note string }

// Values are a sample's outputs.
type Values struct {
	Variables []Variable
	Omitted   int
}

// Variable is a scalar, or an array cut into tables over its last two dimensions.
type Variable struct {
	Name   string
	Scalar *Cell
	List   []Cell
	Tables []Table
}

// Table is two dimensions of an array.
type Table struct {
	Caption string // the indices before them, if any
	Columns []int64
	Rows    []Row
}

// Row is a row of a table.
type Row struct {
	Index int64
	Cells []Cell
}

// Cell is one value.
type Cell struct {
	Label, Text string
	Index       int64  // in a list
	Key         string // empty for a constant
	Flag        bool   // it is a Boolean or 0..1, so that an array of them reads as a pattern
	Blamed      bool   // a broken constraint mentions it
}

// Register is the bits of one integer, for the live picture.
type Register struct {
	Name   string
	Helper bool // slack, a product or an auxiliary variable
	Bits   []Item
}

// Leader is the empty picture of the best replica, which the frames fill in.
type Leader struct {
	Values      Values
	Registers   []Register
	Shown, Bits int
}

// Judgement is the verdict as a view shows it.
type Judgement struct {
	tune.Verdict
	// Pending is set while the search for the optimum is under way, and Stale if the samples were drawn under other weights.
	Pending, Stale    bool
	Stopped, Imported bool
	WitnessSample     *Sample
}

// Dial is the slider and the field of one weight.
type Dial struct {
	Target, Title, Description string
	Group                      string // whose weight it is, or departs from
	Key                        string // for one constraint, which can be selected and given back to its group
	Weight                     string
	// Least, Most and Position are logarithms to base 10.
	Least, Most, Position float64
	Marks                 []Mark
	Guaranteed            bool
	Reason                string
	Broken, Reads         int
}

// Mark is a weight of note on a slider.
type Mark struct {
	Kind, Weight string // proven or tuned
	Position     float64
}

// share says where a position stands along a dial, as an SVG length.
func (d Dial) share(position float64) string {
	return fmt.Sprintf("%.2f%%", 100*(position-d.Least)/(d.Most-d.Least))
}

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', 3, 64) }

// percent never rounds some reads to none, nor most to all.
func percent(part, whole int) string {
	share := 100 * float64(part) / float64(max(whole, 1))
	if part > 0 && part < whole {
		share = min(max(share, 1), 99)
	}
	return fmt.Sprintf("%.0f%%", math.Round(share))
}

var verdictTones = map[tune.Kind]ui.Tone{
	tune.Healthy: ui.OK, tune.WeightTooLow: ui.Bad, tune.NoSolution: ui.Bad,
	tune.AnnealerStuck: ui.Warn, tune.WeightsTooHigh: ui.Warn, tune.Undecided: ui.Info,
}
