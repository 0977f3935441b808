package flatzinc

import (
	"iter"
	"maps"
	"strings"

	"quboscope/internal/fault"
)

const compileCommand = `"minizinc -c -G std model.mzn"`

// refusePredicate explains why a name is no builtin.
func (b *builder) refusePredicate(name token) {
	refuse := func(format string, args ...any) {
		b.fail(fault.Unsupported, name.place, "%s "+format, append([]any{quote(name.text)}, args...)...)
	}
	if strings.Contains(name.text, "float") {
		b.refuseFloat(name.place)
	}
	if strings.HasSuffix(name.text, "_nonshifted") {
		refuse("needs index ranges that the FlatZinc does not hold; compile the model with %s, which writes plain element constraints", compileCommand)
	}
	if mirror := strings.NewReplacer("_ge", "_le", "_gt", "_lt").Replace(name.text); signaturesByName[mirror] != nil {
		how := "with its two sides swapped"
		if strings.Contains(mirror, "_lin_") {
			how = "with the coefficients and the constant negated"
		}
		refuse("is not a FlatZinc builtin; use %s %s", mirror, how)
	}
	near := "fzn_" + name.text // as MiniZinc has named the globals since 2.3
	if signaturesByName[near] == nil {
		near = nearest(name.text, maps.Keys(signaturesByName))
	}
	if near != "" {
		refuse("is not a FlatZinc builtin; did you mean %s? If it is a global constraint, compile the model with %s", near, compileCommand)
	}
	refuse("is not a FlatZinc builtin; compile the model with %s, which breaks global constraints down into builtins", compileCommand)
}

// nearest returns the candidate that a slip of the hand most likely turned into the word, or "".
func nearest(word string, candidates iter.Seq[string]) string {
	const longestWord, mostCandidates = 40, 5_000
	if len(word) > longestWord {
		return ""
	}
	best, least, tried := "", min(len(word)/3, 3)+1, 0
	for candidate := range candidates {
		if tried++; tried > mostCandidates {
			return ""
		}
		distance := editDistance(strings.ToLower(word), strings.ToLower(candidate))
		if distance < least || distance == least && candidate < best {
			best, least = candidate, distance
		}
	}
	return best
}

// editDistance counts the insertions, deletions, changes and swaps of neighbours between two words.
func editDistance(a, b string) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, above, row = above, row, older
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = min(above[j], above[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = above[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
