package plaintext

import (
	"testing"

	"quboscope/internal/fault"
)

func TestDecode(t *testing.T) {
	const want = "a é\nb"
	for name, data := range map[string]string{
		"plain":                want,
		"byte-order mark":      "\xef\xbb\xbfa é\nb",
		"CRLF":                 "a é\r\nb",
		"CR":                   "a é\rb",
		"no-break space":       "a\u00a0é\nb",
		"narrow space":         "a\u202fé\nb",
		"zero-width space":     "a\u200bé\nb",
		"DOS end of file":      want + "\x1a",
		"Windows-1252":         "a\xa0\xe9\nb",
		"mark on Windows-1252": "\xef\xbb\xbfa \xe9\nb",
		"UTF-16 LE":            "\xff\xfea\x00 \x00\xe9\x00\r\x00\n\x00b\x00",
		"UTF-16 BE":            "\xfe\xff\x00a\x00 \x00\xe9\x00\n\x00b",
		"UTF-16 LE, unmarked":  "a\x00 \x00\xe9\x00\n\x00b\x00",
		"UTF-16 BE, unmarked":  "\x00a\x00 \x00\xe9\x00\n\x00b",
		"UTF-32 LE":            "\xff\xfe\x00\x00a\x00\x00\x00 \x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		if got := Decode([]byte(data)); got != want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestLocatorCountsCharactersInAnyOrder(t *testing.T) {
	locator := Locator{Text: "ab\né€x\n\ny"}
	for _, want := range []fault.Span{
		{Line: 1, Column: 2, Start: 1, End: 2},
		{Line: 2, Column: 2, Start: 5, End: 8},
		{Line: 2, Column: 3, Start: 8, End: 9},
		{Line: 4, Column: 2, Start: 12, End: 12},
		{Line: 1, Column: 1, Start: 0, End: 1},
	} {
		if got := locator.Span(want.Start, want.End); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
