package accept

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// Test is the readings that stand in one test.
type Test struct {
	Name     string
	Files    []string          // that they were read from
	Readings []surveys.Reading // see HasLevel
	Warnings []string
}

// ReadOptions are the user's say in how a table is read.
type ReadOptions struct {
	Table         table.Options `json:"table,omitzero"`
	Floor         string        `json:"floor,omitempty"`           // of rows that name none
	NoiseFloorDBm *float64      `json:"noise_floor_dbm,omitempty"` // levels at or under it are below the floor
}

// PathOf returns where a project keeps the readings of a test.
func PathOf(dir, name string) string {
	return filepath.Join(dir, surveyfile.AcceptanceFolder, name+".csv")
}

// Names lists a project's tests.
func Names(dir string) (names []string) {
	entries, _ := os.ReadDir(filepath.Join(dir, surveyfile.AcceptanceFolder)) // none yet
	for _, entry := range entries {
		name := surveyfile.TestOf(entry.Name())
		if name != "" && !slices.ContainsFunc(names, func(known string) bool { return strings.EqualFold(known, name) }) {
			names = append(names, name)
		}
	}
	return names
}

// Load reads one of a project's tests. One that has not begun has no readings.
func Load(dir string, s *site.Site, name string) (*Test, error) {
	if err := surveyfile.CheckTestName(name); err != nil {
		return nil, err
	}
	return readFiles(name, withSequels(PathOf(dir, name)), s, ReadOptions{})
}

// Read reads any table of positions and levels. If it is a test's file, the files that carry it on are read too.
func Read(path string, s *site.Site, options ReadOptions) (*Test, error) {
	name, paths := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), []string{path}
	if all := withSequels(path); len(all) > 0 {
		name, paths = surveyfile.TestOf(filepath.Base(path)), all
	}
	return readFiles(name, paths, s, options)
}

// withSequels lists the files of the test that path belongs to, if it is in a folder of tests.
func withSequels(path string) (paths []string) {
	folder, name := filepath.Dir(path), surveyfile.TestOf(filepath.Base(path))
	if whole, err := filepath.Abs(folder); err != nil || name == "" || filepath.Base(whole) != surveyfile.AcceptanceFolder {
		return nil
	}
	entries, _ := os.ReadDir(folder) // reading path says what is wrong
	for _, entry := range entries {
		if !entry.IsDir() && strings.EqualFold(surveyfile.TestOf(entry.Name()), name) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

// AddRetest takes in another table as the readings of the finer grid, whatever its points are called.
func (t *Test) AddRetest(retest *Test) {
	for _, r := range retest.Readings {
		if !IsRetest(&r) {
			r.Point = strings.TrimSpace(retestWord + " " + r.Point)
		}
		t.Readings = append(t.Readings, r)
	}
	t.Files, t.Warnings = append(t.Files, retest.Files...), append(t.Warnings, retest.Warnings...)
}

// reader gathers the rows of a test's files.
type reader struct {
	*Test
	site    *site.Site
	options ReadOptions
	gone    map[string]bool // the ids of readings that were withdrawn or replaced
	left    []string
}

func readFiles(name string, paths []string, s *site.Site, options ReadOptions) (*Test, error) {
	options.NoiseFloorDBm = cmp.Or(options.NoiseFloorDBm, new(float64(surveyfile.UnheardDBm))) // "no signal" fails wherever the floor is
	r := reader{Test: &Test{Name: name, Files: paths}, site: s, options: options, gone: map[string]bool{}}
	for _, path := range paths {
		if err := r.read(path); err != nil {
			return nil, err
		}
	}
	r.Readings = slices.DeleteFunc(r.Readings, func(reading surveys.Reading) bool { return r.gone[reading.ID] })
	if len(r.left) > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s left out: %s", words.Count(len(r.left), "row"), words.First(2, r.left)))
	}
	return r.Test, nil
}

// moreColumns are those that a table may have beside what placetable reads.
func moreColumns() (columns []table.Column) {
	read := []string{table.X.Name, table.Y.Name, table.Z.Name, table.Floor.Name, table.Level.Name, table.BelowFloor.Name, table.Point.Name, table.Frequency.Name}
	for _, column := range surveyfile.AcceptanceColumns {
		if !slices.Contains(read, column.Name) {
			columns = append(columns, column.Optional())
		}
	}
	return columns
}

func (r *reader) read(path string) error {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fault.Reading(path, err)
	} else if err == nil && info.Size() == 0 && len(r.Files) > 1 {
		return nil // lost in a power cut, and carried on in the next
	}
	// What wallfit wrote may hold withdrawals and a torn row, which have no place or level.
	if t, err := table.Read(path, surveyfile.AcceptanceColumns, r.options.Table); err == nil && surveyfile.Own(t) {
		return r.readOwn(t)
	}
	t, err := placetable.ReadLevels(path, r.site, r.options.Floor, r.options.Table, r.options.NoiseFloorDBm, moreColumns()...)
	if err != nil {
		return err
	}
	r.Warnings, r.left = append(r.Warnings, t.Notes...), append(r.left, t.Left...)
	levels := t.Levels
	for i, row := range t.Rows {
		record, err := surveyfile.ParseContext(t.Table.Table, row)
		if err != nil {
			return err
		}
		record.Floor, record.LevelDBm = t.Places[i].Floor, math.NaN()
		if len(levels) > 0 && levels[0].Row.Line == row.Line {
			record.LevelDBm, record.BelowFloor, levels = levels[0].LevelDBm, levels[0].BelowFloor, levels[1:]
		} else if record.UplinkDBm == nil && record.VoiceQuality == nil {
			continue
		}
		r.add(path, record)
	}
	return nil
}

