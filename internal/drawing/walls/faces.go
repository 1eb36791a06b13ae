package walls

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	thinnestM = 0.04 // anything closer is one line drawn twice, or a sheet of glass
	usualM    = 0.65 // the widest space between two faces that is a wall without further evidence
	thickestM = 1.25 // the thickest wall of all

	amongSingleM = 0.42 // in place of usualM, where most walls are single lines
)

// neighbour is a line that runs beside a face, in that face's frame.
type neighbour struct {
	geom.Segment
	source  *line
	offsetM float64 // at the cross-section in hand
}

// mergeFaces cuts across the drawing wherever a line starts or ends, groups the parallel lines at each cut into
// walls, and returns each wall's centre line. Plaster, insulation and cavities so become one wall.
// Each face of a wall yields the same centre line, for weld to unite. Stretches with no other face are single.
func (e *effort) mergeFaces(faces []line, widestM float64) (centres, single []line) {
	g := e.newGrid(faces)
	for i := range faces {
		face := &faces[i]
		beside := neighbours(g, faces, i, widestM)
		var cut []neighbour
		stations := stationsOf(beside, face.Length())
		for k := 1; k < len(stations) && e.spend(1+4*len(cut)); k++ {
			fromM, toM := stations[k-1], stations[k]
			cut, beside = advance(cut, beside, (fromM+toM)/2)
			own := slices.IndexFunc(cut, func(n neighbour) bool { return n.source == face })
			if own < 0 || isPattern(cut, own) {
				continue
			}
			if wall := wallAround(cut, own, widestM); len(wall) > 1 {
				centres = append(centres, centreLine(*face, wall, fromM, toM))
			} else {
				single = append(single, face.between(fromM, toM))
			}
		}
	}
	return centres, e.weld(single, touchM, sameStroke)
}

// neighbours lists the lines that could share a wall with a face, itself included, by where they start.
func neighbours(g *grid, faces []line, self int, widestM float64) []neighbour {
	face := faces[self]
	f, lengthM := face.frame(), face.Length()
	found := []neighbour{{Segment: geom.Segment{B: geom.Point{X: lengthM}}, source: &faces[self]}}
	for _, j := range g.near(face.Segment, thickestM) {
		other := &faces[j]
		local := f.LocalSegment(other.Segment)
		fromM, toM := max(local.A.X, 0), min(local.B.X, lengthM)
		if j == self || toM-fromM < 0.005 || !parallel(f.Along, other.direction()) {
			continue
		}
		first, last := local.YAt(fromM), local.YAt(toM)
		apartM := math.Abs(first+last) / 2
		// The two ends of a short pier face each other too, but are shorter than the distance between them.
		longEnough := func(l *line) bool { return l.smooth && widestM <= usualM || l.Length() >= 0.8*min(apartM, widestM) }
		if apartM <= thickestM && math.Abs(first-last) <= max(0.1, apartM/2) && longEnough(&face) && longEnough(other) {
			found = append(found, neighbour{Segment: local, source: other})
		}
	}
	slices.SortStableFunc(found, func(a, b neighbour) int { return cmp.Compare(a.A.X, b.A.X) })
	return found
}

// stationsOf lists the distances along a face at which its cross-section changes.
func stationsOf(beside []neighbour, lengthM float64) []float64 {
	const apartM = 0.01
	stations := []float64{0, lengthM}
	for _, n := range beside {
		for _, atM := range []float64{n.A.X, n.B.X} {
			if atM > apartM && atM < lengthM-apartM {
				stations = append(stations, atM)
			}
		}
	}
	slices.Sort(stations)
	return slices.CompactFunc(stations, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 })
}

// advance moves a cross-section forwards, and sorts its lines from right to left.
func advance(cut, ahead []neighbour, alongM float64) (moved, stillAhead []neighbour) {
	for len(ahead) > 0 && ahead[0].A.X <= alongM {
		cut, ahead = append(cut, ahead[0]), ahead[1:]
	}
	cut = slices.DeleteFunc(cut, func(n neighbour) bool { return n.B.X < alongM })
	for i := range cut {
		cut[i].offsetM = cut[i].YAt(alongM)
	}
	slices.SortFunc(cut, func(a, b neighbour) int { return cmp.Compare(a.offsetM, b.offsetM) })
	return cut, ahead
}

func widthM(cut []neighbour) float64 { return cut[len(cut)-1].offsetM - cut[0].offsetM }

