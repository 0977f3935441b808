package format

import (
	"math"
	"strconv"
	"strings"

	"quboscope/internal/checked"
)

const (
	// mostDigits is how many decimal digits always fit 64 bits.
	mostDigits = 18
	// mostExponent is just past the range of doubles.
	mostExponent = 350
)

// decimal is units · 10^exponent.
type decimal struct {
	units    int64
	exponent int16
	cut      bool // digits were dropped to fit
}

func parseDecimal(text string) (decimal, bool) {
	if units, err := strconv.ParseInt(text, 10, 64); err == nil && units != math.MinInt64 {
		return decimal{units: units}, true
	}
	mantissa, power, hasPower := strings.Cut(strings.ToLower(text), "e")
	exponent, err := strconv.Atoi(power)
	if hasPower && (err != nil || exponent < -mostExponent || exponent > mostExponent) {
		return decimal{}, false
	}
	mantissa, negative := strings.CutPrefix(mantissa, "-")
	if !negative {
		mantissa = strings.TrimPrefix(mantissa, "+")
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	all := whole + fraction
	if all == "" || len(all) > mostExponent || strings.Trim(all, "0123456789") != "" {
		return decimal{}, false
	}
	all = strings.TrimLeft(all, "0")
	digits := strings.TrimRight(all, "0")
	if digits == "" {
		return decimal{}, true
	}
	var d decimal
	if d.units, err = strconv.ParseInt(digits, 10, 64); err != nil {
		digits, d.cut = digits[:mostDigits], true
		d.units, _ = strconv.ParseInt(digits, 10, 64)
	}
	d.exponent = int16(exponent - len(fraction) + len(all) - len(digits))
	if negative {
		d.units = -d.units
	}
	return d, true
}

func (in *input) decimal(t token) decimal {
	d, ok := parseDecimal(t.text)
	if !ok {
		in.fail(t, "%.40q is not a number; write it as 12, -0.25 or 1e3, with a point for decimals", t.text)
	}
	return d
}

func (d decimal) size() float64 {
	return math.Abs(float64(d.units)) * math.Pow10(int(d.exponent))
}

// scaled returns the nearest whole number to d · 10^places. It panics as package checked does.
func (d decimal) scaled(places int) int64 {
	units, shift := d.units, int(d.exponent)+places
	for ; shift > 0 && units != 0; shift-- {
		units = checked.Mul(units, 10)
	}
	if shift >= 0 {
		return units
	}
	for ; shift < -1 && units != 0; shift++ {
		units /= 10
	}
	return units/10 + units%10/5
}