func (r *reader) readOwn(t *table.Table) error {
	r.Warnings = append(r.Warnings, t.Notes...)
	floors := table.NamesOf(r.site.Floors, func(floor site.Floor) string { return floor.Name })
	for _, row := range t.Rows {
		record, leftOut, err := surveyfile.Parse(t, row, table.Level.Name, r.options.NoiseFloorDBm)
		if err != nil {
			return err
		}
		if record.Tx = cmp.Or(record.Tx, "system"); leftOut == "" && !record.Withdrawal {
			leftOut = record.Impossible()
		}
		if leftOut != "" {
			r.left = append(r.left, fault.Where(filepath.Base(t.File), row.Line)+": "+leftOut)
			continue
		}
		if record.Replaces != "" {
			r.gone[record.Replaces] = true
		}
		record.Floor, _ = floors.Find(cmp.Or(record.Floor, r.options.Floor))
		if _, err := r.site.FloorIndex(record.Floor); err != nil && !record.Withdrawal {
			return row.Fault(err.Error(), "")
		}
		if !record.Withdrawal {
			r.add(t.File, record)
		}
	}
	return nil
}

func (r *reader) add(path string, record surveyfile.Record) {
	r.Readings = append(r.Readings, surveys.Reading{
		ID: record.ID, Point: record.Point, Tx: record.Tx, Place: site.Place{X: record.X, Y: record.Y, Z: record.Z, Floor: record.Floor},
		LevelDBm: record.LevelDBm, BelowFloor: record.BelowFloor, FrequencyMHz: record.FrequencyMHz,
		AntennaGainDBi: record.AntennaGainDBi, CableLossDB: record.CableLossDB, UplinkDBm: record.UplinkDBm, VoiceQuality: record.VoiceQuality,
		Time: record.Time, Samples: record.Samples, SpreadDB: record.SpreadDB, Instrument: record.Instrument, Settings: record.Settings,
		Simulated: record.Simulated || strings.HasSuffix(record.Instrument, "-emulated"), File: filepath.Base(path), Line: record.Line,
	})
}
