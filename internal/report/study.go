package report

import (
	"math"
	"slices"
	"time"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report/letterhead"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// basis is how the simulated levels relate to the readings, which decides what their errors prove.
type basis int

const (
	unfitted     basis = iota // the starting model
	fitted                    // a model fitted to these readings
	separateWalk              // a model that has not seen them
	foreign                   // levels simulated elsewhere
)

// study is everything that a report says, before it is laid out.
type study struct {
	name       string
	basis      basis
	site       *site.Site // nil for a foreign table
	models     []*model   // one for each of the site's bands, then any other that was walked; none for a foreign table
	readings   []reading
	plan       *currentPlan
	design     *currentPlan // the engineer's own
	annexes    []*annex
	pictures   []*picture
	cover      *picture // the one for the first page, if there is one
	letterhead letterhead.Letterhead
	inputs     []input
	simulated  bool
	written    time.Time
	judgement  judgement // once all else is gathered

	noiseFloorDBm *float64 // declared by the user

	blunders  int            // that the fit suspects
	leftOut   []string       // names each row that was left out as it was read
	unproven  []proof.Reason // what stands against the model, whatever these readings say
	dependent string         // why a separate walk is not one, if it is not
	stale     []string       // each a sentence
	missing   []string
	warnings  []string
	warned    map[string]bool
}

// warn adds warnings that are new. The fit repeats those of the site and the readings.
func (s *study) warn(warnings ...string) {
	if s.warned == nil {
		s.warned = map[string]bool{}
	}
	for _, warning := range warnings {
		if !s.warned[warning] {
			s.warned[warning], s.warnings = true, append(s.warnings, warning)
		}
	}
}

// isFitted reports whether the project has a fitted model.
func (s *study) isFitted() bool { return len(s.models) > 0 && s.models[0].fit != nil }

// inBand words the band of a model, to follow a title. With one band there is nothing to say.
func (s *study) inBand(m *model) string {
	if len(s.models) < 2 {
		return ""
	}
	return ", " + m.band.Label()
}

// currentPlan is a plan or a design as things now stand.
type currentPlan struct {
	*project.StoredPlan
	drawable bool // it still fits the site
}

// reading is one row of the Readings sheet. What is not known is NaN.
type reading struct {
	surveys.Reading
	source *transmitter // nil for a foreign table
	band   string       // its band's label, if the study has several

	distanceM float64
	walls     float64
	floors    int
	storeysM  float64  // how far its floor lies above the transmitter's
	heightM   *float64 // as the model takes it: Z, or the usual height of a receiver
	bearing   bearing
	patternDB float64 // the antenna's gain toward the place, relative to its peak
	crossed   []int32 // for each wall crossed, an index of model.materials

	beforeDBm, simulatedDBm, heldOutDBm float64
	beyondDB                            float64 // simulatedDBm less the multi-wall level

	outlier, leftOut, notFitted bool
}

// counts reports whether the reading is in the plain statistics.
func (r *reading) counts() bool { return !r.BelowFloor && !r.leftOut }

// agrees reports whether the model, too, puts a reading that is below the floor at or under it.
func (r *reading) agrees() bool { return r.simulatedDBm <= r.LevelDBm }

func (r *reading) errorAgainst(simulatedDBm float64) float64 {
	if !r.counts() {
		return math.NaN()
	}
	return r.LevelDBm - simulatedDBm
}

// errorKind is one column of errors.
type errorKind struct {
	label  string // says which readings it is over
	legend string
	name   string // of its range in the workbook
	colour string
	of     func(*reading) float64 // NaN if the reading has none
}

// presentError is the error of the model that the report is about.
func (s *study) presentError() errorKind {
	kind := errorKind{name: "Errors", colour: blue, of: func(r *reading) float64 { return r.errorAgainst(r.simulatedDBm) }}
	switch s.basis {
	case fitted:
		kind.label, kind.legend = "After the refit, on fitted readings", "Fitted"
	case unfitted:
		kind.label, kind.legend = "Starting model, not fitted", "Starting model"
	case separateWalk:
		kind.label, kind.legend = "Present model, on this walk", "Present model"
	case foreign:
		kind.label, kind.legend = "All readings", "Error"
	}
	return kind
}

var (
	errorBefore  = errorKind{"Before the refit", "Before", "Errors_before", orange, func(r *reading) float64 { return r.errorAgainst(r.beforeDBm) }}
	errorHeldOut = errorKind{"Held out, at places not fitted", "Held out", "Errors_held_out", green, func(r *reading) float64 { return r.errorAgainst(r.heldOutDBm) }}
)

// errorKinds lists the columns of errors that the study has.
func (s *study) errorKinds() []errorKind {
	return slices.DeleteFunc([]errorKind{errorBefore, s.presentError(), errorHeldOut}, func(kind errorKind) bool {
		return !s.any(func(r *reading) bool { return known(kind.of(r)) })
	})
}

func (s *study) any(has func(*reading) bool) bool {
	for i := range s.readings {
		if has(&s.readings[i]) {
			return true
		}
	}
	return false
}

func (s *study) count(has func(*reading) bool) int {
	count := 0
	for i := range s.readings {
		if has(&s.readings[i]) {
			count++
		}
	}
	return count
}

// distinct lists the values of a text that are not empty, in the order of their first readings.
func (s *study) distinct(text func(*reading) string) []string {
	var values []string
	seen := map[string]bool{"": true}
	for i := range s.readings {
		if value := text(&s.readings[i]); !seen[value] {
			seen[value], values = true, append(values, value)
		}
	}
	return values
}

func known(value float64) bool { return !math.IsNaN(value) }

func belowFloor(r *reading) bool { return r.BelowFloor && !r.leftOut }
