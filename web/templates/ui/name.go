package ui

import (
	"regexp"
	"strings"
)

// namePart is a word of a name, or what stands between words, with the suffix that is set below the line.
type namePart struct {
	text, subscript string
	word            bool
}

var (
	nameParts = regexp.MustCompile(`(?s)(?:([\pL_][\pL\pN_′]*)|(.[^\pL_@#]*))((?:[@#]v?[\d.]+)*)`)
	negative  = regexp.MustCompile(`-(\d)`)
	generated = regexp.MustCompile(`^X_INTRODUCED_(\d+)_$`)
)

// partsOf cuts a name such as ⟦q[3]=2⟧ or slack@1#0 for setting as mathematics. X_INTRODUCED_7_ becomes X₇.
func partsOf(name string) []namePart {
	var parts []namePart
	for _, match := range nameParts.FindAllStringSubmatch(name, -1) {
		part := namePart{text: match[1] + trueMinus(match[2]), subscript: strings.TrimPrefix(match[3], "@"), word: match[1] != ""}
		if number := generated.FindStringSubmatch(part.text); number != nil {
			part.text, part.subscript = "X", number[1]+part.subscript
		}
		parts = append(parts, part)
	}
	return parts
}

// trueMinus leaves a hyphen between words alone.
func trueMinus(text string) string { return negative.ReplaceAllString(text, "−$1") }
