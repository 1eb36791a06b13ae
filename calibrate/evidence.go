package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/calibrate/internal/tripod"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// With fewer paths, a measured σ is itself uncertain by over a sixth (1 / √(2n)); with fewer places, a fold
	// of the five holds only one or two.
	leastPaths, leastPlaces = 20, 12

	// Readings nearer than this share their shadowing, and count as one place. In a small room it is a tenth of the room.
	samePlaceM = 1.0

	// The places must span a quarter of the building, or this much of a large one.
	leastSpanShare, enoughSpanM = 0.25, 20.0

	// untestedSigmaDB is the least σ of a model that its walk could not test: about the error of wall-count models
	// over whole buildings (5.8 dB in Seidel and Rappaport 1992).
	untestedSigmaDB = 6
)

// Evidence says whether a walk could test the model that was fitted to it.
type Evidence struct {
	// Thin says in words how the readings are too few or too close together. It is empty if they are neither.
	Thin string `json:"thin,omitempty"`
	// EIRPKnown is true if the readings fix the absolute level, and not only how it falls.
	EIRPKnown bool `json:"eirp_known"`
	// ReferencePlaces is how many reference readings fix it, or 0 if the site's EIRPs do.
	ReferencePlaces int `json:"reference_places,omitempty"`
}

// Weigh sets the Evidence from the readings that belong to the result's band, and gives a model that they cannot
// test a cautious σ. Fit does this itself; it is for a result that was stored without Evidence.
func (r *Result) Weigh(s *site.Site, readings []surveys.Reading) {
	band := site.Band{FrequencyMHz: r.PathLoss.FrequencyMHz}
	inBand := s.InBand(band)
	r.weigh(s, slices.DeleteFunc(slices.Clone(readings), func(reading surveys.Reading) bool { return !band.Holds(takenAtMHz(inBand, reading)) }))
}

func (r *Result) weigh(s *site.Site, readings []surveys.Reading) {
	indexOf := map[string]int{}
	for i, tx := range s.Transmitters {
		indexOf[tx.ID] = i
	}
	walk := newWalked(s)
	tripods, ofKnownEIRP := tripod.Of(s), 0
	for _, reading := range readings {
		tx, listed := indexOf[reading.Tx]
		if !listed || reading.BelowFloor {
			continue
		}
		floor, _ := s.FloorIndex(reading.Floor)
		walk.add(tripods[tx], floor, geom.Point(reading.Place.Point()))
		if s.Transmitters[tx].EIRPDBm != nil && !strings.HasSuffix(reading.Settings, "not calibrated") {
			ofKnownEIRP++
		}
	}
	r.Evidence = &Evidence{Thin: walk.thin(), EIRPKnown: ofKnownEIRP >= leastReadings}
	if r.Evidence.Thin != "" {
		r.NewTransmitterRMSEDB = max(r.NewTransmitterRMSEDB, untestedSigmaDB)
	}
}

// walked is the separate places and paths of a walk.
type walked struct {
	buildingM, cellM float64
	places           map[placeCell]geom.Point
	paths            map[pathCell]bool
}

type placeCell struct{ floor, column, row int }

type pathCell struct {
	tripod int
	to     placeCell
}

func newWalked(s *site.Site) *walked {
	w := &walked{cellM: samePlaceM, places: map[placeCell]geom.Point{}, paths: map[pathCell]bool{}}
	for i := range s.Floors {
		if low, high, known := s.Floors[i].Bounds(); known {
			w.buildingM = max(w.buildingM, geom.Point(low).Distance(geom.Point(high)))
		}
	}
	if w.buildingM > 0 {
		w.cellM = min(samePlaceM, w.buildingM/10)
	}
	return w
}

func (w *walked) add(tripod, floor int, at geom.Point) {
	cell := placeCell{floor, int(math.Round(at.X / w.cellM)), int(math.Round(at.Y / w.cellM))}
	w.places[cell], w.paths[pathCell{tripod, cell}] = at, true
}

func (w *walked) thin() string {
	switch spanM := w.spanM(); {
	case len(w.places) < leastPlaces:
		return fmt.Sprintf("the signal was measured at only %s, and testing a model takes %d", words.Count(len(w.places), "separate place"), leastPlaces)
	case len(w.paths) < leastPaths:
		return fmt.Sprintf("the signal was measured over only %d separate paths, and testing a model takes %d", len(w.paths), leastPaths)
	case spanM < min(enoughSpanM, leastSpanShare*w.buildingM):
		return fmt.Sprintf("the readings lie within %.0f m of each other, in a building %.0f m across", spanM, w.buildingM)
	}
	return ""
}

// spanM is the diagonal of the box round the places, less the outermost twentieth each way, so that one stray
// reading does not make a walk wide.
func (w *walked) spanM() float64 {
	var xs, ys []float64
	for _, at := range w.places {
		xs, ys = append(xs, at.X), append(ys, at.Y)
	}
	const strays = 0.05
	across := func(values []float64) float64 {
		return stats.Quantile(values, 1-strays) - stats.Quantile(values, strays)
	}
	return math.Hypot(across(xs), across(ys))
}
