package surveys

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys/site"
)

// Batch is readings from elsewhere that belong together, such as those of one table.
type Batch struct {
	Name     string // for its survey file
	Readings []Reading
}

// Imported is what became of a Batch.
type Imported struct {
	File     string // the new survey file; empty if nothing was new
	Added    int
	Repeated []Reading // not added, as the project has had them before
	Alike    int       // added, though each equals a reading of another survey
}

// Two walks over the same points agree by chance on some levels. Two copies of one walk agree on nearly all.
const sameSurveyShare = 2.0 / 3

// Import adds each batch as a survey file of its own: all of them or, on an error, none. Readings that the project
// has had before are not added again, even from a table that has since been renamed, sorted or extended.
func (s *Store) Import(batches ...Batch) (results []Imported, err error) {
	identify := identifier(s.dir)
	err = s.locked(func() error {
		for _, batch := range batches {
			fresh, result := s.ledger.sift(batch.Readings, identify)
			records, _, err := s.newRecords(fresh)
			if err == nil && len(records) > 0 {
				result.File, err = s.createFor(batch.Name, records)
			}
			if err != nil {
				s.discard(results)
				return err
			}
			result.Added = len(records)
			results = append(results, result)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

func (s *Store) createFor(name string, records []surveyfile.Record) (string, error) {
	stem := []rune(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-"))
	// The prefix also keeps clear of the names that Windows reserves.
	if err := s.create(strings.TrimSuffix("import-"+string(stem[:min(len(stem), 50)]), "-"), records); err != nil {
		return "", err
	}
	return s.files[len(s.files)-1].path(), nil
}

func (s *Store) discard(results []Imported) {
	for _, result := range results {
		if result.File != "" {
			_ = os.Remove(filepath.Join(s.dir, result.File))
		}
	}
}

// identifier returns Reading.identity with names as the folder's site spells them, and no floor as its first floor.
func identifier(dir string) func(Reading) identity {
	s, err := site.Load(dir)
	if err != nil {
		return Reading.identity // a store needs no site, and Load reports a faulty one
	}
	txNames, floorNames := namesOf(s)
	return func(r Reading) identity {
		r.Tx, _ = txNames.Find(r.Tx)
		r.Floor, _ = floorNames.Find(cmp.Or(r.Floor, s.Floors[0].Name))
		return r.identity()
	}
}

// sift parts readings into new ones and repeats. A reading is a repeat if its id is known, or if it is the same as
// one in a file that is the same survey.
func (l *ledger) sift(readings []Reading, identify func(Reading) identity) (fresh []Reading, result Imported) {
	ids := make([]identity, len(readings))
	for i, r := range readings {
		r.FrequencyMHz = r.record().FrequencyMHz
		ids[i] = identify(r)
	}
	byFile := map[string][]identity{}
	for _, r := range l.readings {
		byFile[r.File] = append(byFile[r.File], identify(r))
	}
	offered, alike := newTally(ids), map[identity]bool{}
	var sameSurvey []identity
	for _, held := range byFile {
		taken, pairs := offered.pair(held)
		for id := range taken {
			alike[id] = true
		}
		if float64(pairs) >= sameSurveyShare*float64(min(len(held), len(readings))) {
			sameSurvey = append(sameSurvey, held...)
		}
	}
	repeats, _ := offered.pair(sameSurvey)
	fresh = make([]Reading, 0, len(readings))
	for i, r := range readings {
		at, known := l.byID[r.ID]
		if known && !identify(l.readings[at]).same(ids[i]) {
			r.ID, known = "", false // another project's reading of the same name
		}
		if repeats[ids[i]]--; known || repeats[ids[i]] >= 0 {
			result.Repeated = append(result.Repeated, r)
			continue
		}
		if fresh = append(fresh, r); alike[ids[i]] {
			result.Alike++
		}
	}
	return fresh, result
}