// isPattern reports that a line is one of many, evenly spaced and alike: stair treads, tiles or hatching.
func isPattern(cut []neighbour, own int) bool {
	const fewest, widestStepM, narrowestM = 5, 0.36, 0.85
	for _, next := range []int{own - 1, own + 1} {
		if len(cut) < fewest || next < 0 || next == len(cut) {
			continue
		}
		stepM := math.Abs(cut[next].offsetM - cut[own].offsetM)
		even := func(i int) bool { return math.Abs(widthM(cut[i:i+2])-stepM) < 0.1*stepM }
		first, last := own, own
		for first > 0 && even(first-1) {
			first--
		}
		for last < len(cut)-1 && even(last) {
			last++
		}
		if run := cut[first : last+1]; len(run) >= fewest && stepM < widestStepM && widthM(run) > narrowestM {
			return true
		}
	}
	return false
}

// wallAround splits a cross-section at its widest spaces until the part that holds cut[own] is one wall.
func wallAround(cut []neighbour, own int, widestM float64) []neighbour {
	const ductM, leafM, finishesM = 0.3, 0.06, 0.25
	for len(cut) > 1 {
		at := 1
		for i := 2; i < len(cut); i++ {
			if widthM(cut[i-1:i+1]) > widthM(cut[at-1:at+1]) {
				at = i
			}
		}
		spaceM := widthM(cut[at-1 : at+1])
		twoWalls := spaceM > ductM && widthM(cut[:at]) > leafM && widthM(cut[at:]) > leafM
		// Among furniture, a wall with a line well off it has a counter or a sill beside it.
		counter := cut[own].source.guessed && spaceM > ductM && max(widthM(cut[:at]), widthM(cut[at:])) > leafM
		if spaceM <= widestM && !counter && widthM(cut) <= widestM+finishesM && !twoWalls {
			break
		}
		if own < at {
			cut = cut[:at]
		} else {
			cut, own = cut[at:], own-at
		}
	}
	return cut
}

func centreLine(face line, wall []neighbour, fromM, toM float64) line {
	f, right, left := face.frame(), wall[0], wall[len(wall)-1]
	middle := func(alongM float64) geom.Point {
		return f.Point(alongM, (right.YAt(alongM)+left.YAt(alongM))/2)
	}
	centre := face
	centre.Segment, centre.thicknessM = geom.Segment{A: middle(fromM), B: middle(toM)}, max(widthM(wall), face.thicknessM)
	if centre.thicknessM < thinnestM {
		centre.thicknessM = 0
	}
	// Every face must give the same answer, so the first material that is named wins.
	centre.material = ""
	for _, n := range wall {
		centre.material = max(centre.material, n.source.material)
		centre.smooth, centre.guessed = centre.smooth && n.source.smooth, centre.guessed && n.source.guessed
	}
	return centre
}

// centreLines turns the strokes of walls into one line for each, and reports whether most have two faces.
func (e *effort) centreLines(drawn []line) (lines []line, twoFaced bool) {
	const bridgedM, mostAlone, slenderThick = 0.45, 0.3, 4
	faces := e.dropFurniture(e.dropHatching(e.weld(dropShort(drawn, 0.002), touchM, sameStroke)))
	centres, single := e.mergeFaces(faces, usualM)
	thick, alone := e.mergeFaces(single, thickestM)
	// Where walls are single lines, some pair up across a passage, but never most of them.
	twoFaced = totalLengthM(centres) > totalLengthM(single) || totalLengthM(alone) < mostAlone*totalLengthM(faces)
	if twoFaced {
		thick = e.weld(dropShort(thick, 0.005), touchM, sameWall)
		thick = slices.DeleteFunc(thick, func(l line) bool { return l.guessed && l.Length() < slenderThick*l.thicknessM }) // a table
		centres, single = append(centres, thick...), alone
		single = e.dropCaps(single, centres)
	} else {
		// Where walls are single lines, a line half a metre off is a counter or a cupboard, not a second face.
		centres, single = e.mergeFaces(faces, amongSingleM)
	}
	lines = e.weld(dropShort(append(centres, single...), 0.005), bridgedM, sameWall)
	return e.dropCovered(lines), twoFaced
}

// dropCaps removes what is short and single among walls with two faces: a jamb, or a face's run past a corner.
// Beside a thick wall those are longer.
func (e *effort) dropCaps(single, centres []line) []line {
	const longestCapM, perThickness = 0.7, 1.5
	g := e.newGrid(centres)
	return slices.DeleteFunc(single, func(l line) bool {
		return l.Length() < longestCapM || l.Length() < perThickness*thickestM && slices.ContainsFunc(g.around(l.At(0.5), thickestM), func(j int) bool {
			return max(l.Length(), centres[j].Distance(l.At(0.5))) < perThickness*centres[j].thicknessM
		})
	})
}
