package drawing

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// readTable keeps the table's origin, as the user's surveys share it.
func (r *reader) readTable(context.Context) error {
	options, unitM := r.Table, 1.0
	if table.IsLengthUnit(r.Units) {
		options.LengthUnit, options.OverruleHeader = r.Units, true
	} else {
		unitM = cmp.Or(r.unitM, 1)
	}
	plain := reflect.ValueOf(options).IsZero()
	walls, t, err := sitefile.ReadWalls(r.file.Name(), options)
	if err != nil {
		return err
	}
	r.Warnings = append(r.Warnings, t.Notes...) // such as a guessed code page, which the copy will no longer show
	for _, at := range t.Others() {
		if slices.Contains(t.Words(at), "loss") || slices.Contains(t.Words(at), "attenuation") {
			r.warnf("column %q is not read; give each material's loss_db under materials: in site.yaml", t.Header[at])
		}
	}
	if len(walls) == 0 {
		return fault.At("", 0, "the table has no walls", "add a row for each wall under its header")
	}
	floor := Floor{Floor: site.Floor{Walls: walls}, frame: usersFrame}
	if plain && unitM == 1 {
		floor.table = r.file.Name()
	}
	lengthsM := make([]float64, len(walls))
	for i, wall := range walls {
		a, b := geom.Point(wall.A).Scale(unitM), geom.Point(wall.B).Scale(unitM)
		walls[i].A, walls[i].B, lengthsM[i] = site.Point(a), site.Point(b), a.Distance(b)
	}
	size, typicalM := floor.Box().Size(), stats.Median(lengthsM)
	const next = "if the table is not in metres, give --units (mm, cm, in or ft)"
	switch acrossM := max(size.X, size.Y); {
	case acrossM > 5000:
		return fault.At("", 0, fmt.Sprintf("its walls span %.0f x %.0f m, which is no building", size.X, size.Y), next+"; or remove any stray wall far from the rest")
	case typicalM > 80 && acrossM > 300, acrossM < 2:
		r.warnf("a typical wall is %.3g m long; %s", typicalM, next)
	}
	r.Floors = []Floor{floor}
	return nil
}
