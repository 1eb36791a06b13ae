package page

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// floorAsked returns the project, and the index of the floor that a request's body names.
func (s *Server) floorAsked(r *http.Request) (*snapshot, int, error) {
	var asked struct {
		Floor string `json:"floor"`
	}
	if err := readJSON(r, &asked); err != nil {
		return nil, 0, err
	}
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, 0, err
	}
	floor, err := snap.Site.FloorIndex(asked.Floor)
	return snap, floor, err
}

// postFoundWalls finds the walls in a floor's picture. It stores nothing: the page makes them an edit, to be undone.
func (s *Server) postFoundWalls(r *http.Request) (any, error) {
	snap, at, err := s.floorAsked(r)
	if err != nil {
		return nil, err
	}
	floor := snap.Site.Floors[at]
	picture, err := s.workspace().picture(floor.Name) // it follows no link out of the project
	if err != nil {
		return nil, err
	}
	found := s.workspace().wallsInSource(r.Context(), *floor.Background, picture)
	if found == nil {
		if found, err = drawing.FindWalls(r.Context(), snap.Dir, floor, nil); err != nil {
			return nil, err
		}
	}
	walked := slices.ContainsFunc(snap.everyReading(), func(reading surveys.Reading) bool {
		return cmp.Or(reading.Floor, snap.Site.Floors[0].Name) == floor.Name
	})
	reply := foundWalls{Walls: found.Walls, Notes: found.Notes, Warnings: found.Warnings}
	reply.lineUp(snap.Site.Floors, at, walked)
	return reply, nil
}

type foundWalls struct {
	Walls    []site.Wall `json:"walls"`   // over the picture as it lies
	ShiftM   site.Point  `json:"shift_m"` // of the whole floor, to line it up
	Notes    []string    `json:"notes"`
	Warnings []string    `json:"warnings"`
}

// lineUp sets the shift of a floor whose picture has not been placed yet. Any other gets a warning if it is out of line.
func (f *foundWalls) lineUp(floors []site.Floor, at int, walked bool) {
	const inLineM = 0.5  // about what lining up by two taps achieves
	var other site.Floor // the nearest below that has walls, or else the nearest above
	for i, floor := range floors {
		if i != at && len(floor.Walls) > 0 && (i < at || other.Walls == nil) {
			other = floor
		}
	}
	match, err := drawing.LineUp(site.Floor{Walls: f.Walls}, other)
	if err != nil {
		return // one of the two has no walls
	}
	floor := floors[at]
	own, over := words.Floor(floor.Name), words.Floor(other.Name)
	unplaced := len(floor.Walls) == 0 && floor.Background.Origin == site.Point{}
	warning := ""
	switch {
	case !match.Sure:
		warning = fmt.Sprintf("%s may not be lined up with %s, as their walls do not match for sure; check it under Floors", own, over)
	case unplaced && !walked:
		f.ShiftM, f.Notes = match.ShiftM, append(f.Notes, fmt.Sprintf("%s was lined up with %s by its walls: %v", own, over, match))
	case math.Hypot(match.ShiftM.X, match.ShiftM.Y) < inLineM:
	case walked:
		warning = fmt.Sprintf("%s has readings, so it stays where it is, but is not lined up with %s: %v", own, over, match)
	default:
		warning = fmt.Sprintf("%s was left where it is, but is not lined up with %s: %v; line it up under Floors", own, over, match)
	}
	if warning != "" {
		f.Warnings = slices.Insert(f.Warnings, 0, warning)
	}
}

// postLineUp finds the shift that lays a floor over the one below, and stores nothing.
func (s *Server) postLineUp(r *http.Request) (any, error) {
	snap, at, err := s.floorAsked(r)
	if err != nil {
		return nil, err
	}
	if at == 0 {
		return nil, refuse(http.StatusBadRequest, "there is no floor below that one")
	}
	match, err := drawing.LineUp(snap.Site.Floors[at], snap.Site.Floors[at-1])
	if err != nil {
		return nil, err
	}
	return map[string]any{"shift_m": match.ShiftM, "sure": match.Sure, "text": match.String()}, nil
}
