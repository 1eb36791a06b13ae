package table

import (
	"cmp"
	"math"
)

// Frequency is the frequency at which a level was read.
var Frequency = Column{Name: "frequency_mhz", Unit: Hertz, Label: true, Synonyms: []string{"freq", "centre frequency", "center frequency",
	"centre freq", "center freq", "carrier frequency", "carrier freq", "dl frequency", "dl freq", "channel frequency", "rx frequency", "mhz"}}

// Radio in buildings lies between 30 MHz and 100 GHz, which tells the unit of a bare number.
const lowestHz, highestHz = 30e6, 100e9

// FrequencyMHz returns the row's cell of the column Frequency, or 0 if it holds no frequency.
func (r Row) FrequencyMHz() float64 {
	digits, unit := splitNumber(r.Text(Frequency.Name))
	unit = cmp.Or(unitName(unit), r.table.UnitOf(Frequency.Name))
	// Of the two ways to read 2,650, the one in range holds; with no unit, they agree.
	for _, decimal := range []bool{true, false} {
		value, err := parseDigits(digits, func(byte) (bool, error) { return decimal, nil })
		if hz, ok := convert(value, cmp.Or(unit, unitOfBare(value)), Hertz); err == nil && ok && hz >= lowestHz && hz <= highestHz {
			return math.Round(hz) / 1e6
		}
	}
	return 0
}

func unitOfBare(frequency float64) string {
	switch {
	case frequency < lowestHz/1e6:
		return "ghz"
	case frequency <= highestHz/1e6:
		return "mhz"
	case frequency < lowestHz:
		return "khz"
	}
	return "hz"
}
