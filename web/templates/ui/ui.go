// Package ui holds the layout and the components that every page is made of.
package ui

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Section is an entry of the navigation, named by its address.
type Section string

// The sections.
const (
	Workbench Section = "/"
	Lessons   Section = "/lessons"
	Builtins  Section = "/builtins"
	Gallery   Section = "/gallery"
)

var navigation = []Choice{
	{string(Workbench), "Workbench"}, {string(Lessons), "Lessons"}, {string(Builtins), "Builtins"}, {string(Gallery), "Gallery"},
}

// Choice is a value and what a person reads for it.
type Choice struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// Tone colours a notice or a badge.
type Tone string

// The tones.
const (
	Info Tone = "info"
	OK   Tone = "ok"
	Warn Tone = "warn"
	Bad  Tone = "bad"
)

var toneIcons = map[Tone]string{Info: "info", OK: "circle-check", Warn: "triangle-alert", Bad: "circle-alert"}

// Number writes a whole number with its thousands apart and a true minus sign.
func Number[N ~int | ~int32 | ~int64](n N) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(int64(n), 10), "-")
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if negative {
		return "−" + digits
	}
	return digits
}

// Sentence writes an error's message, which begins with a plain word, for a page.
func Sentence(message string) string {
	first, size := utf8.DecodeRuneInString(message)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(message[size:], ".") + "."
}

// Count writes "1 bit" or "1,200 bits".
func Count[N ~int | ~int32 | ~int64](n N, noun string) string {
	return Number(n) + " " + Plural(n, noun)
}

// Plural adds an s to a noun unless there is one of it.
func Plural[N ~int | ~int32 | ~int64](n N, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}
