package flatzinc

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenName
	tokenInt
	tokenFloat
	tokenString
	tokenSymbol   // "..", "::" or any other single character
	tokenUnclosed // a string, quoted name or comment that never ends
)

// place is a stretch of the text, in bytes.
type place struct{ start, end int }

type token struct {
	kind tokenKind
	text string
	place
}

// lexer splits FlatZinc, and JSON too, into tokens. It never fails: the grammar judges what it finds.
type lexer struct {
	text   string
	offset int
}

func (l *lexer) scan() token {
	l.skipBlanks()
	start := l.offset
	kind, length := classify(l.text[start:])
	l.offset += length
	return token{kind, l.text[start:l.offset], place{start, l.offset}}
}

func (l *lexer) skipBlanks() {
	for l.offset < len(l.text) {
		switch rest := l.text[l.offset:]; {
		case rest[0] == ' ' || '\t' <= rest[0] && rest[0] <= '\r':
			l.offset++
		case rest[0] == '%':
			comment, _, _ := strings.Cut(rest, "\n")
			l.offset += len(comment)
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				return
			}
			l.offset += len(comment) + len("/**/")
		default:
			return
		}
	}
}

// classify returns the kind and the length of the token that begins a text.
func classify(text string) (tokenKind, int) {
	if text == "" {
		return tokenEnd, 0
	}
	first, width := utf8.DecodeRuneInString(text)
	switch {
	case digitAt(text, 0), first == '-' && digitAt(text, 1):
		return classifyNumber(text)
	case first == '_' || unicode.IsLetter(first):
		return tokenName, endOfWord(text, 0)
	case first == '"':
		return classifyQuoted(text, tokenString)
	case first == '\'':
		return classifyQuoted(text, tokenName)
	case strings.HasPrefix(text, ".."), strings.HasPrefix(text, "::"):
		return tokenSymbol, 2
	case strings.HasPrefix(text, "/*"):
		return tokenUnclosed, len(text)
	}
	return tokenSymbol, width
}

// classifyNumber takes the letters after the digits too, so that 0x1F is one token and 3x is one mistake.
func classifyNumber(text string) (tokenKind, int) {
	kind, end := tokenInt, endOfDigits(text, 1)
	if strings.HasPrefix(text[end:], ".") && digitAt(text, end+1) {
		kind, end = tokenFloat, endOfDigits(text, end+1)
	}
	if end < len(text) && (text[end] == 'e' || text[end] == 'E') {
		exponent := end + 1
		if exponent < len(text) && (text[exponent] == '+' || text[exponent] == '-') {
			exponent++
		}
		if digitAt(text, exponent) {
			kind, end = tokenFloat, exponent
		}
	}
	return kind, endOfWord(text, end)
}

func classifyQuoted(text string, kind tokenKind) (tokenKind, int) {
	end := 1
	for ; end < len(text) && text[end] != '\n'; end++ {
		if text[end] == text[0] {
			return kind, end + 1
		}
		if text[end] == '\\' && kind == tokenString && end+1 < len(text) {
			end++
		}
	}
	return tokenUnclosed, end
}

func digitAt(text string, at int) bool { return at < len(text) && '0' <= text[at] && text[at] <= '9' }

func endOfDigits(text string, at int) int {
	for digitAt(text, at) {
		at++
	}
	return at
}

func endOfWord(text string, at int) int {
	for i, r := range text[at:] {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return at + i
		}
	}
	return len(text)
}
