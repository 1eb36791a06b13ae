package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/internal/radio/rbw"
)

// ErrNotTuned is a Level or Verify without a Tune, or after an error.
var ErrNotTuned = Disturbed("it needs setting up again")

// Disturbed gives an instrument.ErrDisturbed with its cause.
func Disturbed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", instrument.ErrDisturbed, fmt.Sprintf(format, args...))
}

// Unreachable reports whether err makes further commands pointless.
func Unreachable(err error) bool {
	return errors.Is(err, instrument.ErrLinkLost) || errors.Is(err, instrument.ErrNoReply)
}

// Closing gives the context in which a driver says goodbye.
func Closing() (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(context.Background(), CloseTimeout, instrument.ErrNoReply)
}

// Complete fills in the defaults, rounds to whole hertz and refuses nonsense.
func Complete(settings instrument.Settings) (instrument.Settings, error) {
	settings.FrequencyHz = math.Round(settings.FrequencyHz)
	settings.BandwidthHz = math.Round(cmp.Or(settings.BandwidthHz, rbw.DefaultHz))
	if !(settings.FrequencyHz > 0 && settings.FrequencyHz < 1e13) {
		return settings, fmt.Errorf("%g Hz is not a radio frequency", settings.FrequencyHz)
	}
	if !(settings.BandwidthHz >= rbw.MinHz && settings.BandwidthHz <= rbw.MaxHz) {
		return settings, fmt.Errorf("a bandwidth of %g kHz is outside %g to %g kHz", settings.BandwidthHz/1e3, rbw.MinHz/1e3, rbw.MaxHz/1e3)
	}
	return settings, nil
}

// Plausible reports whether a number could be a level in dBm. It is false for
// NaN, and for the 9.91e37 with which SCPI marks a missing value.
func Plausible(levelDBm float64) bool { return levelDBm > -200 && levelDBm < 60 }

// Band is a range of frequencies, ends included.
type Band struct{ LowHz, HighHz float64 }

// Covers reports whether frequencyHz is in the band.
func (b Band) Covers(frequencyHz float64) bool {
	return frequencyHz >= b.LowHz && frequencyHz <= b.HighHz
}

func (b Band) String() string { return MHz(b.LowHz) + " to " + MHz(b.HighHz) }

// MHz prints a frequency in megahertz.
func MHz(frequencyHz float64) string {
	return strconv.FormatFloat(math.Round(frequencyHz)/1e6, 'f', -1, 64) + " MHz"
}

// OutOfBand is the error for a frequency that none of a unit's bands covers.
func OutOfBand(name string, frequencyHz float64, bands ...Band) error {
	ranges := make([]string, len(bands))
	for i, band := range bands {
		ranges[i] = band.String()
	}
	return OutOfRange(name, MHz(frequencyHz), strings.Join(ranges, " or "))
}

// OutOfRange gives an instrument.ErrOutOfRange. Both values are text with units.
func OutOfRange(name, asked, allowed string) error {
	return fmt.Errorf("%s is %w of the %s, which is %s", asked, instrument.ErrOutOfRange, name, allowed)
}

// CheckOutputLevel refuses a level that a generator would clamp.
func CheckOutputLevel(name string, levelDBm, lowDBm, highDBm float64) error {
	if levelDBm >= lowDBm && levelDBm <= highDBm {
		return nil
	}
	return LevelOutOfRange(name, levelDBm, min(max(levelDBm, lowDBm), highDBm), fmt.Sprintf("%g to %g dBm", lowDBm, highDBm))
}

// LevelOutOfRange is OutOfRange for a generator's level. The error has a method
// NearestDBm, which gives a level that would do.
func LevelOutOfRange(name string, askedDBm, nearestDBm float64, allowed string) error {
	return levelError{OutOfRange(name, fmt.Sprintf("%g dBm", askedDBm), allowed), nearestDBm}
}

type levelError struct {
	error
	nearestDBm float64
}

func (e levelError) Unwrap() error       { return e.error }
func (e levelError) NearestDBm() float64 { return e.nearestDBm }

// Printable makes a unit's words safe for a terminal and short enough for a message.
func Printable(text string) string {
	const limit = 100
	text = strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
	text = strings.Join(strings.Fields(text), " ")
	if len(text) > limit {
		return text[:limit] + "..."
	}
	return text
}

// Identity finds a reply to *IDN? (maker, model and more), even after a prompt or
// noise from a wrong baud rate. A row of numbers does not match.
var Identity = regexp.MustCompile(`(?m)(?:^|[^ -~])(?:[>\s]|SCPI>)*("?[A-Za-z][A-Za-z&][\w&.()/ -]*, *\w[ -~]*,[ -~]*)\r?$`)
