package placetable

import (
	"path/filepath"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// Level is what was measured at a place, from whatever transmitter.
type Level struct {
	site.Place
	Point        string
	LevelDBm     float64
	BelowFloor   bool      // the signal was at or under LevelDBm
	FrequencyMHz float64   // 0 if the table does not say
	Row          table.Row // for its line, and the caller's own columns
}

// Levels is a table of positions and levels.
type Levels struct {
	*Table
	Levels []Level
	Left   []string // each row without a level, with its file and line
}

// ReadLevels is Read for a table that also has level_dbm, and perhaps point, below_floor and frequency_mhz.
// noiseFloorDBm, which may be nil, is as for table.Table.Measurements.
func ReadLevels(path string, s *site.Site, usualFloor string, options table.Options, noiseFloorDBm *float64, more ...table.Column) (*Levels, error) {
	t, err := Read(path, s, usualFloor, options, append([]table.Column{table.Level, table.BelowFloor, table.Point, table.Frequency}, more...)...)
	if err != nil {
		return nil, err
	}
	measurements, err := t.Measurements(table.Level.Name, noiseFloorDBm)
	if err != nil {
		return nil, err
	}
	result := &Levels{Table: t}
	var levelsDBm []float64
	for i, row := range t.Rows {
		m := measurements[i]
		if !row.Blank(table.Level.Name) {
			levelsDBm = append(levelsDBm, m.LevelDBm)
		}
		if m.LeftOut != "" {
			result.Left = append(result.Left, fault.Where(filepath.Base(path), row.Line)+": "+m.LeftOut)
			continue
		}
		result.Levels = append(result.Levels, Level{Place: t.Places[i], Point: row.Text(table.Point.Name),
			LevelDBm: m.LevelDBm, BelowFloor: m.BelowFloor, FrequencyMHz: row.FrequencyMHz(), Row: row})
	}
	if err := t.CheckSigns(levelsDBm); err != nil {
		return nil, err
	}
	return result, nil
}
