package page

import (
	"net/http"

	"github.com/wallfit/wallfit/internal/drawing"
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
	return map[string]any{"walls": found.Walls, "notes": found.Notes, "warnings": found.Warnings}, nil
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
