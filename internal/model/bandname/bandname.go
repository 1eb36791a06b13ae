// Package bandname finds the band that a user names.
package bandname

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/surveys/site"
)

// Find takes a band's name, or a frequency in MHz such as 1800 or 1800MHz. A frequency that is in none of the site's
// bands gives a band of its own, with the site's target.
func Find(s *site.Site, name string) (band site.Band, ofSite bool, err error) {
	bands := s.AllBands()
	labels := make([]string, len(bands))
	for i, band := range bands {
		if labels[i] = band.Label(); strings.EqualFold(labels[i], name) {
			return band, true, nil
		}
	}
	const lowestMHz, highestMHz = 30, 100_000
	frequencyMHz, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(name), "mhz")), 64)
	if err != nil || !(frequencyMHz >= lowestMHz && frequencyMHz <= highestMHz) {
		return band, false, fault.At("", 0, fmt.Sprintf("band %q is not in site.yaml", name), spelling.Advice(name, labels))
	}
	if index, holds := s.BandOf(frequencyMHz); holds {
		return bands[index], true, nil
	}
	return site.Band{FrequencyMHz: frequencyMHz}, false, nil
}
