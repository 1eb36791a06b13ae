package accept

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// sameCarrierMHz is just under the 12.5 kHz between two public-safety channels.
const sameCarrierMHz = 0.01

// carrierMHz takes a reading with no frequency to be on the band's own.
func carrierMHz(r *surveys.Reading, band site.Band) float64 {
	return cmp.Or(r.FrequencyMHz, band.FrequencyMHz)
}

// byCarrier groups readings by their frequency, from the lowest.
func byCarrier(readings []*surveys.Reading, band site.Band) (carriers [][]*surveys.Reading) {
	rising := slices.Clone(readings)
	slices.SortStableFunc(rising, func(a, b *surveys.Reading) int { return cmp.Compare(carrierMHz(a, band), carrierMHz(b, band)) })
	for i, r := range rising {
		if i == 0 || carrierMHz(r, band)-carrierMHz(rising[i-1], band) > sameCarrierMHz {
			carriers = append(carriers, nil)
		}
		carriers[len(carriers)-1] = append(carriers[len(carriers)-1], r)
	}
	return carriers
}

// averageWeakest is average, but for each carrier apart, so that a strong one cannot hide a dead one. The cell takes
// the lowest level and the lowest uplink. The readings of the other carriers stay in it without their levels.
func (c *CellResult) averageWeakest(band site.Band) {
	carriers := byCarrier(c.Readings, band)
	if len(carriers) < 2 {
		c.average()
		return
	}
	var uplinksDBm []float64
	weakest, mostShortDB := 0, math.Inf(-1)
	for i, readings := range carriers {
		alone := CellResult{Readings: readings}
		if alone.average(); alone.Count > 0 && alone.shortDB() > mostShortDB {
			weakest, mostShortDB = i, alone.shortDB()
		}
		if alone.UplinkDBm != nil {
			uplinksDBm = append(uplinksDBm, *alone.UplinkDBm)
		}
	}
	c.Readings, c.severalCarriers = slices.Clone(carriers[weakest]), true
	for _, r := range slices.Concat(slices.Delete(carriers, weakest, weakest+1)...) {
		scores := *r
		scores.LevelDBm, scores.BelowFloor = math.NaN(), false
		c.Readings = append(c.Readings, &scores)
	}
	if c.average(); len(uplinksDBm) > 0 {
		c.UplinkDBm = new(slices.Min(uplinksDBm))
	}
}

// ReadAt names the frequencies at which one of the Bands was read, or returns "" if that was only its own.
func (r *Result) ReadAt(index int) string {
	band := r.Bands[index]
	var readings []*surveys.Reading
	for f, c := range r.cells() {
		if f.BandIndex == index {
			readings = append(readings, c.Readings...)
		}
	}
	var names []string
	others := false
	for _, carrier := range byCarrier(readings, band) {
		frequencyMHz := carrierMHz(carrier[0], band)
		names, others = append(names, fmt.Sprintf("%.10g MHz", frequencyMHz)), others || math.Abs(frequencyMHz-band.FrequencyMHz) > sameCarrierMHz
	}
	if !others {
		return ""
	}
	return words.First(mostInWarning, names)
}

func (r *Result) carrierDoubts() (warnings []string) {
	for i, band := range r.Bands {
		readAt := r.ReadAt(i)
		several := r.cellsWhere(func(f *FloorResult, c *CellResult) bool { return f.BandIndex == i && c.severalCarriers })
		switch {
		case len(several) > 0:
			warnings = append(warnings, fmt.Sprintf("the band %s was read at %s; a cell with several carriers is judged by its weakest (%s); take out the rows of any that is not the system's",
				band.Label(), cmp.Or(readAt, "several frequencies"), words.Count(len(several), "cell")))
		case readAt != "":
			warnings = append(warnings, fmt.Sprintf("the band %s was read at %s; check that this is the system's signal", band.Label(), readAt))
		}
	}
	return warnings
}
