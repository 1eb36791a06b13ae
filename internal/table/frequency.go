package table

import "math"

// Frequency is the frequency at which a level was read.
var Frequency = Column{Name: "frequency_mhz", Unit: Hertz, Label: true, Synonyms: []string{"freq", "centre frequency", "center frequency",
	"centre freq", "center freq", "carrier frequency", "carrier freq", "dl frequency", "dl freq", "channel frequency", "rx frequency", "mhz"}}

// Radio in buildings lies between 30 MHz and 100 GHz, which tells the unit of a bare number.
const (
	leastInMHz = 30
	leastInKHz = 1e5
	leastInHz  = 3e7
)

// FrequencyMHz returns the row's cell of the column Frequency, or 0 if it holds no frequency.
func (r Row) FrequencyMHz() float64 {
	if r.Blank(Frequency.Name) {
		return 0
	}
	hz, err := r.Number(Frequency.Name)
	if err != nil || hz <= 0 {
		return 0
	}
	if _, unit := splitNumber(r.Text(Frequency.Name)); unit == "" && r.table.UnitOf(Frequency.Name) == "" {
		switch {
		case hz < leastInMHz:
			hz *= 1e9
		case hz < leastInKHz:
			hz *= 1e6
		case hz < leastInHz:
			hz *= 1e3
		}
	}
	return math.Round(hz) / 1e6
}
