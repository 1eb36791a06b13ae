package dxf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
)

// BinarySignature starts a binary DXF file.
const BinarySignature = "AutoCAD Binary DXF\r\n\x1a\x00"

// tag is one group code with its value: text or number, as the code decides.
type tag struct {
	code   int
	text   string
	number float64
}

type valueKind int

const (
	kindText valueKind = iota
	kindFloat
	kindByte
	kindInt16
	kindInt32
	kindInt64
	kindChunk
)

// kinds is the reference's table "Group Code Value Types". Codes not listed hold text.
var kinds = func() (table [1072]valueKind) {
	for _, r := range []struct {
		first, last int
		kind        valueKind
	}{
		{10, 59, kindFloat}, {60, 79, kindInt16}, {90, 99, kindInt32}, {110, 149, kindFloat},
		{160, 169, kindInt64}, {170, 179, kindInt16}, {210, 239, kindFloat}, {270, 289, kindInt16},
		{290, 299, kindByte}, {310, 319, kindChunk}, {370, 389, kindInt16}, {400, 409, kindInt16},
		{420, 429, kindInt32}, {440, 459, kindInt32}, {460, 469, kindFloat}, {1004, 1004, kindChunk},
		{1010, 1059, kindFloat}, {1060, 1070, kindInt16}, {1071, 1071, kindInt32},
	} {
		for code := r.first; code <= r.last; code++ {
			table[code] = r.kind
		}
	}
	return table
}()

func kindOf(code int) valueKind {
	if code < 0 || code >= len(kinds) {
		return kindText
	}
	return kinds[code]
}

// wanted reports whether a text value is one that the parser looks at.
func wanted(code int) bool { return code <= 9 }

// scanner splits either form of DXF into tags.
type scanner struct {
	lines     *bufio.Scanner // nil for a binary file
	line      int
	afterText bool

	binary    *bufio.Reader
	wideCodes bool // two bytes per code, as from release 13
	scratch   [8]byte
}

func newScanner(r io.Reader) *scanner {
	in := bufio.NewReaderSize(r, maxLine)
	head, _ := in.Peek(len(BinarySignature) + 2) // a short file is reported by next
	if rest, ok := bytes.CutPrefix(head, []byte(BinarySignature)); ok {
		wide := len(rest) == 2 && rest[1] == 0
		_, _ = in.Discard(len(BinarySignature)) // already buffered
		return &scanner{binary: in, wideCodes: wide}
	}
	lines := bufio.NewScanner(in)
	lines.Buffer(make([]byte, 4096), maxLine)
	if !bytes.Contains(head, []byte("\n")) && bytes.Contains(head, []byte("\r")) {
		lines.Split(splitAtReturn)
	}
	return &scanner{lines: lines}
}

func splitAtReturn(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if i := bytes.IndexByte(data, '\r'); i >= 0 {
		return i + 1, data[:i], nil
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// next returns io.EOF where the file ends, even in mid-tag: the parser knows whether that is too soon.
func (s *scanner) next() (tag, error) {
	if s.lines != nil {
		return s.nextText()
	}
	t, err := s.nextBinary()
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = io.EOF
	case errors.Is(err, bufio.ErrBufferFull):
		err = s.tooLong()
	}
	return t, err
}

func (s *scanner) tooLong() error {
	return fault.At("", s.line, fmt.Sprintf("a value is longer than %d bytes, so this is not a sound DXF file", maxLine), exportAgain)
}

func (s *scanner) readLine() ([]byte, error) {
	if !s.lines.Scan() {
		err := s.lines.Err()
		if errors.Is(err, bufio.ErrTooLong) {
			return nil, s.tooLong()
		}
		if err == nil {
			err = io.EOF
		}
		return nil, err
	}
	s.line++
	line := s.lines.Bytes()
	if s.line == 1 {
		line = bytes.TrimPrefix(line, []byte("\ufeff"))
	}
	return bytes.TrimSpace(line), nil
}

func (s *scanner) readCode() (int, error) {
	for {
		line, err := s.readLine()
		if err != nil {
			return 0, err
		}
		if code, err := strconv.Atoi(string(line)); err == nil {
			return code, nil
		}
		// Some programs leave raw line breaks inside a note's text.
		if !s.afterText && len(line) > 0 {
			return 0, fault.At("", s.line, fmt.Sprintf("expected a DXF group code, found %.40q", line), exportAgain)
		}
	}
}

func (s *scanner) nextText() (tag, error) {
	code, err := s.readCode()
	if err != nil {
		return tag{}, err
	}
	value, err := s.readLine()
	if err != nil {
		return tag{}, err
	}
	t := tag{code: code}
	s.afterText = code == 1 || code == 3 || code == 999 || code == 1000
	switch kind := kindOf(code); {
	case wanted(code):
		t.text = string(value)
	case kind != kindText && kind != kindChunk:
		t.number = parseNumber(value)
	}
	return t, nil
}

// parseNumber gives NaN for what is not a number, which is a fault only where the value is used.
func parseNumber(value []byte) float64 {
	number, err := strconv.ParseFloat(string(value), 64)
	if err != nil {
		number, err = strconv.ParseFloat(strings.Replace(string(value), ",", ".", 1), 64)
	}
	if err != nil {
		return math.NaN()
	}
	return number
}

func (s *scanner) readUint(size int) (uint64, error) {
	s.scratch = [8]byte{}
	_, err := io.ReadFull(s.binary, s.scratch[:size])
	return binary.LittleEndian.Uint64(s.scratch[:]), err
}

func (s *scanner) readBinaryCode() (uint64, error) {
	if !s.wideCodes {
		const escape = 255 // a two-byte code follows
		if code, err := s.readUint(1); err != nil || code != escape {
			return code, err
		}
	}
	return s.readUint(2)
}

func (s *scanner) nextBinary() (tag, error) {
	code, err := s.readBinaryCode()
	if err != nil {
		return tag{}, err
	}
	t := tag{code: int(code)}
	var bits uint64
	switch kindOf(t.code) {
	case kindText:
		var value []byte
		if value, err = s.binary.ReadSlice(0); err == nil && wanted(t.code) {
			t.text = string(bytes.TrimSpace(value[:len(value)-1]))
		}
	case kindChunk:
		if bits, err = s.readUint(1); err == nil {
			_, err = s.binary.Discard(int(bits))
		}
	case kindFloat:
		bits, err = s.readUint(8)
		t.number = math.Float64frombits(bits)
	case kindByte:
		bits, err = s.readUint(1)
		t.number = float64(bits)
	case kindInt16:
		bits, err = s.readUint(2)
		t.number = float64(int16(bits))
	case kindInt32:
		bits, err = s.readUint(4)
		t.number = float64(int32(bits))
	case kindInt64:
		bits, err = s.readUint(8)
		t.number = float64(int64(bits))
	}
	return t, err
}
