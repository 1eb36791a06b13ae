// Package wallfile reads a table of walls.
package wallfile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/table"
)

const maxWalls = 200_000 // on one floor

var columns = []table.Column{
	{Name: "x1", Synonyms: []string{"start x", "x start", "from x", "x from"}, Unit: table.Metres, Required: true},
	{Name: "y1", Synonyms: []string{"start y", "y start", "from y", "y from"}, Unit: table.Metres, Required: true},
	{Name: "x2", Synonyms: []string{"end x", "x end", "to x", "x to"}, Unit: table.Metres, Required: true},
	{Name: "y2", Synonyms: []string{"end y", "y end", "to y", "y to"}, Unit: table.Metres, Required: true},
	{Name: "material", Synonyms: []string{"type", "wall type", "wall material"}, Required: true},
}

// Wall is one row, in metres.
type Wall struct {
	geom.Segment
	Material string
}

// Read returns a wall for each row of the table, and the table.
func Read(path string, options table.Options) ([]Wall, *table.Table, error) {
	t, err := table.Read(path, columns, options)
	if err != nil {
		return nil, nil, err
	}
	if len(t.Rows) > maxWalls {
		return nil, nil, fault.At(path, 0, fmt.Sprintf("has %d walls, beyond the limit of %d", len(t.Rows), maxWalls), "split the floor")
	}
	walls := make([]Wall, len(t.Rows))
	for i, row := range t.Rows {
		wall := &walls[i]
		for j, coordinate := range []*float64{&wall.A.X, &wall.A.Y, &wall.B.X, &wall.B.Y} {
			if *coordinate, err = row.Number(columns[j].Name); err != nil {
				return nil, nil, err
			}
		}
		wall.Material = row.Text("material")
		if cause, next := wall.Flaw(); cause != "" {
			return nil, nil, row.Fault(cause, next)
		}
	}
	return walls, t, checkOneFloor(t)
}

// checkOneFloor refuses a table of several floors, whose walls would all land on one.
func checkOneFloor(t *table.Table) error {
	for _, at := range t.Others() {
		if name := strings.Join(t.Words(at), ""); !table.Floor.Names(name) && name != "level" {
			continue
		}
		first := ""
		for _, row := range t.Rows {
			if at >= len(row.Cells) {
				continue
			}
			floor := table.OneLine(row.Cells[at])
			if first = cmp.Or(first, floor); floor != "" && !strings.EqualFold(floor, first) {
				return row.Fault(fmt.Sprintf("%s is %q here and %q above, but a wall table holds one floor", t.Header[at], floor, first),
					"save a table for each floor and add each with `wallfit init DIR --plan FILE --floor NAME`, or rename the column")
			}
		}
	}
	return nil
}

// Flaw says why this is no wall, and what to do. The cause is empty if it is sound.
func (w Wall) Flaw() (cause, next string) {
	switch {
	case !w.A.OnAPlan() || !w.B.OnAPlan():
		return "the wall's ends are not positions on a plan", "give them in metres"
	case w.Length() <= geom.ToleranceM:
		return fmt.Sprintf("the wall has no length: both ends are at (%g, %g)", w.A.X, w.A.Y), "correct one end or remove the wall"
	case strings.TrimSpace(w.Material) == "":
		return "the wall has no material", "name one, such as brick or plasterboard"
	}
	return "", ""
}
