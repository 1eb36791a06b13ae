package tinysa

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// scanPoints are measured at the one frequency and averaged into a level.
const scanPoints = 4

var errCutShort = wire.Disturbed("a reply was cut short or garbled; keep fingers off its screen")

// scanRaw is preferred: its values bypass the display's unit, hold, freeze and subtraction.
func (a *analyser) scanRaw(ctx context.Context) ([]float64, error) {
	command := fmt.Sprintf("scanraw %.0f %.0f %d", a.frequencyHz, a.frequencyHz, scanPoints)
	started := time.Now()
	if err := a.start(ctx, command, wire.SweepTimeout); err != nil {
		return nil, err
	}
	var levels []float64
	var frameErr error
	err := a.awaitWhole(ctx, wire.SweepTimeout-time.Since(started), frameStall, func(unread []byte) (used int, done bool) {
		levels, used, frameErr = decodeFrame(unread, scanPoints, a.zeroDB)
		return used, levels != nil || frameErr != nil
	})
	if err != nil || frameErr != nil {
		return nil, errors.Join(naming(command, err), frameErr)
	}
	// A command sent before the prompt could be lost.
	return levels, a.awaitPrompt(ctx, time.Second)
}

// frameStall is short where a frame seems to have been closed early. If that
// brace is the low byte of a value, the high byte is right behind it.
func frameStall(unread []byte) time.Duration {
	switch {
	case bytes.HasSuffix(unread, []byte("}")):
		return 500 * time.Millisecond
	case bytes.Contains(unread, []byte("{x")):
		return stall
	}
	return 0
}

// decodeFrame reads `{`, then `x` and a little-endian value for each point, then
// `}`. It goes by position, since a value can hold any of those bytes. With too
// few bytes to tell, it returns nothing.
func decodeFrame(data []byte, points int, zeroDB float64) (levels []float64, used int, err error) {
	const stepsPerDB = 32
	frame := data
	for bytes.HasPrefix(frame, []byte(prompt)) {
		frame = frame[len(prompt):]
	}
	if bytes.HasPrefix([]byte(prompt), frame) {
		return nil, 0, nil
	}
	if frame[0] != '{' {
		return nil, 0, errCutShort
	}
	for frame = frame[1:]; len(levels) < points; frame = frame[3:] {
		if len(frame) > 0 && frame[0] != 'x' {
			return nil, 0, errCutShort
		}
		if len(frame) < 3 {
			return nil, 0, nil
		}
		// The firmware sends the low 16 bits of a signed number.
		level := float64(int16(binary.LittleEndian.Uint16(frame[1:])))/stepsPerDB - zeroDB
		if !wire.Plausible(level) {
			return nil, 0, errCutShort
		}
		levels = append(levels, level)
	}
	if len(frame) == 0 {
		return nil, 0, nil
	}
	if frame[0] != '}' {
		return nil, 0, errCutShort
	}
	return levels, len(data) - len(frame) + 1, nil
}

// scanText is for firmware that will not say what offset `scanraw` uses.
func (a *analyser) scanText(ctx context.Context) ([]float64, error) {
	const frequencyAndLevel = 3
	command := fmt.Sprintf("scan %.0f %.0f %d %d", a.frequencyHz, a.frequencyHz, scanPoints, frequencyAndLevel)
	reply, err := a.exchange(ctx, command, wire.SweepTimeout, true)
	if err != nil {
		return nil, err
	}
	frequencies, levels, ok := parseRows(reply)
	if !ok || len(levels) != scanPoints || !isAt(wire.Band{LowHz: frequencies[0], HighHz: frequencies[scanPoints-1]}, a.frequencyHz) {
		return nil, wire.Disturbed("`%s` gave %q", command, wire.Printable(reply))
	}
	return levels, nil
}

// parseRows reads lines of frequency, level and, on most builds, a zero.
func parseRows(reply string) (frequenciesHz, levelsDBm []float64, ok bool) {
	columns := 0
	for line := range strings.Lines(reply) {
		fields := strings.Fields(line)
		if len(fields) < 2 || len(fields) > 3 || columns != 0 && len(fields) != columns {
			return nil, nil, false
		}
		columns = len(fields)
		frequency, frequencyErr := strconv.ParseUint(fields[0], 10, 40)
		// Before build 230, a leading digit of ten prints as the character after 9.
		level, levelErr := strconv.ParseFloat(strings.Replace(fields[1], ":.", "10.", 1), 64)
		if frequencyErr != nil || levelErr != nil || !wire.Plausible(level) {
			return nil, nil, false
		}
		frequenciesHz, levelsDBm = append(frequenciesHz, float64(frequency)), append(levelsDBm, level)
	}
	return frequenciesHz, levelsDBm, true
}

var (
	bandwidthLine = regexp.MustCompile(`(?m)^\s*(\d+(?:\.\d+)?) ?([kM]?)Hz\s*$`)
	zeroLine      = regexp.MustCompile(`(?m)^\s*(\d{1,3}) ?dBm\s*$`)
)

func parseBandwidth(reply string) (bandwidthHz float64, ok bool) {
	match := bandwidthLine.FindStringSubmatch(reply)
	if match == nil {
		return 0, false
	}
	value, err := strconv.ParseFloat(match[1], 64)
	return value * map[string]float64{"": 1, "k": 1e3, "M": 1e6}[match[2]], err == nil
}

// parseZero gives 0 if the reply holds no offset, or one too small to send weak levels with.
func parseZero(reply string) float64 {
	const smallestUsefulDB = 100
	if match := zeroLine.FindStringSubmatch(reply); match != nil {
		if zero, err := strconv.Atoi(match[1]); err == nil && zero >= smallestUsefulDB {
			return float64(zero)
		}
	}
	return 0
}
