package surveys

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
)

const folderName = "surveys"

var headerLine = strings.Join(surveyfile.Header, ",") + "\n"

// file is what one survey file holds.
type file struct {
	shelf    shelf
	name     string
	info     fs.FileInfo
	records  []surveyfile.Record
	warnings []string
	err      error // the first thing that could not be understood

	// appendable is set while the file is as wallfit writes them and ends in a whole row.
	appendable bool
	lines      int
}

func (f *file) path() string { return f.shelf.folder() + "/" + f.name }

// listFiles returns the tables on the shelf, and a warning for each that cannot be read.
func (h shelf) listFiles(dir string) (files []*file, warnings []string, err error) {
	folder := filepath.Join(dir, h.folder())
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fault.Reading(folder, err)
	}
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || entry.IsDir() || !h.holds(name) {
			continue
		}
		switch strings.ToLower(filepath.Ext(name)) {
		case ".csv", ".tsv":
			info, err := os.Stat(filepath.Join(folder, name))
			if err != nil {
				return nil, nil, fault.Reading(filepath.Join(folder, name), err)
			}
			files = append(files, &file{shelf: h, name: name, info: info})
		case ".xlsx", ".xls", ".ods", ".txt":
			warnings = append(warnings, fmt.Sprintf("%s/%s is not read, as surveys are CSV files; add any readings in it with `wallfit import`", folderName, name))
		}
	}
	// Without the extension, so that walk.csv comes before walk-2.csv.
	stem := func(f *file) string { return strings.TrimSuffix(f.name, filepath.Ext(f.name)) }
	slices.SortStableFunc(files, func(a, b *file) int { return strings.Compare(stem(a), stem(b)) })
	return files, warnings, nil
}

// read takes every row that it can, so that one bad row does not hide the ids of the rest.
func (f *file) read(dir string) {
	path, headerLine := filepath.Join(dir, f.path()), f.shelf.headerLine()
	data, err := textfile.Bytes(path, table.MaxBytes)
	if f.err = err; err != nil {
		return
	}
	if len(data) < len(headerLine) && strings.HasPrefix(headerLine, strings.Trim(string(data), "\x00\r\n \uFEFF")) {
		return // empty, or cut short before its first row
	}
	t, err := table.Parse(path, data, f.shelf.columns(), table.Options{})
	if f.err = err; err != nil {
		return
	}
	f.warnings, f.records = t.Notes, make([]surveyfile.Record, 0, len(t.Rows))
	simulated := false
	for _, row := range t.Rows {
		record, leftOut, err := surveyfile.Parse(t, row, table.Level.Name, nil)
		if leftOut == "" && !record.Withdrawal {
			leftOut = record.Impossible()
		}
		switch {
		case err != nil && f.err == nil:
			f.err = err
		case err != nil:
		case leftOut != "":
			f.warnings = append(f.warnings, fmt.Sprintf("%s: %s; the row is left out", fault.Where(f.path(), row.Line), leftOut))
		default:
			// A row typed under simulated ones is no more real than they are.
			simulated = record.Simulated || simulated && row.Blank("simulated")
			record.Simulated = simulated
			f.records = append(f.records, record)
		}
	}
	text := string(data)
	f.lines = strings.Count(text, "\n")
	f.appendable = f.err == nil && len(f.warnings) == 0 && strings.HasPrefix(text, headerLine) && strings.HasSuffix(text, "\n")
}

// ledger is every reading that a folder has held, and which of them no longer stand.
type ledger struct {
	readings  []Reading
	byID      map[string]int
	withdrawn map[string]bool
	twins     map[string]int
}

func newLedger(files []*file) *ledger {
	count := 0
	for _, f := range files {
		count += len(f.records)
	}
	l := &ledger{readings: make([]Reading, 0, count), byID: make(map[string]int, count), withdrawn: map[string]bool{}, twins: map[string]int{}}
	for _, f := range files {
		l.enter(f, f.records)
	}
	l.followWithdrawals(files)
	return l
}

func (l *ledger) enter(f *file, records []surveyfile.Record) {
	path := f.path()
	l.readings = slices.Grow(l.readings, len(records))
	for _, record := range records {
		if record.Replaces != "" {
			l.withdrawn[record.Replaces] = true
		}
		if record.Withdrawal {
			continue
		}
		r := readingOf(record, path)
		content := r.idContent
		if earlier, taken := l.byID[r.ID]; taken {
			original := l.readings[earlier]
			if original.identity().same(r.identity()) {
				continue // a copy of a row, or of a whole file
			}
			r.ID = "" // a row that was copied by hand as the pattern for another
			if original.idContent() == r.idContent() {
				content = r.wholeContent // so that it does not renumber its twins
			}
		}
		if r.ID == "" {
			// From the content, so that a withdrawal still finds it after rows are sorted or the file is renamed.
			hash := digest(content())
			l.twins[hash]++
			r.ID = rowID(hash, l.twins[hash])
		}
		l.byID[r.ID] = len(l.readings)
		l.readings = append(l.readings, r)
	}
}

// followWithdrawals keeps each withdrawal with its reading when rows have been sorted. Rows without an id that
// differ only in floor or height are numbered in order, so sorting swaps their ids; the withdrawal says which it meant.
func (l *ledger) followWithdrawals(files []*file) {
	settled := map[string]bool{}
	for _, f := range files {
		for _, record := range f.records {
			at, known := l.byID[record.Replaces]
			if !record.Withdrawal || !known {
				continue
			}
			settled[record.Replaces] = true
			named := &l.readings[at]
			meant := *named
			meant.Floor, meant.Z = record.Floor, record.Z
			hash := digest(named.idContent())
			for n := 1; n <= l.twins[hash] && named.identity() != meant.identity() && strings.HasPrefix(named.ID, "row-"+hash); n++ {
				id := rowID(hash, n)
				if twin := &l.readings[l.byID[id]]; !settled[id] && twin.identity() == meant.identity() {
					l.byID[named.ID], l.byID[id] = l.byID[id], at
					named.ID, twin.ID = id, named.ID
					break
				}
			}
		}
	}
}

func rowID(hash string, twin int) string { return fmt.Sprintf("row-%s-%d", hash, twin) }

// idContent is what the id of a row that has none is made from. Projects hold such ids in their withdrawals, so it
// can never change. It does not tell whether two readings are the same: identity does.
func (r Reading) idContent() string {
	return fmt.Sprintf("%s|%.3f|%.3f|%.3f|%t", r.Tx, r.X, r.Y, r.LevelDBm, r.BelowFloor)
}

func (r Reading) wholeContent() string {
	id := r.identity()
	return fmt.Sprintf("%s|%s|%t|%d|%d", r.idContent(), id.floor, id.hasZ, id.zMM, id.frequencyKHz)
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:8])
}

// firstOfKind returns the first reading that stands and is, or is not, simulated.
func (l *ledger) firstOfKind(simulated bool) *Reading {
	for i := range l.readings {
		if r := &l.readings[i]; r.Simulated == simulated && !l.withdrawn[r.ID] {
			return r
		}
	}
	return nil
}
