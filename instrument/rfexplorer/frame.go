package rfexplorer

import (
	"bytes"
	"encoding/binary"
)

type messageKind int

const (
	incomplete messageKind = iota
	textLine
	sweepData
	restart
	// harmless is an aborted sweep, a screen dump or calibration data, after which the stream is still in step.
	harmless
	garbage
)

type message struct {
	kind messageKind
	body []byte
}

var (
	lineEnd     = []byte("\r\n")
	abortMarker = []byte("\xff\xfe\xff\xfe\x00")
	bootBanner  = []byte("(C) Ariel Rocholl")
)

// nextMessage cuts one message from the front of data. A sweep must have the
// number of points given, so that a stray header cannot swallow what follows it.
func nextMessage(data []byte, points int) (m message, used int) {
	switch {
	case bytes.HasPrefix(data, abortMarker):
		return message{kind: harmless}, len(abortMarker)
	case bytes.HasPrefix(abortMarker, data):
		return message{}, 0
	case data[0] == '$':
		return nextBinary(data, points)
	}
	return nextLine(data)
}

func nextLine(data []byte) (message, int) {
	const longestLine = 256
	for i, b := range data {
		switch {
		case bytes.HasSuffix(data[:i+1], bootBanner):
			return message{kind: restart}, i + 1
		case bytes.HasPrefix(data[i:], lineEnd):
			return message{textLine, data[:i]}, i + len(lineEnd)
		case b == '\r' && i == len(data)-1:
		case b < ' ' || b > '~' || i > longestLine || i > 0 && (b == '#' || b == '$'):
			return message{kind: garbage}, max(i, 1)
		}
	}
	return message{}, 0
}

// nextBinary goes by the count in the header, since data can hold any byte.
func nextBinary(data []byte, points int) (message, int) {
	const longestHeader, screenBytes = 4, 1024
	if len(data) < longestHeader {
		return message{}, 0
	}
	kind, header, count := sweepData, 3, int(data[2])
	switch data[1] {
	case 'S':
	case 's':
		count = 16 * ((count+255)%256 + 1) // 0 stands for 256
	case 'z':
		header, count = 4, int(binary.BigEndian.Uint16(data[2:]))
	case 'D':
		kind, header, count = harmless, 2, screenBytes
	case 'C', 'q', 'Q':
		if points == 0 { // until the first configuration, this may be the middle of a sweep
			return message{kind: garbage}, 1
		}
		return nextCalibration(data)
	default:
		return message{kind: garbage}, 1
	}
	if points == 0 || kind == sweepData && count != points {
		return message{kind: garbage}, 1
	}
	end := header + count
	// Either marker may begin inside the frame and run on beyond its end.
	if at := bytes.Index(data[:min(len(data), end+len(abortMarker))], abortMarker); at >= 0 {
		return message{kind: harmless}, at + len(abortMarker)
	}
	if at := bytes.Index(data[:min(len(data), end+len(lineEnd))], bootBanner); at >= 0 {
		return message{kind: restart}, at + len(bootBanner)
	}
	switch {
	case len(data) < end+len(lineEnd):
		return message{}, 0
	case !bytes.HasPrefix(data[end:], lineEnd):
		return message{kind: garbage}, 1
	}
	return message{kind, data[header:end]}, end + len(lineEnd)
}

// nextCalibration passes over a frame of calibration data or memory, with the lengths
// of the maker's .NET library. Its signed bytes can spell the abort marker, so only the length counts.
func nextCalibration(data []byte) (message, int) {
	const (
		longestHeader = 5
		// longestFrame is the most that a memory dump can be. A stray header must not hold up the sweeps for long.
		longestFrame = 10 + 16*256
	)
	if len(data) < longestHeader {
		return message{}, 0
	}
	var end int
	switch name := string(data[1:3]); {
	case name == "Cc", name == "Cd":
		end = 4 + int(data[3])
	case name == "Cb":
		end = 10 + 16*(int(data[4])+1)
	case name[0] == 'q':
		end = 3 + int(data[2])
	case name[0] == 'Q':
		end = 4 + int(binary.LittleEndian.Uint16(data[2:]))
	}
	switch {
	case end == 0 || end > longestFrame:
		return message{kind: garbage}, 1
	case len(data) < end+len(lineEnd):
		return message{}, 0
	case !bytes.HasPrefix(data[end:], lineEnd):
		return message{kind: garbage}, 1
	}
	return message{kind: harmless}, end + len(lineEnd)
}

// frameCommand puts `#` and the total length before a command.
func frameCommand(body string) string {
	return string([]byte{'#', byte(len(body) + 2)}) + body
}
