package page

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// The store pairs each reading with its replacement, in a time that grows as the square of their number.
const maxCorrected = 10_000

// correction is one thing to do to some readings. Whatever it is, it only appends to the survey.
type correction struct {
	Readings []string    `json:"readings"`
	Withdraw bool        `json:"withdraw"`
	MoveTo   *site.Place `json:"move_to"`
	MoveBy   *site.Point `json:"move_by"`
	Tx       string      `json:"tx"`
	Floor    string      `json:"floor"`
}

func (c correction) check(s *site.Site) (err error) {
	asked := []bool{c.Withdraw, c.MoveTo != nil, c.MoveBy != nil, c.Tx != "", c.Floor != ""}
	switch {
	case len(c.Readings) == 0 || len(slices.DeleteFunc(asked, func(is bool) bool { return !is })) != 1:
		return refuse(http.StatusBadRequest, "give readings, and one of withdraw, move_to, move_by, tx and floor")
	case len(c.Readings) > maxCorrected:
		return refuse(http.StatusRequestEntityTooLarge, "%d readings are beyond the limit of %d; correct them in parts", len(c.Readings), maxCorrected)
	case c.Tx != "":
		_, err = s.Transmitter(c.Tx)
	case c.MoveTo != nil:
		_, err = s.FloorIndex(c.MoveTo.Floor)
	default:
		_, err = s.FloorIndex(c.Floor)
	}
	return err
}

// postCorrection moves, reassigns or withdraws readings, all or none. A repeat does nothing more.
func (s *Server) postCorrection(r *http.Request) (any, error) {
	var c correction
	if err := readJSON(r, &c); err != nil {
		return nil, err
	}
	w := s.workspace()
	w.editing.Lock()
	defer w.editing.Unlock()
	snap, err := w.snapshot()
	if err != nil {
		return nil, err
	}
	if err := c.check(snap.Site); err != nil {
		return nil, err
	}
	store, err := surveys.Open(snap.Dir)
	if err != nil {
		return nil, err
	}
	switch {
	case c.Withdraw:
		err = store.Withdraw(c.Readings...)
	case c.MoveTo != nil:
		_, err = store.Move(c.Readings, *c.MoveTo)
	default:
		err = c.replace(store, snap)
	}
	return done, err
}

func (c correction) replace(store *surveys.Store, snap *snapshot) error {
	readings, _, err := snap.Readings()
	if err != nil {
		return err
	}
	standing := make(map[string]*surveys.Reading, len(readings))
	for i := range readings {
		standing[readings[i].ID] = &readings[i]
	}
	suffix := "~" + digest(c.MoveBy, c.Tx, c.Floor)[:6]
	var oldIDs []string
	var corrected []surveys.Reading
	for _, id := range c.Readings {
		if standing[id+suffix] != nil {
			continue
		}
		if standing[id] == nil {
			return refuse(http.StatusConflict, "reading %q has been changed elsewhere in the meantime; select the readings again", id)
		}
		reading, err := c.applied(*standing[id], snap.Site)
		if err != nil {
			return err
		}
		reading.ID += suffix
		oldIDs, corrected = append(oldIDs, id), append(corrected, reading)
	}
	_, err = store.Replace(oldIDs, corrected...)
	return err
}

func (c correction) applied(r surveys.Reading, s *site.Site) (surveys.Reading, error) {
	if c.MoveBy != nil {
		r.X, r.Y = math.Round((r.X+c.MoveBy.X)*1000)/1000, math.Round((r.Y+c.MoveBy.Y)*1000)/1000
	}
	r.Tx, r.Floor = cmp.Or(c.Tx, r.Tx), cmp.Or(c.Floor, r.Floor)
	tx, err := s.Transmitter(r.Tx)
	if sentMHz := s.FrequencyOfMHz(tx); c.Tx != "" && r.FrequencyMHz != 0 && !(site.Band{FrequencyMHz: sentMHz}).Holds(r.FrequencyMHz) {
		return r, fmt.Errorf("a reading taken at %g MHz cannot be of %s, which sends on %g MHz; choose another transmitter", r.FrequencyMHz, r.Tx, sentMHz)
	}
	return r, err
}
