package drawing

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

// findings are what is known of walls that were found, and not given, beyond where they lie.
type findings struct {
	guessedShare float64      // of their length, taken by shape from layers that are not named for walls
	swings       []geom.Point // hinges of the doors in the drawing
	remedy       string       // how to correct the walls of this kind of file
}

// inspection looks for signs that found walls are not the building's. Each check returns a warning, or nothing.
type inspection struct {
	findings
	walls    []geom.Segment
	index    *geom.Index
	totalM   float64
	region   site.Region
	edges    *geom.Index // of the outline
	outline  []geom.Segment
	insideM2 float64
}

const (
	sampleM = 0.5 // along a wall
	onEdgeM = 0.7 // from the outline, within which a wall or a door belongs to it
	standM  = 0.3 // the radius of the floor that a person stands on
)

// check returns a warning for each sign that the walls of a floor are wrong.
func (found findings) check(walls []site.Wall, region site.Region) (warnings []string) {
	in := inspection{findings: found, walls: segmentsOf(walls), region: region, insideM2: areaM2(region.Outline)}
	if len(region.Outline) == 0 {
		return nil // the caller says so, of any kind of file
	}
	for _, wall := range in.walls {
		in.totalM += wall.Length()
	}
	for _, part := range region.Outline {
		for i, p := range part {
			in.outline = append(in.outline, geom.Segment{A: geom.Point(p), B: geom.Point(part[(i+1)%len(part)])})
		}
	}
	in.index, in.edges = geom.NewIndex(in.walls), geom.NewIndex(in.outline)
	for _, check := range []func() string{in.wallsOutside, in.doorsOutside, in.openShell, in.severalParts, in.doubled, in.tinyRooms, in.density, in.guessed} {
		if warning := check(); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

func segmentsOf(walls []site.Wall) []geom.Segment {
	segments := make([]geom.Segment, len(walls))
	for i, wall := range walls {
		segments[i] = geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)}
	}
	return segments
}

func near(p geom.Point) string {
	return fmt.Sprintf("near (%.0f, %.0f)", math.Round(p.X)+0, math.Round(p.Y)+0)
}

// lengthWhere returns how much of the lines passes a test, and a point of the line with most of it.
func lengthWhere(lines []geom.Segment, counts func(line int, at geom.Point) bool) (sumM float64, worst geom.Point) {
	worstM := 0.0
	for i, line := range lines {
		samples, ownM, last := math.Ceil(line.Length()/sampleM), 0.0, geom.Point{}
		for k := 0.5; k < samples; k++ {
			if at := line.At(k / samples); counts(i, at) {
				ownM, last = ownM+line.Length()/samples, at
			}
		}
		if sumM += ownM; ownM > worstM {
			worstM, worst = ownM, last
		}
	}
	return sumM, worst
}

func (in inspection) isOutside(p geom.Point) bool {
	return !in.region.Contains(site.Point(p)) && len(in.edges.Near(nil, p, onEdgeM)) == 0
}

func (in inspection) wallsOutside() string {
	const leastShare, alwaysM, neverM = 0.03, 10, 3
	outsideM, where := lengthWhere(in.walls, func(_ int, at geom.Point) bool { return in.isOutside(at) })
	if outsideM < max(neverM, min(alwaysM, leastShare*in.totalM)) {
		return ""
	}
	return fmt.Sprintf("%.0f m of wall lie outside the outline, most %s; if that part is indoors, draw the outline with `wallfit serve`", outsideM, near(where))
}

func (in inspection) doorsOutside() string {
	const fewest, leafM = 2, 1.5
	outside := slices.DeleteFunc(slices.Clone(in.swings), func(p geom.Point) bool { return !in.isOutside(p) || len(in.index.Near(nil, p, leafM)) > 0 })
	if len(outside) < fewest {
		return ""
	}
	return fmt.Sprintf("%s are drawn outside the outline with no wall, one %s, so a part of the building may be missing; %s",
		words.Count(len(outside), "door"), near(outside[0]), in.remedy)
}

