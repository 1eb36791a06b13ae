package emulator

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"time"
)

// measure ends a sweep. Until then, the trace query gives the one before.
func (s *scpiUnit) measure() {
	spanHz := s.numbers["span"]
	r := receiver{bandwidthHz: s.numbers["bandwidth"], attenuationDB: s.numbers["attenuation"]}
	s.trace = s.sweep(r, s.numbers["centre"]-spanHz/2, spanHz/float64(s.points-1), s.points)
	s.filterVideo()
	if s.words["trace mode"] == cmp.Or(s.maxHold, "MAXH") {
		holdMaximum(&s.held, s.trace)
	}
	s.sweepEnds = time.Time{}
}

// filterVideo passes the trace through a one-pole filter that starts each sweep at the noise floor.
func (s *scpiUnit) filterVideo() {
	const sweepSeconds = 0.02
	if s.numbers["video"] >= s.numbers["bandwidth"] {
		return
	}
	kept := math.Exp(-2 * math.Pi * s.numbers["video"] * sweepSeconds / float64(s.points))
	shown := s.config.NoiseFloorDBm
	for i, level := range s.trace {
		shown = kept*shown + (1-kept)*level
		s.trace[i] = shown
	}
}

// generated is what leaves the generator's socket, which need not be what the unit reports.
func (s *scpiUnit) generated() Carrier {
	const ownFrequencyHz, sweptDownDB = 1e9, 5
	carrier := Carrier{s.numbers["centre"], s.numbers["level"] - s.numbers["level offset"]}
	if s.words["tracking"] == "0" {
		carrier.FrequencyHz = ownFrequencyHz
	}
	if s.words["level mode"] == "SWE" {
		carrier.LevelDBm -= sweptDownDB
	}
	return carrier
}

// sendTrace gives the reply, or "" if a fault has sent part of it already.
func (s *scpiUnit) sendTrace() string {
	if s.continuousOnly && s.words["continuous"] == "1" {
		s.measure()
	}
	reply := s.formatTrace()
	switch s.interrupt(s.line, reply) {
	case "":
		return reply
	case AbortedFrame:
		s.line.send("\n")
	}
	return ""
}

func (s *scpiUnit) formatTrace() string {
	shiftDB := s.numbers["offset"] + map[string]float64{"DBUV": 107, "DBMV": 47}[s.words["unit"]]
	var data []byte
	isBinary := !strings.HasPrefix(s.words["format"], "ASC") && !s.continuousOnly
	for i, level := range s.trace {
		switch {
		case isBinary:
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(level+shiftDB)))
		case i < len(s.trace)-1:
			data = fmt.Appendf(data, "%e%s", level+shiftDB, cmp.Or(s.separator, ","))
		default:
			data = fmt.Appendf(data, "%e%s", level+shiftDB, s.trailer)
		}
	}
	if isBinary || s.block {
		return fmt.Sprintf("#9%09d%s", len(data), data)
	}
	return string(data)
}
