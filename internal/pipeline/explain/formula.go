package explain

import (
	"strconv"
	"strings"

	"quboscope/internal/pipeline/flatzinc"
)

// TokenKind says how a token is set.
type TokenKind uint8

// The kinds of token.
const (
	KindName     TokenKind = iota // a variable or a bit; its text is the user's
	KindNumber                    // digits, after a minus sign if negative
	KindOperator                  // spaced on both sides: + − · = ≤ ∈ ↔
	KindFence                     // not spaced: ( ) [ ] | and a leading −
	KindWord                      // upright text: max, div, "and 7 more"
	KindPower                     // the exponent of what precedes it
)

// Token is one symbol of a formula.
type Token struct {
	Kind TokenKind
	Text string
	Var  flatzinc.VarID // for a name: the model's variable that it stands for, or NoVar
}

// Formula is a line of mathematics that can be set as text, MathML or LaTeX.
type Formula []Token

func token(kind TokenKind, text string) Formula { return Formula{{kind, text, flatzinc.NoVar}} }

// Name returns a name, linked to a variable of the model unless v is NoVar.
func Name(text string, v flatzinc.VarID) Formula { return Formula{{KindName, text, v}} }

// Number returns a number.
func Number(n int64) Formula {
	return token(KindNumber, strings.Replace(strconv.FormatInt(n, 10), "-", "−", 1))
}

// Op returns an operator.
func Op(symbol string) Formula { return token(KindOperator, symbol) }

// Fence returns a bracket, a comma or a leading sign.
func Fence(symbol string) Formula { return token(KindFence, symbol) }

// Word returns upright text.
func Word(text string) Formula { return token(KindWord, text) }

// Power returns an exponent for what precedes it.
func Power(exponent string) Formula { return token(KindPower, exponent) }

// Join puts formulas one after another.
func Join(parts ...Formula) Formula {
	var joined Formula
	for _, part := range parts {
		joined = append(joined, part...)
	}
	return joined
}

// Bracket puts a formula in parentheses.
func Bracket(f Formula) Formula { return Join(Fence("("), f, Fence(")")) }

// mostAddends keeps a row of thousands of terms readable.
const mostAddends = 24

// Sum writes Σ coef·factor + constant as a person would. It asks for no more addends than it shows.
func Sum(count int, addend func(k int) (coef int64, factor Formula), constant int64) Formula {
	var sum Formula
	add := func(coef int64, factor Formula) {
		switch {
		case coef < 0 && sum == nil:
			sum = Fence("−")
		case coef < 0:
			sum = append(sum, Op("−")...)
		case sum != nil:
			sum = append(sum, Op("+")...)
		}
		switch size := max(coef, -coef); {
		case factor == nil:
			sum = append(sum, Number(size)...)
		case size == 1:
			sum = append(sum, factor...)
		default:
			sum = Join(sum, Number(size), Op("·"), factor)
		}
	}
	for k := range min(count, mostAddends) {
		add(addend(k))
	}
	if count > mostAddends {
		add(1, Word("… "+strconv.Itoa(count-mostAddends)+" more"))
	}
	if constant != 0 || sum == nil {
		add(constant, nil)
	}
	return sum
}

// String sets the formula as plain text.
func (f Formula) String() string {
	var text strings.Builder
	for _, t := range f {
		switch {
		case t.Kind == KindOperator && t.Text != "·":
			text.WriteString(" " + t.Text + " ")
		case t.Kind == KindPower && t.Text == "2":
			text.WriteString("²")
		case t.Kind == KindPower:
			text.WriteString("^" + t.Text)
		case t.Kind == KindFence && t.Text == ",":
			text.WriteString(", ")
		default:
			text.WriteString(t.Text)
		}
	}
	return text.String()
}
