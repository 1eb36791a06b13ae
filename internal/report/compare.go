package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
)

var compareColumns = []table.Column{
	{Name: "measured", Unit: table.DBm, Required: true, Synonyms: append([]string{"meas", "observed", "actual", "gemessen", table.Level.Name}, table.Level.Synonyms...)},
	{Name: "simulated", Unit: table.DBm, Required: true, Synonyms: []string{
		"simulated level", "simulation", "sim", "predicted", "predicted level", "prediction", "pred", "modelled", "modeled", "calculated", "estimated", "simuliert"}},
	{Name: "walls", Unit: table.Plain, Synonyms: []string{"walls crossed", "wall count"}},
	table.Point, table.Tx.Optional(), table.Floor, table.X.Optional(), table.Y.Optional(), table.Distance.Optional(), table.BelowFloor,
}

// CompareOptions are the choices of Compare.
type CompareOptions struct {
	Options
	Table         table.Options
	NoiseFloorDBm *float64 // levels at or under it are below the floor
}

// Compare validates simulated levels of any origin against the measured ones beside them in a table.
// With no Output it writes nothing.
func Compare(ctx context.Context, path string, options CompareOptions) (*Written, error) {
	t, err := table.Read(path, compareColumns, options.Table)
	if err != nil {
		return nil, err
	}
	name := filepath.Base(path)
	s := &study{name: strings.TrimSuffix(name, filepath.Ext(name)), basis: foreign, written: time.Now()}
	s.warn(t.Notes...)
	if err := t.CheckMetres(); err != nil {
		return nil, err
	}
	for _, row := range t.Rows {
		r, err := comparedReading(row, options.NoiseFloorDBm)
		if err != nil {
			return nil, err
		}
		r.File = name
		s.readings = append(s.readings, r)
	}
	sign, err := s.checkSigns(t)
	if err != nil {
		return nil, err
	}
	left := s.leaveOutMarks(sign)
	s.leftOut = left
	s.warn(left...)
	if !s.any((*reading).counts) {
		cause := "has no row with a measured level above the noise floor and a simulated one"
		if len(left) > 0 {
			cause += " (" + left[0] + ")"
		}
		return nil, fault.At(path, 0, cause, "check that it is the right table")
	}
	s.judgement = s.judge()
	if options.Output == "" {
		return s.outcome(), nil
	}
	if err := s.addInput(name, path); err != nil {
		return nil, err
	}
	if err := s.drawForeignMaps(); err != nil {
		return nil, err
	}
	return s.write(ctx, options.Options)
}

// checkSigns catches path losses, and levels typed without their minus sign. The sign is -1 if both columns are such.
func (s *study) checkSigns(t *table.Table) (sign float64, err error) {
	const strongestDBm = 20 // no receiver in a building hears more
	positive := func(value float64) bool { return value > strongestDBm && !table.IsOverflowMark(value) }
	measured := s.count(func(r *reading) bool { return positive(r.LevelDBm) })
	simulated := s.count(func(r *reading) bool { return positive(r.simulatedDBm) })
	switch half := s.count(func(r *reading) bool { return known(r.LevelDBm + r.simulatedDBm) }) / 2; {
	case measured > half && simulated > half:
		s.warn(fmt.Sprintf("most levels are above +%d dBm; if they are path losses or lack their minus sign, the sizes of the errors hold but their signs are reversed", strongestDBm))
		return -1, nil
	case measured > half && simulated == 0, simulated > half && measured == 0:
		return 0, t.Fault(fmt.Sprintf("only one of %q and %q is above +%d, so they are not both levels in dBm", t.HeaderOf("measured"), t.HeaderOf("simulated"), strongestDBm),
			"restore the minus signs, or turn the path losses into levels")
	}
	return 1, nil
}

// leaveOutMarks drops the rows that lack a level or hold a mark for "no value" in its place, and names each.
func (s *study) leaveOutMarks(sign float64) (left []string) {
	var measured, simulated table.NoValues
	for i := range s.readings {
		measured.Observe(sign * s.readings[i].LevelDBm)
		simulated.Observe(sign * s.readings[i].simulatedDBm)
	}
	s.readings = slices.DeleteFunc(s.readings, func(r reading) bool {
		where, cause := fault.Where(r.File, r.Line), measured.Cause(sign*r.LevelDBm)
		// A model may well give less than any receiver can read, where none was heard.
		if cause == "" && (!r.BelowFloor || r.simulatedDBm > r.LevelDBm || r.simulatedDBm < weakestSimulatedDBm) {
			cause = simulated.Cause(sign * r.simulatedDBm)
		}
		switch {
		case !known(r.LevelDBm + r.simulatedDBm):
			left = append(left, where+" lacks a measured or a simulated level, and is left out")
		case cause != "":
			left = append(left, where+": "+cause+", so the row is left out")
		default:
			return false
		}
		return true
	})
	return left
}

// weakestSimulatedDBm parts the weakest predictions from marks such as -999.
const weakestSimulatedDBm = -300

func comparedReading(row table.Row, noiseFloorDBm *float64) (reading, error) {
	r := reading{beforeDBm: math.NaN(), heldOutDBm: math.NaN()}
	r.Point, r.Tx, r.Floor, r.Line = row.Text(table.Point.Name), row.Text(table.Tx.Name), row.Text(table.Floor.Name), row.Line
	measured, err := row.Measurement("measured", noiseFloorDBm)
	if err != nil {
		return r, err
	}
	r.LevelDBm, r.BelowFloor = measured.LevelDBm, measured.BelowFloor
	if measured.LeftOut != "" {
		r.LevelDBm = math.NaN()
	}
	for _, number := range []struct {
		column string
		value  *float64
	}{{"simulated", &r.simulatedDBm}, {table.X.Name, &r.X}, {table.Y.Name, &r.Y}, {table.Distance.Name, &r.distanceM}, {"walls", &r.walls}} {
		value, err := row.OptionalNumber(number.column)
		if err != nil {
			return r, err
		}
		*number.value = *cmp.Or(value, new(math.NaN()))
	}
	return r, nil
}
