package report

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

// view is the readings that one map shows: those of one floor and band, and of one or of all transmitters.
type view struct {
	transmitters []string
	readings     []*reading
	further      bool // the view of all transmitters stands for it in the print
}

// views shows all of a floor's transmitters together, band by band, and then each alone while they are few.
func (s *study) views(floor string) (views []view) {
	const mostApart = 3
	var bands []string
	inBand := map[string]*view{}
	for i := range s.readings {
		r := &s.readings[i]
		if r.Floor != floor || r.leftOut || !r.placed() {
			continue
		}
		if inBand[r.band] == nil {
			bands, inBand[r.band] = append(bands, r.band), &view{}
		}
		v := inBand[r.band]
		if v.readings = append(v.readings, r); !slices.Contains(v.transmitters, r.Tx) {
			v.transmitters = append(v.transmitters, r.Tx)
		}
	}
	for _, band := range bands {
		all := *inBand[band]
		views = append(views, all)
		if len(all.transmitters) == 1 || len(all.transmitters) > mostApart {
			continue
		}
		for _, id := range all.transmitters {
			own := slices.DeleteFunc(slices.Clone(all.readings), func(r *reading) bool { return r.Tx != id })
			views = append(views, view{[]string{id}, own, true})
		}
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

// subject words whose readings they are. With several transmitters, a place shows "strongest" or "mean".
func (v view) subject(shown string) (subject string) {
	if band := v.readings[0].band; band != "" {
		subject = ", " + band
	}
	switch {
	case v.takesTurns():
		return fmt.Sprintf("%s, %d transmitters", subject, len(v.transmitters))
	case len(v.transmitters) > 1:
		return fmt.Sprintf("%s, %s of %d transmitters", subject, shown, len(v.transmitters))
	case v.transmitters[0] != "":
		return subject + ", " + v.transmitters[0]
	}
	return subject
}

// takesTurns reports whether most places have a reading of only one of several transmitters, which then need not be
// the strongest there.
func (v view) takesTurns() bool {
	return len(v.transmitters) > 1 && 2*len(v.readings) < 3*len(strongestAtEachPlace(v.readings))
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

// addMap draws a map into a picture that has its caption.
func (s *study) addMap(m maps.Map, p *picture) error {
	m.Simulated = m.Simulated || s.simulated
	drawn, err := m.PNG()
	if err != nil && m.Dir != "" {
		// A lost background picture is no reason to withhold the report.
		s.warn("a map has no background: " + err.Error())
		m.Dir = ""
		drawn, err = m.PNG()
	}
	p.floor, p.title, p.png = m.Site.Floors[m.Floor].Name, m.Title, drawn
	s.pictures = append(s.pictures, p)
	return err
}

// addReadingMaps adds the measured levels, over a field of simulated ones if there is one, and the errors.
func (s *study) addReadingMaps(base maps.Map, v view, levels *maps.Field) error {
	floor := base.Site.Floors[base.Floor].Name
	if v.takesTurns() {
		levels = nil // the strongest transmitter's would not match the dots
	}
	measured := base
	measured.Title, measured.Scale, measured.Field = floor+": measured level"+v.subject("strongest"), maps.LevelScale(), levels
	measured.Points = v.levelPoints()
	caption := "Measured level" + v.subject("strongest") + ". Each dot is a reading."
	if levels != nil {
		caption += " Between the dots is the model's level."
	}
	if err := s.addMap(measured, &picture{caption: caption, further: v.further}); err != nil {
		return err
	}

	kind := s.presentError()
	if !slices.ContainsFunc(v.readings, func(r *reading) bool { return r.counts() && !known(r.heldOutDBm) }) && s.basis == fitted {
		kind = errorHeldOut
	}
	errors, subject := base, v.subject("mean")
	errors.Title, errors.Subtitle, errors.Scale, errors.Points = floor+": error"+subject, kind.label, maps.ErrorScale(), v.errorPoints(kind)
	return s.addMap(errors, &picture{caption: "Error" + subject + ". Red: the signal was weaker than simulated. Blue: it was stronger.", further: v.further})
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
