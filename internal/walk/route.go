package walk

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// ReadRoute reads a table of x and y, with point, z and floor if it has them. A point with no floor is on usualFloor.
func ReadRoute(path string, s *site.Site, usualFloor string, options table.Options) (route []Point, notes []string, err error) {
	t, err := placetable.Read(path, s, cmp.Or(usualFloor, s.Floors[0].Name), options, table.Point)
	if err != nil {
		return nil, nil, err
	}
	for i, row := range t.Rows {
		route = append(route, Point{Name: row.Text("point"), Place: t.Places[i]})
	}
	if len(route) == 0 {
		return nil, nil, fault.At(path, 0, "has no points", "list an x and a y on each line, or let `wallfit suggest` write the route")
	}
	return route, t.Notes, nil
}

// Remaining returns the points of a route that still lack a reading of one of the transmitters, starting after the
// last that is done; those skipped earlier come at the end. A place that the route visits twice is read twice.
func Remaining(s *site.Site, route []Point, transmitters []site.Transmitter, readings []surveys.Reading) []Point {
	type visit struct {
		tx       string
		floor    int
		xCm, yCm float64
	}
	visitOf := func(tx string, place site.Place) visit {
		floor, _ := s.FloorIndex(place.Floor)
		return visit{tx, floor, math.Round(place.X * 100), math.Round(place.Y * 100)}
	}
	unclaimed := map[visit]int{}
	for _, reading := range readings {
		if !inOtherBand(s, reading, transmitters) {
			unclaimed[visitOf(reading.Tx, reading.Place)]++
		}
	}
	var skipped, ahead []Point
	for _, point := range route {
		if slices.ContainsFunc(transmitters, func(tx site.Transmitter) bool { return unclaimed[visitOf(tx.ID, point.Place)] == 0 }) {
			ahead = append(ahead, point)
			continue
		}
		for _, tx := range transmitters {
			unclaimed[visitOf(tx.ID, point.Place)]--
		}
		skipped, ahead = append(skipped, ahead...), nil
	}
	return append(ahead, skipped...)
}

// inOtherBand reports whether a reading's transmitter was then on another band than it is now.
func inOtherBand(s *site.Site, reading surveys.Reading, transmitters []site.Transmitter) bool {
	now := slices.IndexFunc(transmitters, func(tx site.Transmitter) bool { return tx.ID == reading.Tx })
	if now < 0 {
		return false
	}
	listed, _ := s.Transmitter(reading.Tx) // a reading with no frequency was taken on the one that the site gives
	return !site.Band{FrequencyMHz: s.FrequencyOfMHz(transmitters[now])}.Holds(cmp.Or(reading.FrequencyMHz, s.FrequencyOfMHz(listed)))
}
