package table

import (
	"fmt"
	"slices"
)

const (
	// Thermal noise in 1 Hz is -174 dBm, so no receiver reads less.
	weakestDBm = -174
	// StrongestDBm is more than any receiver in a building hears.
	StrongestDBm = 40
	// A real level of 0 or -1 dBm has others this close to it.
	nearZeroDB = 3
)

// Loggers fill a cell with the largest number of its type or width.
var overflowMarks = []float64{99, 100, 127, 255, 999, 9999, 32767, 65535, 99999, 2147483647}

// IsOverflowMark reports whether a number is one that loggers write for "no value", such as 127, as against a
// level that has lost its minus sign.
func IsOverflowMark(value float64) bool { return slices.Contains(overflowMarks, value) }

// NoValues is the one rule for numbers that stand for "no value" among levels. Observe each level, then ask Cause.
//
// A level that no receiver can read is always such a mark. Exactly 0 and -1 are too, unless the table has at
// least as many other levels within 3 dB of them, and at least two, as it would from beside an antenna.
type NoValues struct{ zeros, nearZero int }

func isZeroMark(levelDBm float64) bool { return levelDBm == 0 || levelDBm == -1 }

// Observe takes in one level of the table.
func (n *NoValues) Observe(levelDBm float64) {
	switch {
	case isZeroMark(levelDBm):
		n.zeros++
	case levelDBm >= -1-nearZeroDB && levelDBm <= nearZeroDB:
		n.nearZero++
	}
}

// Cause says why a number is not a level, or returns "".
func (n *NoValues) Cause(levelDBm float64) string {
	switch {
	case levelDBm < weakestDBm || levelDBm > StrongestDBm:
		return fmt.Sprintf("a level of %.10g dBm is impossible", levelDBm)
	case isZeroMark(levelDBm) && n.nearZero < max(n.zeros, 2):
		return fmt.Sprintf(`a level of exactly %s dBm is a mark for "no value"`, FormatNumber(levelDBm))
	}
	return ""
}

// Measurement is what a row says of a level.
type Measurement struct {
	LevelDBm   float64
	BelowFloor bool   // the signal was at or under LevelDBm
	LeftOut    string // why the row has no level; empty if it has one
}

// Measurements reads a column of levels, giving one for each of Rows. It heeds every mark for "no value" and for
// "below the floor", and the column BelowFloor if the table was read with it. Words such as "no signal" need
// noiseFloorDBm, and levels at or under that are below the floor.
func (t *Table) Measurements(column string, noiseFloorDBm *float64) ([]Measurement, error) {
	all := make([]Measurement, len(t.Rows))
	var marks NoValues
	for i, row := range t.Rows {
		var err error
		if all[i], err = row.Measurement(column, noiseFloorDBm); err != nil {
			return nil, err
		}
		if all[i].LeftOut == "" {
			marks.Observe(all[i].LevelDBm)
		}
	}
	for i, m := range all {
		if m.LeftOut == "" {
			all[i].LeftOut = marks.Cause(m.LevelDBm)
		}
	}
	return all, nil
}

// Measurement is Measurements for one row, but without NoValues, which needs the other rows.
func (r Row) Measurement(column string, noiseFloorDBm *float64) (Measurement, error) {
	flagged, err := r.Flag(BelowFloor.Name)
	if err != nil {
		return Measurement{}, err
	}
	if r.Unheard(column) {
		if noiseFloorDBm == nil {
			return Measurement{}, r.Fault(fmt.Sprintf("%s is %q, which does not say where the floor was", column, r.Text(column)),
				"write it as <-110, or give the analyser's floor with --noise-floor=-110")
		}
		return Measurement{LevelDBm: *noiseFloorDBm, BelowFloor: true}, nil
	}
	levelDBm, mark, err := r.Level(column)
	switch {
	case err != nil:
		return Measurement{}, err
	case flagged && noiseFloorDBm != nil && (mark == Missing || isZeroMark(levelDBm)):
		return Measurement{LevelDBm: *noiseFloorDBm, BelowFloor: true}, nil
	case mark == Missing:
		return Measurement{LeftOut: "it has no level"}, nil
	}
	return Measurement{LevelDBm: levelDBm, BelowFloor: flagged || mark == Below || noiseFloorDBm != nil && levelDBm <= *noiseFloorDBm}, nil
}

// CheckSigns refuses levels of which most are above 0: they are path losses, or in another unit, or have lost their
// minus signs. Give it those that NoValues leaves out too.
func (t *Table) CheckSigns(levelsDBm []float64) error {
	positive, negative := 0, 0
	for _, levelDBm := range levelsDBm {
		if levelDBm <= 0 {
			negative++
		} else if !IsOverflowMark(levelDBm) {
			positive++
		}
	}
	if positive > negative {
		return t.Fault("most levels are above 0, so they are not received levels in dBm", "give them their minus signs, or name their unit in the header, as in level (dBuV)")
	}
	return nil
}
