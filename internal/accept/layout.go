// Package accept is the coverage test of an installed system: where to stand, whether the readings pass, what is
// wrong if they do not, and how likely a plan is to pass.
package accept

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/wallfit/wallfit/internal/accept/codes"
	"github.com/wallfit/wallfit/internal/accept/grid"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// rounding keeps a value that is exactly on a limit from missing it.
	rounding = 1e-9
	// mostCriticalCells is the most that one critical area is cut into.
	mostCriticalCells = 100
	// retestWord is in the name of each point of a retest.
	retestWord = "retest"
)

// Layout is a site with its test points. Cutting takes a moment, so keep it. It is safe for concurrent use.
type Layout struct {
	Site     *site.Site
	Rules    codes.Rules
	Floors   []*Floor // as in the site
	Warnings []string
}

// Floor is the grids of one floor.
type Floor struct {
	Name     string
	Region   site.Region
	First    *Grid   // with no cells if the floor has no area
	Critical []*Grid // one for each critical zone
	// Retest cuts the finer grid when it is first wanted. It has no cells if the rules allow no retest.
	Retest func() *Grid

	route []*Cell
}

// Grid is a set of cells that are judged together.
type Grid struct {
	Zone    string // if it is a critical area's
	Cells   []Cell
	Allowed int // failures

	Touching [][2]int // pairs of cells that may not both fail
}

// Cell is a test area with its point.
type Cell struct {
	grid.Cell
	Label string // on a map: 7, or K2 in a critical area
	Name  string // of its point, and unique in the site: C7, retest C7 or K2, after the floor's name if there are several
	Floor string
	// Borrowed marks a point of the first grid that lies in a critical area, and so counts there too. It has no area.
	Borrowed bool

	zoneDBm *float64 // the level that a zone asks for at its point
}

// Place returns where its point is.
func (c *Cell) Place() site.Place { return site.Place{X: c.At.X, Y: c.At.Y, Floor: c.Floor} }

