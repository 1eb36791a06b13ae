package networktable

import (
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/surveys/site"
)

// end is the source or an antenna, with the cable between it and some node.
type end struct {
	*entry
	place  site.Place
	cableM float64
}

// checkLengths refuses cable that could not join two known places even in a straight line, as its loss would be
// too low and the coverage too good.
func (r *reader) checkLengths() error {
	_, err := r.endsUnder(r.root, r.Site.Paths())
	return err
}

func (r *reader) endsUnder(e *entry, paths *site.Paths) (ends []end, err error) {
	const roundingM = 1
	if e == r.root {
		ends = []end{{e, r.Site.Feed.Source.Place, 0}}
	} else if place, known := r.Places[e.node.ID]; known && e.node.Kind == feed.Antenna {
		ends = []end{{e, place, 0}}
	}
	for _, child := range e.children {
		more, err := r.endsUnder(child, paths)
		if err != nil {
			return nil, err
		}
		for i := range more {
			far := &more[i]
			far.cableM += child.node.LengthM
			for _, near := range ends {
				if cableM, apartM := near.cableM+far.cableM, r.apartM(near.place, far.place, paths); cableM+roundingM < apartM {
					return nil, far.Fault(fmt.Sprintf("%s is %.1f m from %s, and only %.1f m of cable lies between them", far.node.ID, apartM, near.node.ID, cableM),
						"correct the lengths on the way, or give your own antennas' places with --antennas")
				}
			}
		}
		ends = append(ends, more...)
	}
	return ends, nil
}

func (r *reader) apartM(a, b site.Place, paths *site.Paths) float64 {
	floorA, _ := r.Site.FloorIndex(a.Floor) // places were checked when they were read
	floorB, _ := r.Site.FloorIndex(b.Floor)
	riseM := 0.0
	if floorA != floorB {
		riseM = paths.ElevationM(floorA) - paths.ElevationM(floorB)
	}
	return math.Hypot(math.Hypot(a.X-b.X, a.Y-b.Y), riseM)
}