func (in inspection) openShell() string {
	const mostShare = 0.15
	edgeM, _ := lengthWhere(in.outline, func(int, geom.Point) bool { return true })
	openM, where := lengthWhere(in.outline, func(_ int, at geom.Point) bool { return len(in.index.Near(nil, at, onEdgeM)) == 0 })
	if openM <= mostShare*edgeM {
		return ""
	}
	return fmt.Sprintf("%.0f m of the outline's %.0f m follow no wall, most %s, so outer walls may be missing and the area wrong; %s", openM, edgeM, near(where), in.remedy)
}

func (in inspection) severalParts() string {
	if len(in.region.Outline) < 2 {
		return ""
	}
	return fmt.Sprintf("the outline has %d separate parts; if they are different plans, take one with --crop, and if what lies between is indoors, draw the outline with `wallfit serve`",
		len(in.region.Outline))
}

// doubled finds walls with another beside them and no room to walk between.
func (in inspection) doubled() string {
	const mostShare, apartM, parallelSine, shortestM = 0.12, 0.75, 0.1, 1
	var beside []int
	doubledM, where := lengthWhere(in.walls, func(self int, at geom.Point) bool {
		along := in.walls[self].B.Sub(in.walls[self].A).Scale(1 / in.walls[self].Length())
		beside = in.index.Near(beside[:0], at, apartM)
		return slices.ContainsFunc(beside, func(i int) bool {
			other := in.walls[i]
			return i != self && other.Length() > shortestM && math.Abs(along.Cross(other.B.Sub(other.A))) < parallelSine*other.Length() &&
				math.Abs(other.Nearest(at).Sub(at).Dot(along)) < parallelSine*apartM
		})
	})
	if doubledM <= mostShare*in.totalM {
		return ""
	}
	return fmt.Sprintf("%.0f%% of the walls run within %g m of another, such as %s, and each counts; they may be two faces of one wall, or furniture; %s",
		100*doubledM/in.totalM, apartM, near(where), in.remedy)
}

func (in inspection) tinyRooms() string {
	const fewest, mostShare, sliverM2 = 4, 0.25, 0.05
	spaces := geom.Spaces(in.walls)
	spaces = slices.DeleteFunc(spaces, func(s geom.Space) bool { return s.AreaM2 < sliverM2 })
	tiny := slices.DeleteFunc(slices.Clone(spaces), func(s geom.Space) bool { return s.RadiusM > standM })
	if len(tiny) < fewest || float64(len(tiny)) <= mostShare*float64(len(spaces)) {
		return ""
	}
	return fmt.Sprintf("%d of the %d rooms are too small to stand in, one %s; furniture may have been taken for walls, or the scale is wrong; %s",
		len(tiny), len(spaces), near(tiny[0].Middle), in.remedy)
}

// density compares the inner walls with those of a floor of rooms 1.7 m square, and with none.
func (in inspection) density() string {
	const mostMPerM2, leastInnerShare, hallM2 = 1.2, 0.05, 150
	innerM, _ := lengthWhere(in.walls, func(_ int, at geom.Point) bool {
		return in.region.Contains(site.Point(at)) && len(in.edges.Near(nil, at, onEdgeM)) == 0
	})
	switch {
	case innerM > mostMPerM2*in.insideM2:
		return fmt.Sprintf("%.0f m of inner wall in %.0f m² is more than rooms leave space for; check the building's size, and the preview for furniture; %s", innerM, in.insideM2, in.remedy)
	case innerM < leastInnerShare*in.totalM && in.insideM2 > hallM2:
		return "hardly any inner wall was found; if the floor is not one hall, " + in.remedy
	}
	return ""
}

func (in inspection) guessed() string {
	const mostShare = 0.2
	if in.guessedShare <= mostShare {
		return ""
	}
	return fmt.Sprintf("%.0f%% of the walls were picked by shape, from lines that are not named as walls; compare the preview with the drawing under it, and %s",
		100*in.guessedShare, in.remedy)
}
