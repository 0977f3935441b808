package random

import "math"

// Log returns the natural logarithm of a positive, finite x.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = fraction+fraction, exponent-1
	}
	// ln f = 2 (z + z³/3 + z⁵/5 + …) for z = (f − 1) / (f + 1)
	z := (fraction - 1) / (fraction + 1)
	series := 0.0
	for odd := 19.0; odd > 0; odd -= 2 {
		series = float64(series*z*z) + 2/odd
	}
	return float64(series*z) + float64(float64(exponent)*math.Ln2)
}

// Exp returns e^x.
func Exp(x float64) float64 {
	x = min(max(x, -750), 750)
	doublings := math.Round(x / math.Ln2)
	rest := x - float64(doublings*math.Ln2)
	series := 1.0
	for k := 12.0; k > 0; k-- {
		series = 1 + float64(series*(rest/k))
	}
	return math.Ldexp(series, int(doublings))
}

// Between returns the point at a share of the geometric way from one positive number to another.
func Between(from, to, share float64) float64 {
	if share >= 1 {
		return to
	}
	return from * Exp(float64(share*Log(to/from)))
}
