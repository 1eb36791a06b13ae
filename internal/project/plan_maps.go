package project

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/model/extent"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

const planMapCells = 40_000

// planFloor is one floor of a plan in one band, with the grid that its maps are filled in on.
type planFloor struct {
	*Planning
	plan        *StoredPlan
	band, floor int
	antennas    []planner.Antenna // without those on floors that the site no longer has

	grid   *maps.Field
	inside []int // the cells that need a value
	points []site.Point
}

func (g *Planning) planFloor(plan *StoredPlan, band, floor int) *planFloor {
	f := &planFloor{Planning: g, plan: plan, band: band, floor: floor}
	f.antennas = slices.DeleteFunc(slices.Clone(plan.Antennas), func(a planner.Antenna) bool {
		_, err := g.project.Site.FloorIndex(a.Floor)
		return err != nil
	})
	f.grid, f.inside = maps.Grid(g.Region(floor), planMapCells)
	for _, cell := range f.inside {
		f.points = append(f.points, f.grid.Centre(cell))
	}
	return f
}

// field gives each cell the value of its point.
func (f *planFloor) field(valueOf func(point int) float64) *maps.Field {
	field := *f.grid
	field.Values = slices.Clone(f.grid.Values)
	for point, cell := range f.inside {
		field.Values[cell] = valueOf(point)
	}
	return &field
}

// PlanMaps is BandMaps in the site's first band.
func (g *Planning) PlanMaps(ctx context.Context, plan *StoredPlan, floor int) (coverage, servers *maps.Map, err error) {
	return g.BandMaps(ctx, plan, 0, floor)
}

// BandMaps returns a plan's two maps of one floor, in the band with that index: its levels, and which antenna is
// strongest where.
func (g *Planning) BandMaps(ctx context.Context, plan *StoredPlan, band, floor int) (coverage, servers *maps.Map, err error) {
	f := g.planFloor(plan, band, floor)
	levelsDBm, serving, err := g.InBand(band).Levels(ctx, f.antennas, floor, f.points)
	if err != nil {
		return nil, nil, err
	}
	s := g.project.Site.InBand(g.project.Site.AllBands()[band])
	levels := f.field(func(point int) float64 { return levelsDBm[point] })
	levels.Hatched, levels.HatchLabel = make([]bool, len(levels.Values)), fmt.Sprintf("under %g dBm", s.Target.LevelDBm+plan.MarginDB)
	if slices.ContainsFunc(s.Floors[floor].Zones, func(z site.Zone) bool { return z.LevelDBm != nil }) {
		levels.HatchLabel = "under the target"
	}
	for point, cell := range f.inside {
		levels.Hatched[cell] = levelsDBm[point] < s.TargetAtDBm(floor, f.points[point])+plan.MarginDB
	}
	var names []string
	colourOf := map[int]float64{-1: math.NaN()}
	for _, server := range slices.Compact(slices.Sorted(slices.Values(serving))) {
		if server >= 0 {
			colourOf[server], names = float64(len(names)), append(names, f.antennas[server].ID)
		}
	}
	strongest := f.field(func(point int) float64 { return colourOf[serving[point]] })
	return f.draw("coverage", levels, maps.LevelScale()), f.draw("best server", strongest, maps.ServerScale(names)), nil
}

// ChanceMap returns the map of the chance of service on one floor, in the band with that index. Its mean is the
// floor's coverage.
func (g *Planning) ChanceMap(ctx context.Context, plan *StoredPlan, band, floor int) (*maps.Map, error) {
	f := g.planFloor(plan, band, floor)
	chances, err := g.InBand(band).Chances(ctx, f.antennas, floor, f.points)
	if err != nil {
		return nil, err
	}
	return f.draw("chance of service", f.field(func(point int) float64 { return 100 * chances[point] }), maps.ServedScale()), nil
}

func (f *planFloor) draw(subject string, field *maps.Field, scale maps.Scale) *maps.Map {
	s, whose := f.project.Site, "Planned"
	if f.plan.Swarm == nil {
		whose = "Your design's"
	}
	name, bands := s.Floors[f.floor].Name, s.AllBands()
	m := &maps.Map{Site: s, Floor: f.floor, Dir: f.project.Dir, Area: new(f.Region(f.floor)), Field: field, Scale: scale,
		Simulated: f.plan.Simulated, Title: whose + " " + subject}
	if len(s.Floors) > 1 {
		m.Title += ", " + name
	}
	if len(bands) > 1 {
		m.Title += ", " + bands[f.band].Label()
	}
	for _, a := range f.antennas {
		if a.Floor == name {
			label := fmt.Sprintf("%s: %.4g dBm", a.ID, a.EIRPDBm+bands[f.band].EIRPOffsetDB)
			m.Antennas = append(m.Antennas, maps.Aimed(s, a.Point(), a.Aim, label))
		}
	}
	if inBands := f.plan.InBands(); f.band < len(inBands) {
		f.addFigures(m, inBands[f.band])
	}
	return m
}

