package surveyfile

import (
	"math"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
)

// A row's frequency is the first item of its settings, as in "880 MHz, RBW 100 kHz". It has no column of its own, so
// that every file of format 1 has one header and can be appended to.

const highestMHz = 1e6

// tunedMHz returns the frequency that settings start with, or 0, and the other settings.
func tunedMHz(settings string) (frequencyMHz float64, others string) {
	first, others, _ := strings.Cut(settings, ", ")
	number, found := strings.CutSuffix(first, " MHz")
	frequencyMHz, err := strconv.ParseFloat(number, 64)
	if !found || err != nil || !possibleMHz(frequencyMHz) {
		return 0, settings
	}
	return frequencyMHz, others
}

func possibleMHz(frequencyMHz float64) bool { return frequencyMHz > 0 && frequencyMHz <= highestMHz }

// Tuned returns the record with its frequency both in FrequencyMHz and at the start of Settings. Where they
// disagree, FrequencyMHz holds.
func (r Record) Tuned() Record {
	const sameMHz = 1e-6
	inSettings, others := tunedMHz(r.Settings)
	switch {
	case !possibleMHz(r.FrequencyMHz) || math.Abs(r.FrequencyMHz-inSettings) < sameMHz:
		r.FrequencyMHz = inSettings
	case others == "":
		r.Settings = table.FormatNumber(r.FrequencyMHz) + " MHz"
	default:
		r.Settings = table.FormatNumber(r.FrequencyMHz) + " MHz, " + others
	}
	return r
}

// A row that was imported with no frequency, of a transmitter that had none, records the site's at that time.
const assumedPrefix = "taken as "

// Assuming returns settings that record the frequency that a row is taken to have.
func Assuming(frequencyMHz float64, settings string) string {
	return assumedPrefix + Record{FrequencyMHz: frequencyMHz, Settings: settings}.Tuned().Settings
}

// AssumedMHz returns the frequency that Assuming recorded, or 0.
func AssumedMHz(settings string) (frequencyMHz float64) {
	if rest, assumed := strings.CutPrefix(settings, assumedPrefix); assumed {
		frequencyMHz, _ = tunedMHz(rest)
	}
	return frequencyMHz
}
