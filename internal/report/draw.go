package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

// view is the readings that one map shows: those of one floor, and of one or of all transmitters.
type view struct {
	transmitters []string
	readings     []*reading
}

// views gives each transmitter maps of its own while they are few.
func (s *study) views(floor string) []view {
	const mostApart = 3
	var all []*reading
	var ids []string
	for i := range s.readings {
		if r := &s.readings[i]; r.Floor == floor && !r.leftOut && known(r.X) && known(r.Y) {
			all = append(all, r)
			if !slices.Contains(ids, r.Tx) {
				ids = append(ids, r.Tx)
			}
		}
	}
	if len(ids) > mostApart {
		return []view{{ids, all}}
	}
	views := make([]view, len(ids))
	for i, id := range ids {
		own := slices.DeleteFunc(slices.Clone(all), func(r *reading) bool { return r.Tx != id })
		views[i] = view{[]string{id}, own}
	}
	return views
}

func strongestAtEachPlace(readings []*reading) []*reading {
	var kept []*reading
	index := map[site.Point]int{}
	for _, r := range readings {
		at, seen := index[r.Place.Point()]
		switch {
		case !seen:
			index[r.Place.Point()], kept = len(kept), append(kept, r)
		case !r.BelowFloor && (kept[at].BelowFloor || r.LevelDBm > kept[at].LevelDBm):
			kept[at] = r
		}
	}
	return kept
}

func (v view) subject() string {
	switch {
	case len(v.transmitters) > 1:
		return fmt.Sprintf(", strongest of %d transmitters", len(v.transmitters))
	case v.transmitters[0] != "":
		return ", " + v.transmitters[0]
	}
	return ""
}

func (v view) levelPoints() []maps.Point {
	var points []maps.Point
	for _, r := range strongestAtEachPlace(v.readings) {
		points = append(points, maps.Point{At: r.Place.Point(), Value: r.LevelDBm, BelowFloor: r.BelowFloor})
	}
	return points
}

// errorPoints gives the mean error at each place. The strongest reading's would be biased upward.
func (v view) errorPoints(kind errorKind) []maps.Point {
	errorsDB := map[site.Point][]float64{}
	for _, r := range v.readings {
		if errorDB := kind.of(r); known(errorDB) {
			errorsDB[r.Place.Point()] = append(errorsDB[r.Place.Point()], errorDB)
		}
	}
	points := v.levelPoints()
	for i := range points {
		points[i].Value = stat.Mean(errorsDB[points[i].At], nil)
	}
	return points
}

func (s *study) addMap(m maps.Map, caption, saveAs string) error {
	m.Simulated = m.Simulated || s.simulated
	drawn, err := m.PNG()
	if err != nil && m.Dir != "" {
		// A lost background picture is no reason to withhold the report.
		s.warn("a map has no background: " + err.Error())
		m.Dir = ""
		drawn, err = m.PNG()
	}
	s.pictures = append(s.pictures, picture{m.Site.Floors[m.Floor].Name, m.Title, caption, drawn, saveAs})
	return err
}

// addReadingMaps adds the measured levels, over a field of simulated ones if there is one, and the errors.
func (s *study) addReadingMaps(base maps.Map, v view, levels *maps.Field) error {
	floor := base.Site.Floors[base.Floor].Name
	measured := base
	measured.Title, measured.Scale, measured.Field = floor+": measured level"+v.subject(), maps.LevelScale(), levels
	measured.Points = v.levelPoints()
	caption := "Measured level" + v.subject() + ". Each dot is a reading."
	if levels != nil {
		caption += " Between the dots is the model's level."
	}
	if err := s.addMap(measured, caption, ""); err != nil {
		return err
	}

	kind := s.presentError()
	if !slices.ContainsFunc(v.readings, func(r *reading) bool { return r.counts() && !known(r.heldOutDBm) }) && s.basis == fitted {
		kind = errorHeldOut
	}
	errors, subject := base, strings.Replace(v.subject(), "strongest", "mean", 1)
	errors.Title, errors.Subtitle, errors.Scale, errors.Points = floor+": error"+subject, kind.label, maps.ErrorScale(), v.errorPoints(kind)
	return s.addMap(errors, "Error"+subject+". Red: the signal was weaker than simulated. Blue: it was stronger.", "")
}

// drawForeignMaps maps a table's rows if they have positions. It has no walls to draw.
func (s *study) drawForeignMaps() error {
	const mostFloors = 100
	floors := append(s.distinct(func(r *reading) string { return r.Floor }), "")
	for _, floor := range floors[:min(len(floors), mostFloors)] {
		base := maps.Map{Site: &site.Site{Floors: []site.Floor{{Name: cmp.Or(floor, s.name)}}}}
		for _, v := range s.views(floor) {
			if err := s.addReadingMaps(base, v, nil); err != nil {
				return err
			}
		}
	}
	return nil
}
