package walls

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// sketch returns the strokes in metres, with the given role for those on layers of unknown use.
func (f *finder) sketch(ifUnknown role) sketch {
	s := sketch{lines: make([]line, 0, len(f.strokes))}
	for _, stroke := range f.strokes {
		l := line{role: f.roleOf(stroke), layer: stroke.Layer, block: stroke.Block, elevation: stroke.Elevation, smooth: stroke.Style&strokes.Curved != 0,
			dashed: stroke.Style&strokes.Dashed != 0}
		stroke.Segment = geom.Segment{A: stroke.A.Scale(f.plan.UnitM), B: stroke.B.Scale(f.plan.UnitM)}
		if l.role == unknown {
			l.role, l.guessed = ifUnknown, true
		}
		reachM := stroke.Length() * (1 + math.Abs(stroke.Bulge))
		if l.role == note || stroke.Length() < 0.002 || reachM > longestStrokeM || stroke.A.Length() > farthestM {
			continue
		}
		if widthM := stroke.Width * f.plan.UnitM; widthM >= 0.07 && widthM <= thickestM {
			l.thicknessM = widthM
		}
		from := &f.layers[stroke.Layer]
		if from.holdsWalls && f.blockRoles[stroke.Block] != door && stroke.Bulge == 0 && stroke.Length() > widestLeafM {
			l.role = wall
		}
		if l.role == wall {
			l.material, l.guessed = from.material, from.guessed
		}
		if l.Segment = stroke.Segment; math.Abs(stroke.Bulge)*stroke.Length() < 0.002 {
			s.lines = append(s.lines, l)
		} else {
			s.arcs = append(s.arcs, arc{stroke, l})
		}
	}
	return s.mendSwings()
}

// roleOf refines a layer's role by the stroke's own style and block.
func (f *finder) roleOf(s strokes.Stroke) role {
	l, inBlock := &f.layers[s.Layer], f.blockRoles[s.Block]
	switch {
	case l.role == note:
		return note
	case s.Style&strokes.Fill != 0 && l.role != column && 4*l.plain >= l.strokes-l.plain:
		return note // the outlines beside it say the same, and a fill may be a whole room's
	case s.Style&strokes.Dashed != 0 && l.role == wall && (l.plain > 0 || !l.given):
		return other
	case l.role != other && (inBlock == door || inBlock == window) && l.material == "":
		return inBlock
	}
	return l.role
}

func (f *finder) strokesWith(roles ...role) []strokes.Stroke {
	count := 0
	for _, s := range f.strokes {
		if slices.Contains(roles, f.roleOf(s)) {
			count++
		}
	}
	chosen := make([]strokes.Stroke, 0, count) // growing it would take five times the memory
	for _, s := range f.strokes {
		if slices.Contains(roles, f.roleOf(s)) {
			chosen = append(chosen, s)
		}
	}
	return chosen
}

func cropped(drawn []strokes.Stroke, crop *geom.Box) []strokes.Stroke {
	if crop == nil {
		return drawn
	}
	var inside []strokes.Stroke
	for _, s := range drawn {
		ok := crop.Contains(s.A) && crop.Contains(s.B)
		if s.Bulge == 0 {
			s.Segment, ok = crop.Clip(s.Segment)
		}
		if ok {
			inside = append(inside, s)
		}
	}
	return inside
}

func (s sketch) clone() sketch { return sketch{slices.Clone(s.lines), slices.Clone(s.arcs)} }

// where returns the part of a sketch that passes a test, in the same memory.
func (s sketch) where(keep func(line) bool) sketch {
	s.lines = slices.DeleteFunc(s.lines, func(l line) bool { return !keep(l) })
	s.arcs = slices.DeleteFunc(s.arcs, func(a arc) bool { return !keep(a.like) })
	return s
}
