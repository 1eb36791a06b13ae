package project

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

const planMapCells = 40_000

// PlanMaps returns a plan's two maps of one floor: its levels, and which antenna serves where.
// Antennas on floors that the site no longer has are left out.
func (g *Planning) PlanMaps(ctx context.Context, plan *StoredPlan, floor int) (coverage, servers *maps.Map, err error) {
	s, region := g.project.Site, g.Region(floor)
	antennas := slices.DeleteFunc(slices.Clone(plan.Antennas), func(a planner.Antenna) bool {
		_, err := s.FloorIndex(a.Floor)
		return err != nil
	})
	levels, inside := maps.Grid(region, planMapCells)
	points := make([]site.Point, len(inside))
	for i, cell := range inside {
		points[i] = levels.Centre(cell)
	}
	levelsDBm, serving, err := g.Levels(ctx, antennas, floor, points)
	if err != nil {
		return nil, nil, err
	}
	levels.Hatched, levels.HatchLabel = make([]bool, len(levels.Values)), fmt.Sprintf("under %g dBm", s.Target.LevelDBm+plan.MarginDB)
	if slices.ContainsFunc(s.Floors[floor].Zones, func(z site.Zone) bool { return z.LevelDBm != nil }) {
		levels.HatchLabel = "under the target"
	}
	best := *levels
	best.Values = slices.Clone(levels.Values)
	var names []string
	bands := map[int]int{}
	for _, server := range slices.Compact(slices.Sorted(slices.Values(slices.Compact(slices.Clone(serving))))) {
		if server >= 0 {
			bands[server], names = len(names), append(names, antennas[server].ID)
		}
	}
	for i, cell := range inside {
		levels.Values[cell], levels.Hatched[cell] = levelsDBm[i], levelsDBm[i] < targetAtDBm(s, floor, points[i])+plan.MarginDB
		if serving[i] >= 0 {
			best.Values[cell] = float64(bands[serving[i]])
		}
	}
	coverage = g.planMap(plan, floor, "coverage")
	servers = g.planMap(plan, floor, "best server")
	coverage.Area, coverage.Field, coverage.Scale = &region, levels, maps.LevelScale()
	servers.Area, servers.Field, servers.Scale = &region, &best, maps.ServerScale(names)
	return coverage, servers, nil
}

// targetAtDBm returns the highest level that a zone asks for at a point, or the site's outside all zones.
func targetAtDBm(s *site.Site, floor int, at site.Point) float64 {
	levelDBm, zoned := s.Target.LevelDBm, false
	for _, zone := range s.Floors[floor].Zones {
		if zone.LevelDBm != nil && (!zoned || *zone.LevelDBm > levelDBm) && zone.Polygon.Contains(at) {
			levelDBm, zoned = *zone.LevelDBm, true
		}
	}
	return levelDBm
}

func (g *Planning) planMap(plan *StoredPlan, floor int, subject string) *maps.Map {
	s, whose := g.project.Site, "Planned"
	if plan.Swarm == nil {
		whose = "Your design's"
	}
	name := s.Floors[floor].Name
	m := &maps.Map{Site: s, Floor: floor, Dir: g.project.Dir, Simulated: plan.Simulated, Title: whose + " " + subject}
	if len(s.Floors) > 1 {
		m.Title += ", " + name
	}
	for _, a := range plan.Antennas {
		if a.Floor == name {
			m.Antennas = append(m.Antennas, maps.Marker{At: a.Point(), Label: fmt.Sprintf("%s: %g dBm", a.ID, a.EIRPDBm)})
		}
	}
	for _, a := range plan.Areas {
		if a.Floor != name || a.Zone != "" {
			continue
		}
		m.Subtitle = fmt.Sprintf("%.2f%% of the floor gets %g dBm, %s. Target of %g%%: %s", math.Floor(a.CoveragePercent*100+1e-9)/100, a.TargetLevelDBm,
			plan.Allowance(), a.TargetPercent, floorVerdict(plan, name).OfTarget())
		if a.Worst.LevelDBm > planner.NoSignalDBm {
			m.Marks = []maps.Marker{{At: a.Worst.Point(), Label: fmt.Sprintf("worst: %.0f dBm", a.Worst.LevelDBm)}}
		}
	}
	return m
}

// floorVerdict is the verdict on a floor with its zones.
func floorVerdict(plan *StoredPlan, floor string) proof.Verdict {
	missed := slices.ContainsFunc(plan.Areas, func(a planner.Area) bool { return a.Floor == floor && !a.TargetMet })
	return proof.Judge(!missed, plan.Reasons)
}

// Allowance says what the plan's coverage allows for the model's error.
func (s *StoredPlan) Allowance() string {
	switch {
	case s.SigmaDB > 0:
		return fmt.Sprintf("expected with σ = %.1f dB", s.SigmaDB)
	case s.MarginDB != 0:
		return fmt.Sprintf("with a margin of %g dB", s.MarginDB)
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
