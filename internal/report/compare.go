package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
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
	for _, row := range t.Rows {
		r, err := comparedReading(row)
		if err != nil {
			return nil, err
		}
		if !known(r.LevelDBm) || !known(r.simulatedDBm) {
			s.warn(fmt.Sprintf("%s lacks a measured or a simulated level, and is left out", fault.Where(name, row.Line)))
			continue
		}
		r.File, r.BelowFloor = name, r.BelowFloor || options.NoiseFloorDBm != nil && r.LevelDBm <= *options.NoiseFloorDBm
		s.readings = append(s.readings, r)
	}
	if !s.any((*reading).counts) {
		return nil, fault.At(path, 0, "has no row with a measured level above the noise floor and a simulated one", "check that it is the right table")
	}
	if err := s.checkSigns(t); err != nil {
		return nil, err
	}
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

// checkSigns catches path losses, and levels typed without their minus sign.
func (s *study) checkSigns(t *table.Table) error {
	const strongestDBm = 20 // no receiver in a building hears more
	measured, simulated := 0, 0
	for i := range s.readings {
		if s.readings[i].LevelDBm > strongestDBm {
			measured++
		}
		if s.readings[i].simulatedDBm > strongestDBm {
			simulated++
		}
	}
	switch half := len(s.readings) / 2; {
	case measured > half && simulated > half:
		s.warn(fmt.Sprintf("most levels are above +%d dBm; if they are path losses or lack their minus sign, the sizes of the errors hold but their signs are reversed", strongestDBm))
	case measured > half && simulated == 0, simulated > half && measured == 0:
		return t.Fault(fmt.Sprintf("only one of %q and %q is above +%d, so they are not both levels in dBm", t.HeaderOf("measured"), t.HeaderOf("simulated"), strongestDBm),
			"restore the minus signs, or turn the path losses into levels")
	}
	return nil
}

func comparedReading(row table.Row) (r reading, err error) {
	r = reading{beforeDBm: math.NaN(), heldOutDBm: math.NaN()}
	r.Point, r.Tx, r.Floor, r.Line = row.Text(table.Point.Name), row.Text(table.Tx.Name), row.Text(table.Floor.Name), row.Line
	if r.BelowFloor, err = row.Flag(table.BelowFloor.Name); err != nil {
		return r, err
	}
	levelDBm, mark, err := row.Level("measured")
	if err != nil {
		return r, err
	}
	if mark == table.Missing {
		levelDBm = math.NaN()
	}
	r.LevelDBm, r.BelowFloor = levelDBm, r.BelowFloor || mark == table.Below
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
	// No radio level is beyond 300 dB either way, so such a figure is a mark for "none", such as -999.
	if farthest := max(math.Abs(r.LevelDBm), math.Abs(r.simulatedDBm)); farthest > 300 {
		return r, row.Fault(fmt.Sprintf("levels of %g and %g dBm are not both possible", r.LevelDBm, r.simulatedDBm), "correct the row, or empty the cell to leave it out")
	}
	return r, nil
}
