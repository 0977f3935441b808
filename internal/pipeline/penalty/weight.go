package penalty

import (
	"encoding/json"
	"math/big"
	"strconv"
	"strings"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// mostPlaces bounds a weight's decimals, and so the scale of a QUBO.
const mostPlaces = 6

// Weight is the exact decimal Units ÷ 10^Places, with no trailing zero among its decimals.
// In JSON it is a string, since a browser's numbers stop being exact at 2^53.
type Weight struct {
	Units  int64
	Places uint8
}

// Whole returns a weight without decimals.
func Whole(n int64) Weight { return Weight{Units: n} }

// ParseWeight reads a positive decimal such as 12, 0.25 or 1e3.
func ParseWeight(text string) (Weight, error) {
	text = strings.TrimSpace(text)
	refuse := func(why string) (Weight, error) {
		return Weight{}, fault.New(fault.Malformed, "the weight %.40q %s", text, why)
	}
	// The float is only a first look, which keeps a huge exponent away from big.Rat.
	rough, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "" || len(text) > 60 || strings.Trim(text, "0123456789.eE+-") != "" || err != nil && rough == 0:
		return refuse("is not a number; write it as 12 or 0.25, with a point for decimals")
	case rough < 0:
		return refuse("is negative, which would reward breaking the constraints; use a positive number")
	case rough == 0:
		return refuse("would switch the constraints off; use a positive number, such as 0.01")
	case rough > 9e18:
		return refuse("passes 64 bits; use a smaller number")
	}
	exact, _ := new(big.Rat).SetString(text)
	for places := range uint8(mostPlaces + 1) {
		if exact.IsInt() && exact.Num().IsInt64() {
			return Weight{exact.Num().Int64(), places}, nil
		}
		exact.Mul(exact, big.NewRat(10, 1))
	}
	return refuse("has too many digits; use at most six decimals")
}

// Float returns the nearest float, for charts and searches.
func (w Weight) Float() float64 { return float64(w.Units) / float64(powerOfTen(w.Places)) }

// Less reports, exactly, whether w is the smaller.
func (w Weight) Less(other Weight) bool { return w.rat().Cmp(other.rat()) < 0 }

func (w Weight) String() string { return w.rat().FloatString(int(w.Places)) }

// MarshalJSON writes the weight as a string.
func (w Weight) MarshalJSON() ([]byte, error) { return json.Marshal(w.String()) }

// UnmarshalJSON reads a string or a number.
func (w *Weight) UnmarshalJSON(data []byte) (err error) {
	*w, err = ParseWeight(strings.Trim(string(data), `"`))
	return err
}

func (w Weight) rat() *big.Rat { return big.NewRat(w.Units, powerOfTen(w.Places)) }

func powerOfTen(places uint8) int64 {
	power := int64(1)
	for range places {
		power *= 10
	}
	return power
}

// Weights give each penalty of a layout its weight.
type Weights struct {
	Groups []Weight
	Own    map[int]Weight // by position, for the penalties that the user weighed apart from their group
}

// Of returns the weight of the penalty at a position.
func (w Weights) Of(l *Layout, position int) Weight {
	if own, found := w.Own[position]; found {
		return own
	}
	return w.Groups[l.Penalties[position].Group]
}

// Scale returns the power of ten that makes every weight whole.
func (w Weights) Scale() int64 {
	var places uint8
	for _, weight := range w.Groups {
		places = max(places, weight.Places)
	}
	for _, weight := range w.Own {
		places = max(places, weight.Places)
	}
	return powerOfTen(places)
}

// Factor returns the whole number that stands for the weight in a QUBO of some scale. It panics as package checked does.
func (w Weight) Factor(scale int64) int64 { return checked.Mul(w.Units, scale/powerOfTen(w.Places)) }

// Sum returns scale × (objective + Σ weight × penalty). Its only error is [checked.ErrOverflow].
func (l *Layout) Sum(w Weights) (matrix *qubo.Matrix, err error) {
	defer checked.Catch(&err)
	scale := w.Scale()
	parts := make([]qubo.Scaled, 0, len(l.Penalties)+1)
	parts = append(parts, qubo.Scaled{Layer: l.Objective, Factor: scale})
	for i := range l.Penalties {
		parts = append(parts, qubo.Scaled{Layer: l.Penalties[i].Layer, Factor: w.Of(l, i).Factor(scale)})
	}
	return qubo.Sum(len(l.Bits), parts)
}
