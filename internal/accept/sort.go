package accept

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// byCell holds the readings of each grid, by the index of their cell.
type byCell map[*Grid]map[int][]*surveys.Reading

func (b byCell) add(g *Grid, cell int, r *surveys.Reading) {
	if b[g] == nil {
		b[g] = map[int][]*surveys.Reading{}
	}
	b[g][cell] = append(b[g][cell], r)
}

func (b byCell) hasRetest(f *Floor) bool {
	for g := range b {
		if !slices.Contains(f.grids(), g) {
			return true
		}
	}
	return false
}

// sorter gives each reading to its band, floor and cell, and keeps those that belong to none.
type sorter struct {
	layout   *Layout
	readings map[[2]int][]*surveys.Reading // by floor and band

	offBand, outside []*surveys.Reading
	unearned         []string // floors with the readings of a retest that they have not earned
}

func newSorter(l *Layout, bands []site.Band, readings []surveys.Reading) *sorter {
	s := &sorter{layout: l, readings: map[[2]int][]*surveys.Reading{}}
	for i := range readings {
		r := &readings[i]
		floor, err := l.Site.FloorIndex(r.Floor)
		if band, ofSite := s.bandOf(r, bands); err != nil {
			s.outside = append(s.outside, r)
		} else if band >= 0 {
			s.readings[[2]int{floor, band}] = append(s.readings[[2]int{floor, band}], r)
		} else if !ofSite {
			s.offBand = append(s.offBand, r)
		}
	}
	return s
}

// bandOf returns the index of a reading's band among those judged, or -1. One with no frequency is in the first.
func (s *sorter) bandOf(r *surveys.Reading, judged []site.Band) (index int, ofSite bool) {
	if r.FrequencyMHz == 0 {
		return 0, true
	}
	known := site.Site{FrequencyMHz: judged[0].FrequencyMHz, Bands: slices.Concat(judged[1:], s.layout.Site.AllBands())}
	if index, ofSite = known.BandOf(r.FrequencyMHz); !ofSite || index >= len(judged) {
		return -1, ofSite
	}
	return index, true
}

func (s *sorter) onFloor(index, band int) byCell {
	floor, readings, sorted := s.layout.Floors[index], s.readings[[2]int{index, band}], byCell{}
	unnamed := unnamedRetest(floor, readings)
	for _, r := range readings {
		grids := floor.grids()
		if IsRetest(r) || unnamed[r] {
			grids = []*Grid{floor.Retest()}
		}
		if !sorted.addAtPoint(grids, r) && !sorted.addByArea(grids, r) {
			s.outside = append(s.outside, r)
		}
	}
	return sorted
}

// IsRetest reports whether a reading's point is named as one of a retest.
func IsRetest(r *surveys.Reading) bool {
	return slices.Contains(strings.Fields(strings.ToLower(r.Point)), retestWord)
}

// unnamedRetest finds a retest in a table that has lost its points' names: every reading that is not at a point of
// the first walk is at one of the finer grid.
func unnamedRetest(f *Floor, readings []*surveys.Reading) map[*surveys.Reading]bool {
	var others []*surveys.Reading
	for _, r := range readings {
		if IsRetest(r) {
			return nil
		}
		if !(byCell{}).addAtPoint(f.grids(), r) {
			others = append(others, r)
		}
	}
	if len(others) < len(f.First.Cells) {
		return nil
	}
	found := map[*surveys.Reading]bool{}
	for _, r := range others {
		if found[r] = true; !(byCell{}).addAtPoint([]*Grid{f.Retest()}, r) {
			return nil
		}
	}
	return found
}

// addAtPoint gives a reading that was taken at a test point to that point alone. So a good reading in a critical
// area cannot lift the cell round it.
func (b byCell) addAtPoint(grids []*Grid, r *surveys.Reading) (added bool) {
	for _, g := range grids {
		for i := range g.Cells {
			if samePoint(g.Cells[i].At, r.Place.Point()) {
				b.add(g, i, r)
				added = true
				break
			}
		}
	}
	return added
}

func (b byCell) addByArea(grids []*Grid, r *surveys.Reading) (added bool) {
	for _, g := range grids {
		if cell, outsideM := g.nearest(r.Place.Point()); cell >= 0 && (g.Zone == "" || outsideM == 0) {
			b.add(g, cell, r)
			added = true
		}
	}
	return added
}

// nearest returns the cell that a point is in or just outside, or -1.
func (g *Grid) nearest(at site.Point) (cell int, outsideM float64) {
	cell, outsideM = -1, math.Inf(1)
	for i := 0; i < len(g.Cells) && outsideM > 0; i++ {
		if distanceM := g.Cells[i].OutsideM(at); distanceM < outsideM {
			cell, outsideM = i, distanceM
		}
	}
	return cell, outsideM
}

func (s *sorter) warnings() (warnings []string) {
	if n := len(s.outside); n > 0 {
		r := s.outside[0]
		warnings = append(warnings, fmt.Sprintf("%s in no cell, and left out; the first is (%g, %g) at %s",
			words.Count(n, "reading")+words.Agree(n, " is", " are"), r.X, r.Y, fault.Where(r.File, r.Line)))
	}
	if n := len(s.offBand); n > 0 {
		warnings = append(warnings, fmt.Sprintf("%s in none of the site's bands, and left out; the first is at %g MHz, which --band %[2]gMHz would judge",
			words.Count(n, "reading")+words.Agree(n, " is", " are"), s.offBand[0].FrequencyMHz))
	}
	if len(s.unearned) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: the readings of a retest are left out, as the first grid does not call for one; give both walks, as accept DIR FIRST --retest SECOND",
			words.First(3, s.unearned)))
	}
	return warnings
}