// Lay cuts every floor of a site. It fails if none has an area.
func Lay(ctx context.Context, s *site.Site) (*Layout, error) {
	l := &Layout{Site: s, Rules: RulesOf(s), Floors: make([]*Floor, len(s.Floors))}
	cuttings := l.cuttings()
	warnings := make([][]string, len(s.Floors))
	err := parallel.Try(ctx, len(s.Floors), func(_ context.Context, i int) error {
		l.Floors[i], warnings[i] = l.layFloor(&s.Floors[i], cuttings[i]())
		return nil
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(l.Floors, func(f *Floor) bool { return len(f.First.Cells) > 0 }) {
		return nil, fault.At("site.yaml", 0, "no floor has an area to test", "give a floor an outline, or walls that enclose it")
	}
	const mostWarnings = 3
	if l.Warnings = slices.Concat(warnings...); len(l.Warnings) > mostWarnings {
		l.Warnings = append(l.Warnings[:mostWarnings-1], fmt.Sprintf("and %d more like these", len(l.Warnings)-mostWarnings+1))
	}
	return l, nil
}

// cutting is a floor's geometry, which floors that are alike share.
type cutting struct {
	*grid.Floor
	first  []grid.Cell
	retest func() []grid.Cell
}

func (l *Layout) cuttings() []func() cutting {
	cuttings := make([]func() cutting, len(l.Site.Floors))
	for i := range cuttings {
		floor := &l.Site.Floors[i]
		twin := slices.IndexFunc(l.Site.Floors[:i], func(f site.Floor) bool {
			return slices.Equal(f.Walls, floor.Walls) && reflect.DeepEqual(f.Outline, floor.Outline) && reflect.DeepEqual(f.Holes, floor.Holes)
		})
		if twin >= 0 {
			cuttings[i] = cuttings[twin]
		} else {
			cuttings[i] = sync.OnceValue(func() cutting { return l.cut(floor) })
		}
	}
	return cuttings
}

func (l *Layout) cut(floor *site.Floor) cutting {
	c, r := cutting{Floor: grid.On(floor)}, l.Rules
	whole := c.Whole()
	c.first = whole.Cut(r.Cells, r.MaxCellM)
	c.retest = sync.OnceValue(func() []grid.Cell {
		if r.Retest.AfterFailures == 0 || len(c.first) == 0 {
			return nil
		}
		return whole.Cut(min(r.Retest.Cells*len(c.first)/r.Cells, grid.MostCells), r.MaxCellM)
	})
	return c
}

func (l *Layout) layFloor(floor *site.Floor, c cutting) (f *Floor, warnings []string) {
	f = &Floor{Name: floor.Name, Region: c.Region, First: l.gridOf(floor, c.first, allowedOf(l.Rules, len(c.first)))}
	for i, zone := range floor.Zones {
		if zone.Critical {
			area, onFloor := c.Zone(zone.Polygon)
			f.Critical = append(f.Critical, l.criticalGrid(floor, i, area))
			if !onFloor {
				warnings = append(warnings, fmt.Sprintf("critical zone %q lies outside %s or in a hole, and is tested where it is drawn", zone.Name, words.Floor(floor.Name)))
			}
		}
	}
	f.route = l.named(routeThrough(f.grids()), "")
	l.borrowPoints(floor, f)
	f.Retest = sync.OnceValue(func() *Grid {
		g := l.gridOf(floor, c.retest(), l.Rules.Retest.AllowedFailures)
		l.named(routeThrough([]*Grid{g}), retestWord+" ")
		return g
	})
	return f, append(warnings, l.oddities(f)...)
}

func (f *Floor) grids() []*Grid { return append([]*Grid{f.First}, f.Critical...) }

func (l *Layout) hasCritical() bool {
	return slices.ContainsFunc(l.Floors, func(f *Floor) bool { return len(f.Critical) > 0 })
}

func (l *Layout) gridOf(floor *site.Floor, cut []grid.Cell, allowed int) *Grid {
	g := &Grid{Allowed: allowed}
	for _, c := range cut {
		cell := Cell{Cell: c, Floor: floor.Name}
		if l.Rules.LevelDBm == nil {
			cell.zoneDBm = zoneLevelAt(floor, c.At)
		}
		g.Cells = append(g.Cells, cell)
	}
	for i := range g.Cells {
		for j := range i {
			if contact := g.Cells[j].Meets(&g.Cells[i].Cell); !l.Rules.AdjacentFailures && (contact == grid.AlongSide || contact == grid.AtCorner && l.Rules.CornersTouch) {
				g.Touching = append(g.Touching, [2]int{j, i})
			}
		}
	}
	return g
}

// zoneLevelAt returns the highest level that a zone asks for at a point, or nil.
func zoneLevelAt(floor *site.Floor, at site.Point) (levelDBm *float64) {
	for _, zone := range floor.Zones {
		if zone.LevelDBm != nil && !zone.Critical && (levelDBm == nil || *zone.LevelDBm > *levelDBm) && zone.Polygon.Contains(at) {
			levelDBm = zone.LevelDBm
		}
	}
	return levelDBm
}

func (l *Layout) criticalGrid(floor *site.Floor, index int, area grid.Area) *Grid {
	zone := floor.Zones[index]
	g := &Grid{Zone: cmp.Or(zone.Name, "zone "+strconv.Itoa(index+1))}
	count := int(min(math.Ceil(area.AreaM2()/l.Rules.CriticalCellM2-rounding), mostCriticalCells))
	for _, c := range area.Cut(max(count, 1), 0) {
		g.Cells = append(g.Cells, Cell{Cell: c, Floor: floor.Name, zoneDBm: zone.LevelDBm})
	}
	return g
}

// borrowPoints keeps a reading that fails inside a critical area from being excused as one of the floor's failures.
func (l *Layout) borrowPoints(floor *site.Floor, f *Floor) {
	critical := slices.DeleteFunc(slices.Clone(floor.Zones), func(zone site.Zone) bool { return !zone.Critical })
	for i, zone := range critical {
		g := f.Critical[i]
		for _, c := range f.First.Cells {
			if zone.Polygon.Contains(c.At) && !slices.ContainsFunc(g.Cells, func(own Cell) bool { return samePoint(own.At, c.At) }) {
				g.Cells = append(g.Cells, Cell{Cell: grid.Cell{At: c.At, ClearM: c.ClearM}, Label: c.Label, Name: c.Name, Floor: c.Floor, Borrowed: true, zoneDBm: zone.LevelDBm})
			}
		}
		percent := l.Rules.CriticalPercent
		override(&percent, zone.CoveragePercent)
		g.Allowed = allowedByShare(percent, len(g.Cells))
	}
}

// oddities are what the engineer should know before a grid goes for approval.
func (l *Layout) oddities(f *Floor) (warnings []string) {
	if len(f.First.Cells) == 0 {
		return []string{fmt.Sprintf("%s has no area, so it cannot be tested and the test cannot pass; give it an outline", words.Floor(f.Name))}
	}
	var cramped, long []string
	for _, c := range f.route {
		if c.ClearM < grid.TightM {
			cramped = append(cramped, c.Name)
		}
		if l.Rules.MaxCellM > 0 && c.SideM > l.Rules.MaxCellM+samePointM {
			long = append(long, c.Name)
		}
	}
	if len(cramped) > 0 {
		warnings = append(warnings, fmt.Sprintf("there is little room to stand at %s; check the grid's picture", words.First(3, cramped)))
	}
	if len(long) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s could not be kept within %g m; check the grid's picture", words.First(3, long), l.Rules.MaxCellM))
	}
	for _, part := range f.Region.Outline {
		if !slices.ContainsFunc(f.route, func(c *Cell) bool { return part.Contains(c.At) }) {
			warnings = append(warnings, fmt.Sprintf("the separate part of %s near (%.0f, %.0f) is too small for a point of its own; to test it, make it a critical zone", words.Floor(f.Name), part[0].X, part[0].Y))
		}
	}
	if cells := len(f.First.Cells); cells > l.Rules.Cells && l.Rules.CoveragePercent == 0 {
		warnings = append(warnings, fmt.Sprintf("max_cell_m gives %s %d cells, of which still only %d may fail; for a share, give coverage_percent under acceptance:", words.Floor(f.Name), cells, f.First.Allowed))
	}
	return warnings
}
