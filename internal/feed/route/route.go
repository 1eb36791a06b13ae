// Package route lays trees of cable from a source to antennas: along a building's axes, inside its outline, clear
// of its holes, and between floors only at risers.
package route

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// reachM is how far off a floor a source or a riser may stand, as in a wall or at the edge of a shaft.
const reachM = 1.0

// Building is the site, with the feed that it asks for.
type Building struct {
	Site    *site.Site
	Regions []site.Region // by floor
}

// Terminal is an antenna that cable must reach.
type Terminal struct {
	ID string
	site.Place
}

// Problem is a fault in site.yaml, with the keys and indexes that lead to it.
type Problem struct {
	Keys        []any
	Cause, Next string
}

func (p *Problem) Error() string { return p.Cause + "; " + p.Next }

// Router finds trees for one source and set of antennas. It is not safe for concurrent use.
type Router struct {
	Outside []string // the antennas that are off their floor, so that their cable must leave it

	site     *site.Site
	frame    axes
	decks    []*deck
	grid     *grid
	source   int
	antennas []int
}

// New lays out the ways that cable may take. An error is a *Problem.
func New(b Building, antennas []Terminal) (*Router, error) {
	const usualSpots, mostSpots, fewestLines, usualLines = 12_000, 250_000, 12, 40
	r := &Router{site: b.Site, frame: axesOf(b.Site.Floors, b.Regions)}
	for _, region := range b.Regions {
		r.decks = append(r.decks, newDeck(region, r.frame))
	}
	if err := r.checkPlaces(); err != nil {
		return nil, err
	}
	for _, a := range antennas {
		if r.outsideM(a.Place) > reachM {
			r.Outside = append(r.Outside, a.ID)
		}
	}
	linesFor := func(spots int) int { return max(fewestLines, int(math.Sqrt(float64(spots/len(r.decks))))) }
	var err error
	// Only a narrow, slanting passage needs the finer grid.
	for _, lines := range []int{min(usualLines, linesFor(usualSpots)), linesFor(mostSpots)} {
		r.lay(antennas, lines)
		if err = r.checkReach(antennas); err == nil {
			return r, nil
		}
	}
	return nil, err
}

func (r *Router) floorOf(place site.Place) int {
	floor, _ := r.site.FloorIndex(place.Floor) // places were checked when they were read
	return floor
}

func (r *Router) outsideM(place site.Place) float64 {
	return r.decks[r.floorOf(place)].outsideM(r.frame.into(place.Point()))
}

func (r *Router) checkPlaces() error {
	source := r.site.Feed.Source
	if offM := r.outsideM(source.Place); offM > reachM {
		return &Problem{[]any{"feed", "source"},
			fmt.Sprintf("the source at (%g, %g) is %.1f m outside floor %q", source.X, source.Y, offM, r.site.Floors[r.floorOf(source.Place)].Name),
			"move it inside the building's outline and out of any hole, to where its cable comes in"}
	}
	for i, riser := range r.site.Feed.Risers {
		if !slices.ContainsFunc(r.decks, func(d *deck) bool { return d.outsideM(r.frame.into(riser)) <= reachM }) {
			return &Problem{[]any{"feed", "risers", i}, fmt.Sprintf("the riser at (%g, %g) is outside every floor", riser.X, riser.Y),
				"move it inside the building's outline, or to the edge of its shaft"}
		}
	}
	return nil
}

func (r *Router) lay(antennas []Terminal, mostLines int) {
	r.grid, r.antennas = &grid{}, make([]int, len(antennas))
	feed := r.site.Feed
	risers := make([][]int, len(feed.Risers))
	for floor, d := range r.decks {
		var points []geom.Point
		var takers []func(spot int)
		want := func(at site.Point, take func(spot int)) {
			points, takers = append(points, r.frame.into(at)), append(takers, take)
		}
		if r.floorOf(feed.Source.Place) == floor {
			want(feed.Source.Point(), func(spot int) { r.source = spot })
		}
		for i, a := range antennas {
			if r.floorOf(a.Place) == floor {
				want(a.Point(), func(spot int) { r.antennas[i] = spot })
			}
		}
		for i, riser := range feed.Risers {
			if d.outsideM(r.frame.into(riser)) <= reachM {
				want(riser, func(spot int) { risers[i] = append(risers[i], spot) })
			}
		}
		for i, spot := range r.grid.layFloor(d, floor, points, mostLines) {
			takers[i](spot)
		}
	}
	paths := r.site.Paths()
	for _, stops := range risers {
		for i := 1; i < len(stops); i++ {
			r.grid.join(stops[i-1], stops[i], paths.ElevationM(r.grid.spots[stops[i]].floor)-paths.ElevationM(r.grid.spots[stops[i-1]].floor))
		}
	}
}

func (r *Router) checkReach(antennas []Terminal) error {
	mm := r.grid.field(r.source)
	for i, a := range antennas {
		if mm[r.antennas[i]] < unreachable {
			continue
		}
		floor, entered := r.floorOf(a.Place), false
		for n, s := range r.grid.spots {
			entered = entered || s.floor == floor && mm[n] < unreachable
		}
		name := r.site.Floors[floor].Name
		if !entered {
			return &Problem{[]any{"feed", "risers"}, fmt.Sprintf("no riser leads from the source to floor %q, where antenna %s is", name, a.ID),
				"under feed:, give risers: [[x, y]] with a place that lies on both floors"}
		}
		return &Problem{[]any{"floors", floor, "outline"},
			fmt.Sprintf("no cable can reach antenna %s at (%.1f, %.1f), as its part of floor %q is cut off from the source", a.ID, a.X, a.Y, name),
			"add a riser in that part, or draw the duct that joins the parts as one more polygon of the outline"}
	}
	return nil
}

// Leg is the part of a cable's route that lies on one floor. From one leg to the next, it takes a riser.
type Leg struct {
	Floor  string       `json:"floor"`
	Points []site.Point `json:"points"`
}

// Legs returns the route of the cable between two nodes of a tree.
func (r *Router) Legs(from, to *Node) (legs []Leg) {
	for _, spot := range r.grid.way(from.spot, to.spot) {
		place := r.placeOf(spot)
		if len(legs) == 0 || legs[len(legs)-1].Floor != place.Floor {
			legs = append(legs, Leg{Floor: place.Floor})
		}
		legs[len(legs)-1].Points = append(legs[len(legs)-1].Points, place.Point())
	}
	return legs
}

func (r *Router) placeOf(spot int) site.Place {
	at := r.frame.back(r.grid.spots[spot].at)
	return site.Place{X: at.X, Y: at.Y, Floor: r.site.Floors[r.grid.spots[spot].floor].Name}
}
