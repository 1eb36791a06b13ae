// Package tripod finds the transmitters that stand together. Carriers sent from one spot cast the same shadows, so
// they are one piece of evidence about the building, however many ids they have.
package tripod

import (
	"math"

	"github.com/wallfit/wallfit/surveys/site"
)

// apartM is about how well a tripod is put back on its mark.
const apartM = 1

// Of returns, for each of the site's transmitters, the index of the first that stands in the same spot.
func Of(s *site.Site) []int {
	finder, tripods := NewFinder(s), make([]int, len(s.Transmitters))
	for i, tx := range s.Transmitters {
		tripods[i] = i
		if first, _ := finder.At(finder.floors[i], tx.Point()); first < i {
			tripods[i] = tripods[first]
		}
	}
	return tripods
}

// Finder says which transmitter stands at a place.
type Finder struct {
	site   *site.Site
	floors []int // by transmitter
}

// NewFinder returns a finder of the site's transmitters.
func NewFinder(s *site.Site) Finder {
	f := Finder{s, make([]int, len(s.Transmitters))}
	for i, tx := range s.Transmitters {
		f.floors[i], _ = s.FloorIndex(tx.Floor)
	}
	return f
}

// At returns the first transmitter that stands at a point of the floor with that index. If none does, the index is
// past the last.
func (f Finder) At(floor int, p site.Point) (tx int, stands bool) {
	for i := range f.site.Transmitters {
		other := &f.site.Transmitters[i]
		if f.floors[i] == floor && math.Abs(p.X-other.X) < apartM && math.Hypot(p.X-other.X, p.Y-other.Y) < apartM {
			return i, true
		}
	}
	return len(f.site.Transmitters), false
}
