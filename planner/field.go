package planner

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/chance"
)

// field is the strongest few levels so far at points of one floor, under the full model.
type field struct {
	floor     int
	points    []geom.Point
	depth     int            // how many levels each point keeps
	offers    []chance.Offer // by point, and then strongest first
	positions []chance.Position
}

func newField(floor int, points []geom.Point, depth int) *field {
	none := []chance.Offer{{LevelDBm: NoSignalDBm, Antenna: -1}}
	return &field{floor: floor, points: points, depth: depth, offers: slices.Repeat(none, depth*len(points))}
}

func (f *field) at(i int) []chance.Offer { return f.offers[i*f.depth:][:f.depth] }

func (f *field) strongest(i int) chance.Offer { return f.offers[i*f.depth] }

// barDBm is the level that an antenna must beat to be kept at a point.
func (f *field) barDBm(i int) float64 { return f.offers[(i+1)*f.depth-1].LevelDBm }

func (f *field) offer(i int, offer chance.Offer) { insert(f.at(i), offer) }

// insert puts an offer in its place among others, and drops the weakest.
func insert(offers []chance.Offer, offer chance.Offer) {
	slot := len(offers) - 1
	if !(offer.LevelDBm > offers[slot].LevelDBm) {
		return
	}
	for ; slot > 0 && offer.LevelDBm > offers[slot-1].LevelDBm; slot-- {
		offers[slot] = offers[slot-1]
	}
	offers[slot] = offer
}

// where returns the indexes of the points that keep chooses.
func (f *field) where(keep func(i int) bool) (indexes []int) {
	for i := range f.points {
		if keep(i) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// part returns a copy of some of the points.
func (f *field) part(indexes []int) *field {
	part := &field{floor: f.floor, depth: f.depth, positions: slices.Clip(f.positions)}
	for _, i := range indexes {
		part.points, part.offers = append(part.points, f.points[i]), append(part.offers, f.at(i)...)
	}
	return part
}
