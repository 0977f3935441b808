// Package plaintext turns a user's file, however it was saved or pasted, into plain UTF-8, and finds places in it.
package plaintext

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// marks are the byte-order marks. That of UTF-32 begins with that of UTF-16, so it comes first.
var marks = []struct {
	prefix   string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", littleEndian},
	{"\xfe\xff", bigEndian},
}

var (
	littleEndian = utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	bigEndian    = utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
)

// Decode returns a file as UTF-8 with LF line ends and no byte-order mark. It reads UTF-8, UTF-16 and UTF-32,
// and takes anything else for Windows-1252. Each no-break, wide or invisible space becomes a plain one,
// so that lines and columns are those that the user's editor shows.
func Decode(data []byte) string {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if from := detect(data); from != nil {
		// These decoders replace what they cannot read, and never fail.
		data, _ = from.NewDecoder().Bytes(data)
	}
	const dosEndOfFile = "\x1a"
	text := strings.TrimSuffix(strings.TrimPrefix(string(data), "\ufeff"), dosEndOfFile)
	return strings.Map(plain, strings.ReplaceAll(text, "\r\n", "\n"))
}

// detect returns nil for UTF-8.
func detect(data []byte) encoding.Encoding {
	for _, mark := range marks {
		if bytes.HasPrefix(data, []byte(mark.prefix)) {
			return mark.encoding
		}
	}
	// Our formats all begin with an ASCII character, which UTF-16 pairs with a zero.
	switch {
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return littleEndian
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return bigEndian
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}

func plain(r rune) rune {
	const zeroWidthSpace, wordJoiner, byteOrderMark = '\u200b', '\u2060', '\ufeff'
	switch {
	case r == '\r':
		return '\n'
	case r < utf8.RuneSelf:
		return r
	case unicode.IsSpace(r), r == zeroWidthSpace, r == wordJoiner, r == byteOrderMark:
		return ' '
	}
	return r
}
