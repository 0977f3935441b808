// Package latex writes formulas and steps as LaTeX that needs only amsmath and amssymb.
package latex

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
)

// commands stand for the characters that LaTeX reserves, or has only in mathematics.
var commands = map[rune]string{
	'\\': `\backslash`, '{': `\{`, '}': `\}`, '#': `\#`, '$': `\$`, '%': `\%`, '&': `\&`, '_': `\_`, '^': `\hat{}`, '~': `\sim`,
	'<': "<", '>': ">", '|': "|", '−': "-", '·': `\cdot`, '×': `\times`, '±': `\pm`, '…': `\dots`, '∞': `\infty`, '²': "{}^2", 'ⁿ': "{}^n",
	'≤': `\le`, '≥': `\ge`, '≠': `\ne`, '∈': `\in`, '∉': `\notin`, '∋': `\ni`, '→': `\rightarrow`, '↔': `\leftrightarrow`,
	'¬': `\lnot`, '∧': `\land`, '∨': `\lor`, '⊕': `\oplus`, '∩': `\cap`, '∪': `\cup`, '∖': `\setminus`, '△': `\triangle`,
	'⊆': `\subseteq`, '⊇': `\supseteq`, '∅': `\emptyset`, '⌊': `\lfloor`, '⌋': `\rfloor`, '⟦': `[\![`, '⟧': `]\!]`,
	'Σ': `\Sigma`, 'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`,
}

var punctuation = map[rune]string{'—': "---", '–': "--", '“': "``", '”': "''", '’': "'"}

// replace rewrites the characters that have a command, by a format for that command.
func replace(text, format string) string {
	var out strings.Builder
	for _, r := range text {
		if command, found := commands[r]; found {
			fmt.Fprintf(&out, format, command)
		} else if marks, found := punctuation[r]; found {
			out.WriteString(marks)
		} else if unicode.IsControl(r) {
			out.WriteByte(' ')
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Text writes prose so that none of it acts as a command.
func Text(text string) string { return replace(text, `\ensuremath{%s}`) }

func symbols(text string) string { return replace(text, "%s ") }

// Formula writes a formula for math mode.
func Formula(f explain.Formula) string {
	parts := make([]string, len(f))
	for i, t := range f {
		parts[i] = strings.TrimSpace(token(t))
	}
	return strings.Join(parts, " ")
}

func token(t explain.Token) string {
	first, _ := utf8.DecodeRuneInString(t.Text)
	switch {
	case t.Kind == explain.KindPower:
		return "^{" + symbols(t.Text) + "}"
	case t.Kind == explain.KindWord:
		return `\text{` + Text(t.Text) + "}"
	case t.Kind == explain.KindOperator && unicode.IsLetter(first):
		return `\text{ ` + Text(t.Text) + " }"
	case t.Kind == explain.KindName && utf8.RuneCountInString(t.Text) > 1:
		return `\mathit{` + strings.TrimSpace(symbols(t.Text)) + "}"
	}
	return symbols(t.Text)
}

// Step writes a rule as paragraphs and displayed formulas, with its nested rules after it.
func Step(step explain.Step, layout *penalty.Layout) string {
	var out strings.Builder
	fmt.Fprintf(&out, "\\paragraph{%s}\n", Text(step.Title))
	if len(step.Meaning) > 0 {
		fmt.Fprintf(&out, "$%s$.\n", Formula(step.Meaning))
	}
	if step.Why != "" {
		out.WriteString(Text(step.Why) + "\n")
	}
	if c := step.Correction; c != nil {
		fmt.Fprintf(&out, "\\emph{As printed.} %s\n\\emph{Counterexample.} %s\n\\emph{Corrected.} %s\n",
			Text(c.AsPrinted), Text(c.Counterexample), Text(c.Cure))
	}
	if lines := aligned(step, layout); len(lines) > 0 {
		fmt.Fprintf(&out, "\\begin{align*}\n%s\n\\end{align*}\n", strings.Join(lines, " \\\\\n"))
	}
	for _, nested := range step.Nested {
		out.WriteString("\n" + Step(nested, layout))
	}
	return out.String()
}

func aligned(step explain.Step, layout *penalty.Layout) []string {
	var lines []string
	add := func(f explain.Formula, remark string) {
		if len(f) > 0 {
			lines = append(lines, fmt.Sprintf(`  &%s && \text{%s}`, Formula(f), Text(remark)))
		}
	}
	for _, n := range step.Narrowed {
		add(explain.Join(explain.Name(n.Name, n.Var), explain.Op("∈"), explain.Word(n.To.String())), "narrowed from "+n.From.String())
	}
	for _, a := range step.Auxiliary {
		add(explain.Join(explain.Name(a.Name, flatzinc.NoVar), explain.Op("∈"), explain.Word(a.Domain.String())), a.Role)
	}
	for _, row := range step.Rows {
		add(row.Formula, "row")
		for _, position := range row.Penalties {
			add(layout.PenaltyFormula(position), "penalty")
		}
	}
	return lines
}
