package surveys

import (
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/table/surveyfile"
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
	err = s.locked(func() error {
		for _, batch := range batches {
			fresh, result := s.ledger.sift(batch.Readings)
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

// sift parts readings into new ones and repeats. A reading is a repeat if its id is known, or if it equals one in a
// file that is the same survey.
func (l *ledger) sift(readings []Reading) (fresh []Reading, result Imported) {
	keys, offered := make([]string, len(readings)), make(map[string]int, len(readings))
	for i, r := range readings {
		keys[i] = r.fingerprint()
		offered[keys[i]]++
	}
	type overlap struct {
		size, matched int
		counts        map[string]int
	}
	overlaps := map[string]*overlap{}
	for _, r := range l.readings {
		o := overlaps[r.File]
		if o == nil {
			o = &overlap{counts: map[string]int{}}
			overlaps[r.File] = o
		}
		o.size++
		if key := r.fingerprint(); o.counts[key] < offered[key] {
			o.counts[key]++
			o.matched++
		}
	}
	repeats, alike := map[string]int{}, map[string]bool{}
	for _, o := range overlaps {
		for key, count := range o.counts {
			if alike[key] = true; float64(o.matched) >= sameSurveyShare*float64(min(o.size, len(readings))) {
				repeats[key] += count
			}
		}
	}
	fresh = make([]Reading, 0, len(readings))
	for i, r := range readings {
		key := keys[i]
		at, known := l.byID[r.ID]
		if known && l.readings[at].fingerprint() != key {
			r.ID, known = "", false // another project's reading of the same name
		}
		if repeats[key]--; known || repeats[key] >= 0 {
			result.Repeated = append(result.Repeated, r)
			continue
		}
		if fresh = append(fresh, r); alike[key] {
			result.Alike++
		}
	}
	return fresh, result
}
