package surveys

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys/site"
)

// ErrUnknownReading is wrapped by the error for an id that no reading has.
var ErrUnknownReading = errors.New("no such reading")

// Store adds to the surveys of a project folder. It only ever appends, and a change is on disk when its method
// returns nil. Repeating a change does nothing more. Any number of goroutines, Stores and processes may use one
// folder. It holds nothing open between calls.
type Store struct {
	dir   string
	shelf shelf

	mutex  sync.Mutex
	files  []*file
	ledger *ledger
}

// Open returns the store of a project folder, having checked that it can be written to.
func Open(dir string) (*Store, error) { return open(dir, shelf{}) }

func open(dir string, h shelf) (*Store, error) {
	s := &Store{dir: dir, shelf: h}
	if err := s.locked(func() error { return nil }); err != nil {
		return nil, err
	}
	return s, nil
}

// Admits returns an error if the project holds the other kind of reading: simulated and real ones are never mixed.
func (s *Store) Admits(simulated bool) error {
	return s.locked(func() error { return s.admits(simulated) })
}

func (s *Store) admits(simulated bool) error {
	other := s.ledger.firstOfKind(!simulated)
	if other == nil {
		return nil
	}
	kind := map[bool]string{true: "simulated", false: "real"}
	return fault.At(s.dir, 0, fmt.Sprintf("holds %s readings (%s), so %s ones cannot be added", kind[!simulated], other.File, kind[simulated]),
		"use another project folder, or move those out of "+s.shelf.folder())
}

// Append stores readings in one write, and returns them as stored. One without an ID is given one. One whose ID
// the project already has is not stored again.
func (s *Store) Append(readings ...Reading) ([]Reading, error) { return s.Replace(nil, readings...) }

// Withdraw takes readings out of the survey. Their rows stay in the file.
func (s *Store) Withdraw(ids ...string) error {
	_, err := s.Replace(ids)
	return err
}

// Replace is Withdraw and Append in one write. The row of a new reading is itself the withdrawal of the old one from
// the same transmitter, so a power cut leaves one of the two, never both or neither.
func (s *Store) Replace(oldIDs []string, readings ...Reading) (stored []Reading, err error) {
	err = s.locked(func() error {
		stored, err = s.replace(oldIDs, readings)
		return err
	})
	return stored, err
}

// Move replaces readings with the same ones at another place, and returns those. Each new ID starts with the old.
func (s *Store) Move(ids []string, place site.Place) (stored []Reading, err error) {
	return s.amend(ids, func(r *Reading) (change string) {
		r.Place = place
		return strings.Join(Reading{Place: place}.record().Cells(), ",")
	})
}

// amend replaces readings with edited copies. A copy's ID comes from the change, so that a repeat finds it done.
func (s *Store) amend(ids []string, edit func(*Reading) (change string)) (stored []Reading, err error) {
	err = s.locked(func() error {
		amended := make([]Reading, len(ids))
		for i, id := range ids {
			if amended[i], err = s.find(id); err != nil {
				return err
			}
			change := edit(&amended[i])
			amended[i].ID += "~" + digest(change)[:6]
			if _, done := s.ledger.byID[amended[i].ID]; !done && s.ledger.withdrawn[id] {
				return fmt.Errorf("%w: %q has been withdrawn or moved already", ErrUnknownReading, id)
			}
		}
		stored, err = s.replace(ids, amended)
		return err
	})
	return stored, err
}

func (s *Store) find(id string) (Reading, error) {
	at, ok := s.ledger.byID[table.OneLine(id)]
	if !ok {
		return Reading{}, fmt.Errorf("%w: %q", ErrUnknownReading, id)
	}
	return s.ledger.readings[at], nil
}

func (s *Store) replace(oldIDs []string, readings []Reading) ([]Reading, error) {
	records, ids, err := s.newRecords(readings)
	if err != nil {
		return nil, err
	}
	for _, id := range oldIDs {
		old, err := s.find(id)
		if err != nil {
			return nil, err
		}
		if slices.Contains(ids, old.ID) {
			return nil, fmt.Errorf("reading %q cannot replace itself: the new one needs an ID of its own", id)
		}
		if s.ledger.withdrawn[old.ID] {
			continue
		}
		heir := slices.IndexFunc(records, func(r surveyfile.Record) bool { return r.Tx == old.Tx && r.Replaces == "" })
		if heir < 0 {
			heir = len(records)
			withdrawal := Reading{ID: newID(), Point: old.Point, Tx: old.Tx, Place: old.Place, Time: time.Now().Truncate(time.Second), Simulated: old.Simulated}.record()
			withdrawal.Withdrawal = true
			records = append(records, withdrawal)
		}
		records[heir].Replaces = old.ID
	}
	if len(records) > 0 {
		if err := s.write(records); err != nil {
			return nil, err
		}
	}
	stored := make([]Reading, len(ids))
	for i, id := range ids {
		stored[i] = s.ledger.readings[s.ledger.byID[id]]
	}
	return stored, nil
}

// newRecords checks readings, and returns the rows of those not yet stored and the ids of all.
func (s *Store) newRecords(readings []Reading) (records []surveyfile.Record, ids []string, err error) {
	listed := make(map[string]bool, len(readings))
	records = make([]surveyfile.Record, 0, len(readings))
	for _, r := range readings {
		if r.ID = table.OneLine(r.ID); r.ID == "" {
			r.ID = newID()
		}
		record := r.record()
		if cause := record.Impossible(); cause != "" {
			return nil, nil, fmt.Errorf("the reading was not stored: %s", cause)
		}
		if r.Simulated != readings[0].Simulated {
			return nil, nil, errors.New("simulated and real readings cannot be stored together")
		}
		if _, stored := s.ledger.byID[r.ID]; !stored && !listed[r.ID] {
			records = append(records, record)
		}
		ids, listed[r.ID] = append(ids, r.ID), true
	}
	if len(records) > 0 {
		err = s.admits(records[0].Simulated)
	}
	return records, ids, err
}

func newID() string { return "r" + strings.ToLower(rand.Text()[:15]) }