// addFigures says what the floor gets, and marks its worst place and any leak that has a limit.
func (f *planFloor) addFigures(m *maps.Map, band planner.BandCoverage) {
	floor := m.Site.Floors[f.floor]
	missed := slices.ContainsFunc(band.Areas, func(a planner.Area) bool { return a.Floor == floor.Name && !a.TargetMet })
	if leak := f.plan.Leakage; leak != nil && leak.LimitDBm != nil && leak.Floor == floor.Name && cmp.Or(leak.Band, band.Name) == band.Name {
		missed = missed || !leak.TargetMet
		if !extent.Of(floor).FarOutside(leak.Point()) {
			m.Marks = append(m.Marks, maps.Marker{At: leak.Point(), Label: fmt.Sprintf("leakage: %.0f dBm", leak.LevelDBm)})
		}
	}
	for _, a := range band.Areas {
		if a.Floor != floor.Name || a.Zone != "" {
			continue
		}
		m.Subtitle = fmt.Sprintf("%.2f%% of the floor gets %g dBm, %s. The floor's targets: %s", math.Floor(a.CoveragePercent*100+1e-9)/100,
			a.TargetLevelDBm, allowance(band.SigmaDB, f.plan.MarginDB), proof.Judge(!missed, f.plan.Reasons).OfTarget())
		if a.Worst.LevelDBm > planner.NoSignalDBm {
			m.Marks = append(m.Marks, maps.Marker{At: a.Worst.Point(), Label: fmt.Sprintf("worst: %.0f dBm", a.Worst.LevelDBm)})
		}
	}
}

// InBands returns what the plan gives in each band. A plan.json of the first release lists none, and has one.
func (s *StoredPlan) InBands() []planner.BandCoverage {
	if len(s.Bands) > 0 {
		return s.Bands
	}
	return []planner.BandCoverage{{Coverage: s.Coverage, SigmaDB: s.SigmaDB, InHandDB: math.NaN(), Areas: s.Areas, Worst: s.Worst}}
}

// Allowance says what the plan's coverage allows for the model's error.
func (s *StoredPlan) Allowance() string { return allowance(s.SigmaDB, s.MarginDB) }

func allowance(sigmaDB, marginDB float64) string {
	switch {
	case sigmaDB > 0:
		return fmt.Sprintf("expected with σ = %.1f dB", sigmaDB)
	case marginDB != 0:
		return fmt.Sprintf("with a margin of %g dB", marginDB)
	}
	return "with no margin"
}

// SaveDesignMaps writes a design's coverage and best-server maps for each floor, and returns their paths.
func (g *Planning) SaveDesignMaps(ctx context.Context, design *StoredPlan) (paths []string, err error) {
	var drawn []*maps.Map
	for floor := range g.project.Site.Floors {
		if len(g.Region(floor).Outline) == 0 {
			continue
		}
		coverage, servers, err := g.PlanMaps(ctx, design, floor)
		if err != nil {
			return nil, err
		}
		drawn = append(drawn, coverage, servers)
		for _, name := range []string{"design-coverage", "design-servers"} {
			paths = append(paths, g.project.Path(g.project.PictureFile(name, floor)))
		}
	}
	return paths, parallel.Try(ctx, len(drawn), func(_ context.Context, i int) error {
		picture, err := drawn[i].PNG()
		if err != nil {
			return err
		}
		return atomicfile.Write(paths[i], picture)
	})
}

// PictureFile names a picture of one floor: NAME.png, or NAME-2-first.png where there are several floors.
func (p *Project) PictureFile(name string, floor int) string {
	if len(p.Site.Floors) == 1 {
		return name + ".png"
	}
	words := strings.FieldsFunc(p.Site.Floors[floor].Name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.TrimSuffix(fmt.Sprintf("%s-%d-%.40s", name, floor+1, strings.Join(words, "-")), "-") + ".png"
}
