package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// bandWalk is the readings that were taken in one band: one of the site's, or one that it does not list.
type bandWalk struct {
	band       site.Band
	listed     bool
	inputs     []int // indices among all the readings
	survey     *survey
	references references
}

// takenAtMHz returns the frequency that the analyser was tuned to, or else the one that the transmitter sends on.
func takenAtMHz(s *site.Site, reading surveys.Reading) float64 {
	if reading.FrequencyMHz != 0 {
		return reading.FrequencyMHz
	}
	tx, _ := s.Transmitter(reading.Tx)
	return s.FrequencyOfMHz(tx)
}

// splitByBand returns the site's bands that were walked, in order, and then any others. It is never empty.
func splitByBand(s *site.Site, readings []surveys.Reading) []*bandWalk {
	var walks []*bandWalk
	for _, band := range s.AllBands() {
		walks = append(walks, &bandWalk{band: band, listed: true})
	}
	for i, reading := range readings {
		frequencyMHz := takenAtMHz(s, reading)
		at, holds := s.BandOf(frequencyMHz)
		if !holds {
			at = slices.IndexFunc(walks, func(w *bandWalk) bool { return w.band.Holds(frequencyMHz) })
		}
		if at < 0 {
			at, walks = len(walks), append(walks, &bandWalk{band: site.Band{FrequencyMHz: frequencyMHz}})
		}
		walks[at].inputs = append(walks[at].inputs, i)
	}
	if len(readings) == 0 {
		return walks[:1]
	}
	return slices.DeleteFunc(walks, func(w *bandWalk) bool { return len(w.inputs) == 0 })
}

// prepare reduces the band's readings to a survey of the site as that band sees it.
func (w *bandWalk) prepare(s *site.Site, readings []surveys.Reading, options Options) (err error) {
	own, heard := make([]surveys.Reading, len(w.inputs)), map[string]bool{}
	for at, i := range w.inputs {
		own[at], heard[readings[i].Tx] = readings[i], true
	}
	inBand := s.InBand(w.band)
	// A transmitter of another band has no say in the EIRP that an unheard one of this band is given.
	inBand.Transmitters = slices.DeleteFunc(slices.Clone(s.Transmitters), func(tx site.Transmitter) bool {
		return !heard[tx.ID] && !w.band.Holds(inBand.FrequencyOfMHz(tx))
	})
	w.references = applyReferences(inBand, own)
	w.survey, err = newSurvey(inBand, own, options.NoiseFloorDBm)
	return err
}

func (w *bandWalk) fit(ctx context.Context, options Options) (*Result, error) {
	result, err := w.survey.fitOneBand(ctx, len(w.inputs), options)
	if err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, w.references.warnings...)
	if w.references.places > 0 {
		result.ReferenceEIRPDBm = w.references.eirpDBm
		result.Evidence.EIRPKnown, result.Evidence.ReferencePlaces = true, w.references.places
		if doubt := w.survey.doubtOfReferences(result); doubt != "" {
			result.Evidence.EIRPKnown, result.Warnings = false, append(result.Warnings, doubt)
		}
	}
	return result, nil
}

// maxWalkedBands is far more than any system serves. A scanner's log of a whole spectrum would pass it.
const maxWalkedBands = 24

// fitBands fits each band that was walked, and returns the result for the site's first.
func fitBands(ctx context.Context, s *site.Site, readings []surveys.Reading, options Options) (*Result, error) {
	walks := splitByBand(s, readings)
	if len(walks) > maxWalkedBands {
		return nil, fmt.Errorf("the readings are in %d bands, and a fit takes at most %d; keep those of the bands that you plan for", len(walks), maxWalkedBands)
	}
	for _, w := range walks {
		if err := w.prepare(s, readings, options); err != nil {
			return nil, err
		}
	}
	walks, warnings, err := fittable(walks, cmp.Or(options.Model, Auto))
	if err != nil {
		return nil, err
	}
	if err := lend(ctx, walks); err != nil {
		return nil, err
	}
	fits, err := fitEach(ctx, walks, options)
	if err != nil {
		return nil, err
	}
	rows := slices.Repeat([]Row{{LeftOut: true}}, len(readings))
	simulated := slices.ContainsFunc(readings, func(r surveys.Reading) bool { return r.Simulated })
	var blunders []string
	for n, w := range walks {
		for at, i := range w.inputs {
			rows[i] = fits[n].Rows[at]
		}
		fits[n].Simulated = simulated
		warnings, blunders = append(warnings, w.naming(fits[n].Warnings, len(walks))...), append(blunders, w.naming(fits[n].Blunders, len(walks))...)
	}
	fits[0].Further = fits[1:]
	result := fits[0].InBand(s, s.FrequencyMHz)
	result.Rows, result.Warnings, result.Blunders = rows, warnings, blunders
	result.Bands = result.describeBands(s)
	return result, nil
}

// fitEach fits the bands side by side, as one fit leaves cores idle between its stages.
func fitEach(ctx context.Context, walks []*bandWalk, options Options) ([]*Result, error) {
	if say := options.Progress; say != nil {
		var speaking sync.Mutex
		options.Progress = func(text string) {
			speaking.Lock()
			defer speaking.Unlock()
			say(text)
		}
	}
	fits := make([]*Result, len(walks))
	return fits, parallel.Try(ctx, len(walks), func(ctx context.Context, n int) (err error) {
		fits[n], err = walks[n].fit(ctx, options)
		return err
	})
}

// fittable drops each band that has too few readings, with a warning. If that leaves none, it fails.
func fittable(walks []*bandWalk, model string) (kept []*bandWalk, warnings []string, err error) {
	var tooFew error
	for _, w := range walks {
		err := w.survey.check(model)
		if err == nil {
			kept = append(kept, w)
			continue
		}
		if !errors.As(err, &TooFewError{}) {
			return nil, nil, err
		}
		tooFew = cmp.Or(tooFew, err)
		warnings = append(warnings, fmt.Sprintf("%s: too few readings are above the noise floor to fit this band, so its %s %s left out; walk it further",
			w.band.Label(), words.Count(len(w.inputs), "reading"), words.Agree(len(w.inputs), "is", "are")))
	}
	if len(kept) == 0 {
		return nil, nil, tooFew
	}
	return kept, warnings, nil
}

// naming puts the band's name before each text, unless it is the only band walked and is the site's.
func (w *bandWalk) naming(texts []string, bands int) []string {
	if bands == 1 && w.listed {
		return texts
	}
	named := make([]string, len(texts))
	for i, text := range texts {
		named[i] = w.band.Label() + ": " + text
	}
	return named
}
