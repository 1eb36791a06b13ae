package planpictures

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

const fieldCells = 250_000

// band is the one that the maps show: that which decides the count.
func (d *drawing) band() int {
	return max(0, slices.IndexFunc(d.plan.Bands, func(b planner.BandCoverage) bool { return b.Name == d.plan.DecidingBand }))
}

func (d *drawing) coverage(floor int) ([]byte, error) {
	coverage, _, err := d.planning.BandMaps(d.ctx, d.plan, d.band(), floor)
	if err != nil {
		return nil, err
	}
	return coverage.PNG()
}

func (d *drawing) servers(floor int) ([]byte, error) {
	_, servers, err := d.planning.BandMaps(d.ctx, d.plan, d.band(), floor)
	if err != nil {
		return nil, err
	}
	return servers.PNG()
}

func (d *drawing) chance(floor int) ([]byte, error) {
	m, err := d.planning.ChanceMap(d.ctx, d.plan, d.band(), floor)
	if err != nil {
		return nil, err
	}
	return m.PNG()
}

// floorMap is a floor with the plan's antennas on it.
func (d *drawing) floorMap(subject string, floor int) *maps.Map {
	s, region := d.project.Site, d.planning.Region(floor)
	m := &maps.Map{Site: s, Floor: floor, Dir: d.project.Dir, Area: &region, Simulated: d.plan.Simulated, Title: d.title(subject, floor)}
	for _, a := range d.plan.Antennas {
		if a.Floor == s.Floors[floor].Name {
			m.Antennas = append(m.Antennas, maps.Marker{At: a.Point(), Label: fmt.Sprintf("%s: %g dBm", a.ID, a.EIRPDBm)})
		}
	}
	return m
}

func (d *drawing) rectangles(floor int) ([]byte, error) {
	if d.plan.Method != planner.Partition {
		return nil, nothingToShow("only --method partition makes rectangles")
	}
	m := d.floorMap("The rectangles of the partition", floor)
	for _, r := range d.plan.Trace.Rectangles {
		if r.Floor == d.project.Site.Floors[floor].Name {
			m.Boxes = append(m.Boxes, maps.Box{Low: r.Low, High: r.High})
		}
	}
	m.Subtitle = fmt.Sprintf("%s, each solved alone with one antenna (%s)", words.Count(len(m.Boxes), "rectangle"), d.run())
	m.Field, m.Scale = tint(*m.Area, m.Boxes, d.newAntennas(), d.project.Site.Floors[floor].Name)
	return m.PNG()
}

// tint fills each rectangle with a colour of its own, as its edges alone are lost among the walls.
func tint(region site.Region, boxes []maps.Box, antennas []planner.Antenna, floor string) (*maps.Field, maps.Scale) {
	holding := func(at site.Point) int {
		return slices.IndexFunc(boxes, func(b maps.Box) bool {
			return at.X >= b.Low.X && at.X <= b.High.X && at.Y >= b.Low.Y && at.Y <= b.High.Y
		})
	}
	field, inside := maps.Grid(region, fieldCells)
	for _, cell := range inside {
		if box := holding(field.Centre(cell)); box >= 0 {
			field.Values[cell] = float64(box)
		}
	}
	names := slices.Repeat([]string{"none"}, len(boxes))
	for _, a := range antennas {
		if box := holding(a.Point()); box >= 0 && a.Floor == floor {
			names[box] = a.ID
		}
	}
	scale := maps.ServerScale(names)
	scale.Title = "The rectangle's antenna"
	return field, scale
}

// fitnessScale is viridis (van der Walt and Smith, CC0), like the levels. Its low bands are narrow because one
// antenna serves a few percent of a large building, and the scale is the same for every building.
func fitnessScale() maps.Scale {
	return maps.Scale{
		Title: "Coverage with one antenna here (%)",
		Edges: []float64{1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95},
		Colours: []string{
			"#440154", "#48186a", "#472d7b", "#424086", "#3b528b", "#33638d", "#2c728e", "#26828e", "#21918c",
			"#1fa088", "#28ae80", "#3fbc73", "#5ec962", "#84d44b", "#addc30", "#d8e219", "#fde725",
		},
	}
}

func (d *drawing) fitness(floor int) ([]byte, error) {
	f, region := &d.project.Site.Floors[floor], d.planning.Region(floor)
	tried := slices.DeleteFunc(slices.Clone(d.plan.Trace.Fitness), func(t planner.Fitness) bool { return t.Floor != f.Name })
	if len(tried) == 0 {
		return nil, nothingToShow("there is nowhere on the floor to put an antenna")
	}
	m := d.floorMap("Fitness by antenna position", floor)
	best := slices.MaxFunc(tried, func(a, b planner.Fitness) int { return cmp.Compare(a.CoveragePercent, b.CoveragePercent) })
	m.Marks = []maps.Marker{{At: best.Point(), Label: fmt.Sprintf("best alone %.1f%%", best.CoveragePercent)}}
	m.Scale, m.Field = fitnessScale(), fitnessField(region, f, tried)
	m.Scale.Title += d.approximation()
	eirpDBm := d.project.Site.Antennas.EIRPStepsDBm()[0]
	for _, a := range d.newAntennas() {
		eirpDBm = max(eirpDBm, a.EIRPDBm)
	}
	m.Subtitle = fmt.Sprintf("The share of the building that one antenna of %g dBm would serve from each of %s, %s", eirpDBm, words.Count(len(tried), "place"), d.plan.Allowance())
	return m.PNG()
}

// fitnessField gives each cell the value of the nearest place that was tried. Cells with none near stay blank, as
// no antenna may stand there; a mounting point becomes a disc.
func fitnessField(region site.Region, floor *site.Floor, tried []planner.Fitness) *maps.Field {
	field, inside := maps.Grid(region, fieldCells)
	reachM := 1.5 * field.CellM * math.Sqrt(float64(len(inside))/float64(len(tried)))
	if len(floor.MountingPoints) > 0 {
		reachM = min(reachM, 18*field.CellM)
	}
	nearestM := make([]float64, len(field.Values))
	for _, cell := range inside {
		if !slices.ContainsFunc(floor.NoGo, func(zone site.Polygon) bool { return zone.Contains(field.Centre(cell)) }) {
			nearestM[cell] = reachM
		}
	}
	reach := int(math.Ceil(reachM / field.CellM))
	for _, t := range tried {
		column, row := int((t.X-field.Low.X)/field.CellM), int((t.Y-field.Low.Y)/field.CellM)
		for j := max(0, row-reach); j <= min(field.Rows-1, row+reach); j++ {
			for i := max(0, column-reach); i <= min(field.Columns-1, column+reach); i++ {
				cell := j*field.Columns + i
				centre := field.Centre(cell)
				if distanceM := math.Hypot(centre.X-t.X, centre.Y-t.Y); distanceM < nearestM[cell] {
					nearestM[cell], field.Values[cell] = distanceM, t.CoveragePercent
				}
			}
		}
	}
	return field
}
