// Package textfile reads text as people save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/wallfit/wallfit/internal/base/fault"
)

// Read returns a file's text as UTF-8 with LF line ends. It refuses a file of more than maxBytes.
func Read(path string, maxBytes int64) (string, error) {
	data, err := Bytes(path, maxBytes)
	if err != nil {
		return "", err
	}
	text, _ := Decode(data, nil)
	return text, nil
}

// Bytes returns a file's content. It refuses a file of more than maxBytes.
func Bytes(path string, maxBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Reading(path, err)
	}
	defer func() { _ = file.Close() }()
	tooLarge := fault.At(path, 0, fmt.Sprintf("is larger than the limit of %d MB", maxBytes>>20), "check that it is the right file, or split it")
	var content bytes.Buffer
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		if info.Size() > maxBytes {
			return nil, tooLarge
		}
		content.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := content.ReadFrom(io.LimitReader(file, maxBytes+1)); err != nil {
		return nil, fault.Reading(path, err)
	}
	if int64(content.Len()) > maxBytes {
		return nil, tooLarge
	}
	return content.Bytes(), nil
}

// Encoding finds a code page by a name such as windows-1251, cp1251, 1251 or shift_jis. The empty name gives nil.
func Encoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	for _, label := range []string{name, "windows-" + name} {
		if found, err := htmlindex.Get(label); err == nil {
			return found, nil
		}
	}
	return nil, errors.New("name a code page such as windows-1250, windows-1251, gbk or shift_jis")
}

// A file saved on Windows in text mode twice has CR CR LF.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns data as UTF-8 with LF line ends. Text that is not Unicode is read in codePage. If that is nil it is
// read as Windows-1252, and guessedLine is the first line for which this mattered.
func Decode(data []byte, codePage encoding.Encoding) (text string, guessedLine int) {
	if wide := wideEncoding(data); wide != nil {
		codePage = wide
	} else if utf8.Valid(data) {
		codePage = nil
	}
	if codePage != nil {
		if decoded, err := codePage.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	// A power cut can leave zeros at the end of a file, and DOS tools leave a Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(string(data), "\uFEFF"), "\x00\x1a")
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	if utf8.ValidString(text) {
		return text, 0
	}
	// Line by line, as rows added to an old file may be UTF-8.
	var mended strings.Builder
	number := 0
	for line := range strings.Lines(text) {
		if number++; utf8.ValidString(line) {
			mended.WriteString(line)
			continue
		}
		if guessedLine == 0 {
			guessedLine = number
		}
		for i := range len(line) {
			r := charmap.Windows1252.DecodeByte(line[i])
			if r == utf8.RuneError {
				r = rune(line[i])
			}
			mended.WriteRune(r)
		}
	}
	return mended.String(), guessedLine
}

// GuessWarning words the warning for Decode's guessedLine.
func GuessWarning(file string, line int) string {
	return fault.Where(file, line) + ": is not Unicode, and was read as Windows-1252; if names look wrong, save the file as UTF-8"
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte order mark, or UTF-16 by the zeros in its ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	head := data[:min(len(data), 400)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch text := string(head); {
	case strings.HasPrefix(text, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(text, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(text, "\xff\xfe"), zeros[1] > len(head)/4 && zeros[0] < zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(text, "\xfe\xff"), zeros[0] > len(head)/4 && zeros[1] < zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

var otherCodePages = []string{"1250", "1251", "1253", "1254", "1255", "1256", "1257", "874", "gbk", "big5", "shift_jis", "euc-kr", "macintosh"}

// Respellings lists what a word that Decode read as Windows-1252 would be in the other common code pages.
func Respellings(word string) []string {
	var raw []byte
	for _, r := range word {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok && r > 0xff {
			return nil
		} else if !ok {
			b = byte(r)
		}
		raw = append(raw, b)
	}
	var words []string
	for _, name := range otherCodePages {
		codePage, _ := Encoding(name)
		if decoded, err := codePage.NewDecoder().Bytes(raw); err == nil {
			words = append(words, string(decoded))
		}
	}
	return words
}
