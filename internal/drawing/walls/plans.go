package walls

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
)

const (
	rivalShare  = 0.2 // of the largest drawing's walls, from which another is no mere outbuilding
	mostOffered = 20
	titleReachM = 4 // from a plan to its title
)

// closePlans returns the separate plans among traced walls, if there are several. They may lie closer together than
// a corridor is wide, so they are told by being closed all round with no line from one to another.
func (e *effort) closePlans(traced []line, s sketch) []view {
	const tiedM, apartM, smallestShare, leastFilled = 0.15, 0.5, 0.05, 0.4
	traced = slices.DeleteFunc(slices.Clone(traced), func(l line) bool { return l.layer < 0 }) // what was put in a gap proves no tie
	if len(e.mergeViews(viewsOf(traced, e.groups(traced, tiedM, anyPair)), apartM)) < 2 {
		return nil
	}
	ties := slices.DeleteFunc(withRole(s.lines, other, door, opening), func(l line) bool { return l.Length() > longestTieM || l.Length() < apartM })
	for i := range ties {
		ties[i].role = other
	}
	lines := slices.Concat(traced, ties)
	views := e.mergeViews(viewsOf(lines, e.groups(lines, tiedM+heaviestM/2, anyPair)), apartM)
	var plans []view
	for _, v := range views[:min(len(views), mostOffered)] {
		if v.wallM < smallestShare*views[0].wallM {
			break
		}
		var own []geom.Segment
		for _, l := range traced {
			if v.box.Contains(l.A) {
				own = append(own, l.Segment)
			}
		}
		enclosedM2 := 0.0
		for _, part := range geom.TraceOutline(own) {
			enclosedM2 += geom.AreaM2(part)
		}
		if size := v.box.Size(); enclosedM2 > leastFilled*size.X*size.Y {
			v.box = outerBox(traced, v.box)
			plans = append(plans, v)
		}
	}
	if len(plans) < 2 || plans[1].wallM < rivalShare*plans[0].wallM {
		return nil
	}
	return plans
}

// outerBox is the box round the faces of the lines that lie within a box.
func outerBox(lines []line, within geom.Box) geom.Box {
	box := geom.EmptyBox()
	for _, l := range lines {
		if !within.Contains(l.A) || !within.Contains(l.B) {
			continue
		}
		for _, alongM := range []float64{0, l.Length()} {
			box = box.Extend(l.frame().Point(alongM, l.thicknessM/2)).Extend(l.frame().Point(alongM, -l.thicknessM/2))
		}
	}
	return box
}

// mainView keeps the one plan on the sheet, with its outbuildings, or asks which of several is meant.
func (f *finder) mainView(s sketch) (sketch, error) {
	const outbuildingM = 6
	views := f.views(s)
	if len(views) < 2 {
		return s, nil
	}
	rivals := slices.IndexFunc(append(views, view{wallM: -1}), func(v view) bool { return v.wallM < rivalShare*views[0].wallM })
	if rivals > 1 {
		return s, f.cropQuestion(views[:min(rivals, mostOffered)], s)
	}
	box, strayM := views[0].box, 0.0
	for _, v := range views[1:] {
		if overlap(views[0].box.Pad(outbuildingM), v.box) {
			box = box.Union(v.box)
		} else {
			strayM += v.wallM
		}
	}
	if strayM >= 1 && !f.options.Pens {
		f.warnf("%.0f m of wall lines lie away from the building and were left out; --crop all takes them too", strayM)
	}
	return s.where(func(l line) bool { return box.Pad(widestLeafM).Contains(l.A) }), nil
}

func (f *finder) cropQuestion(views []view, s sketch) error {
	f.countDoors(views, s)
	slices.SortStableFunc(views, func(a, b view) int { return b.doors - a.doors })
	q := &Question{Flag: "crop", Cause: fmt.Sprintf("the sheet holds %d separate drawings with walls", len(views)),
		Next: "choose the floor plan with --crop X1,Y1,X2,Y2 in the drawing's coordinates"}
	for i, v := range views {
		about := fmt.Sprintf("%.1f x %.1f m", v.box.Size().X, v.box.Size().Y)
		if v.doors > 0 {
			about += ", a plan with " + words.Count(v.doors, "door swing")
		}
		marginM := 1.0
		for j, other := range views {
			if j != i {
				marginM = min(marginM, gapM(v.box, other.box)/2)
			}
		}
		q.Choices = append(q.Choices, Choice{f.cropValue(v.box.Pad(marginM), f.plan.UnitM), about})
	}
	q.Choices = append(q.Choices, Choice{"all", "if they are all parts of one floor"})
	return q
}

func gapM(a, b geom.Box) float64 {
	return max(0, a.Min.X-b.Max.X, b.Min.X-a.Max.X, a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y)
}

// cropValue writes a box in metres as --crop takes it, rounded outwards.
func (f *finder) cropValue(box geom.Box, unitM float64) string {
	box = geom.Box{Min: box.Min.Scale(1 / unitM), Max: box.Max.Scale(1 / unitM)}
	if f.options.CropText != nil {
		return f.options.CropText(box)
	}
	decimals := max(0, int(math.Ceil(math.Log10(10*unitM)-1e-9)))
	scale := math.Pow10(decimals)
	var numbers []string
	for _, value := range []float64{math.Floor(box.Min.X * scale), math.Floor(box.Min.Y * scale), math.Ceil(box.Max.X * scale), math.Ceil(box.Max.Y * scale)} {
		numbers = append(numbers, fmt.Sprintf("%.*f", decimals, value/scale))
	}
	return strings.Join(numbers, ",")
}

// viewsOf returns a view for each group of lines that has walls or openings.
func viewsOf(lines []line, groups [][]int) (views []view) {
	for _, group := range groups {
		if own := slices.DeleteFunc(pick(lines, group), func(l line) bool { return l.role == other }); len(own) > 0 {
			views = append(views, view{box: boxOf(own), wallM: totalLengthM(withRole(own, wall))})
		}
	}
	slices.SortStableFunc(views, func(a, b view) int { return cmp.Compare(b.wallM, a.wallM) })
	return views
}

// dropFrame removes the border of a sheet from among guessed walls: an upright rectangle of a paper's shape, with no
// door, that stands clear all round the building.
func (e *effort) dropFrame(lines []line) (kept []line, dropped bool) {
	const clearM, narrowest, widest, mostShare = 1, 1.25, 1.6, 0.5
	groups := e.groups(lines, joinedM, anyPair)
	whole, totalM := boxOf(lines), totalLengthM(lines)
	size := whole.Size()
	shape := max(size.X, size.Y) / min(size.X, size.Y)
	for i, group := range groups {
		frame := pick(lines, group)
		if boxOf(frame) != whole || shape < narrowest || shape > widest || totalLengthM(frame) > mostShare*totalM {
			continue
		}
		rest := pick(lines, slices.Concat(slices.Delete(slices.Clone(groups), i, i+1)...))
		unlike := func(l line) bool { return !l.guessed || math.Abs(l.direction().X*l.direction().Y) > 1e-3 }
		if !slices.ContainsFunc(frame, unlike) && whole.Pad(-clearM).Holds(boxOf(rest)) {
			return rest, true
		}
	}
	return lines, false
}
