package scpi

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/instrument/internal/wire"
)

const errorQuery = ":SYST:ERR?"

// complaint empties the error queue and gives its first entry, or "".
func (s *session) complaint(ctx context.Context) (first string, err error) {
	const longestQueue = 100
	for range longestQueue {
		reply, answered, err := s.askIfAble(ctx, errorQuery)
		number, _, _ := strings.Cut(reply, ",")
		code, notCode := strconv.Atoi(strings.TrimSpace(number))
		if err != nil || !answered || notCode != nil || code == 0 {
			return first, err
		}
		if first == "" {
			first = wire.Printable(reply)
		}
	}
	return first, nil
}

// try sends a command and gives the unit's complaint, or "".
func (s *session) try(ctx context.Context, command string) (complaint string, err error) {
	if err := s.offer(ctx, command); err != nil {
		return "", err
	}
	return s.complaint(ctx)
}

// establish makes a setting under the first spelling that the unit takes, and reads it
// back. A refused header is never queried: some units hang on a query they do not know.
func (s *session) establish(ctx context.Context, spellings ...setting) (confirmed bool, err error) {
	for _, wanted := range spellings {
		complaint, err := s.try(ctx, wanted.String())
		if err != nil {
			return false, err
		}
		if complaint != "" {
			continue
		}
		accepted := !s.unanswered[errorQuery]
		reply, answered := "", false
		if !wanted.setOnly {
			if reply, answered, err = s.askIfAble(ctx, wanted.header+"?"); err != nil {
				return false, err
			}
		}
		if answered && !agrees(reply, wanted.value) {
			return false, wire.Disturbed("after `%s` it reports %q; change that on the unit", wanted, wire.Printable(reply))
		}
		if answered || accepted {
			return true, nil
		}
	}
	return false, nil
}

// agrees allows for the long form of a keyword, and for rounding in a number.
func agrees(reply, wanted string) bool {
	reply = strings.ToUpper(strings.Trim(reply, `" `))
	if number, isNumber := parseNumber(wanted); isNumber {
		got, ok := parseNumber(reply)
		return ok && math.Abs(got-number) < 0.051
	}
	synonym := map[string]string{"WRIT": "WRITE", "FIX": "FIXED", "ON": "1", "OFF": "0"}[wanted]
	return reply == wanted || reply != "" && reply == synonym
}

// enterMode starts from an empty error queue, in the spectrum analyser, running free.
func (s *session) enterMode(ctx context.Context) error {
	if err := s.regainStep(ctx); err != nil {
		return err
	}
	if err := s.send(ctx, "*CLS"); err != nil {
		return err
	}
	if s.model.mode != "" {
		if err := s.send(ctx, s.model.mode); err != nil {
			return err
		}
		if _, _, err := s.askIfAble(ctx, "*OPC?"); err != nil { // a change of mode takes seconds
			return err
		}
	}
	if err := s.offer(ctx, s.model.resets...); err != nil {
		return err
	}
	_, err := s.complaint(ctx)
	return err
}

// tuning is where the unit listens.
type tuning struct{ centreHz, spanHz float64 }

// Some models take a bare number as MHz or GHz.
func hertz(header string, valueHz float64) string { return fmt.Sprintf("%s %.0f Hz", header, valueHz) }

func (t tuning) commands() []string {
	return []string{hertz(":FREQ:CENT", t.centreHz), hertz(":FREQ:SPAN", t.spanHz)}
}

func (t tuning) isAt(frequencyHz float64) bool {
	const roundingHz = 1e3 // replies may have as few as seven digits
	return math.Abs(t.centreHz-frequencyHz) <= roundingHz
}

func (s *session) readTuning(ctx context.Context) (t tuning, err error) {
	if t.centreHz, err = s.askNumber(ctx, ":FREQ:CENT?"); err != nil {
		return t, err
	}
	t.spanHz, err = s.askNumber(ctx, ":FREQ:SPAN?")
	return t, err
}

func (s *session) checkBand(frequencyHz float64) error {
	if band := s.model.band; band.HighHz > 0 && !band.Covers(frequencyHz) {
		return wire.OutOfBand(s.model.name, frequencyHz, band)
	}
	return nil
}

// setFrequency asks for zero span. The span goes first, as a wide one keeps the centre from the band's ends.
func (s *session) setFrequency(ctx context.Context, frequencyHz float64) (tuning, error) {
	if err := s.send(ctx, hertz(":FREQ:SPAN", 0), hertz(":FREQ:CENT", frequencyHz)); err != nil {
		return tuning{}, err
	}
	got, err := s.readTuning(ctx)
	if err != nil || got.isAt(frequencyHz) {
		return got, err
	}
	// The unit clamped the frequency or ignored it. Its full span shows whether it had to.
	if err := s.send(ctx, ":FREQ:SPAN:FULL", "*CLS"); err != nil {
		return got, err
	}
	full, err := s.readTuning(ctx)
	band := wire.Band{LowHz: max(full.centreHz-full.spanHz/2, 0), HighHz: full.centreHz + full.spanHz/2}
	switch {
	case err != nil:
		return got, err
	case full.spanHz > got.spanHz && !band.Covers(frequencyHz):
		return got, wire.OutOfBand(s.model.name, frequencyHz, band)
	case full.spanHz <= got.spanHz:
		return got, s.findBand(ctx, frequencyHz, got)
	}
	return got, wire.Disturbed("asked for %s, it is at %s", wire.MHz(frequencyHz), wire.MHz(got.centreHz))
}

// findBand is for a unit with no full span: it sees where the centre is clamped.
func (s *session) findBand(ctx context.Context, frequencyHz float64, got tuning) error {
	var endsHz [2]float64
	for i, askedHz := range []float64{0, 1e12} {
		err := s.send(ctx, hertz(":FREQ:CENT", askedHz), "*CLS")
		if err == nil {
			endsHz[i], err = s.askNumber(ctx, ":FREQ:CENT?")
		}
		if err != nil {
			return err
		}
	}
	band := wire.Band{LowHz: endsHz[0], HighHz: endsHz[1]}
	switch {
	case band.Covers(frequencyHz):
		return wire.Disturbed("asked for %s, it is at %s", wire.MHz(frequencyHz), wire.MHz(got.centreHz))
	case band.HighHz > band.LowHz:
		return wire.OutOfBand(s.model.name, frequencyHz, band)
	}
	return wire.OutOfRange(s.model.name, wire.MHz(frequencyHz), "printed on its front panel")
}
