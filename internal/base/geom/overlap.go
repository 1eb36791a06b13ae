package geom

import (
	"cmp"
	"math"
	"slices"
)

// overlapM is how close two walls must run to be one wall drawn twice: coordinates rounded to a centimetre
// still coincide, while the two leaves of a cavity wall do not.
const overlapM = 0.011

// Piece is what remains of a segment once the stretches that others cover are cut away.
type Piece struct {
	Segment
	Source int // index of the segment that it came from
}

// CutOverlaps returns the segments with every stretch drawn once. The shorter segment keeps a shared stretch,
// as a door drawn over its wall should; between equals, the first does. It reports each overlap to found.
func CutOverlaps(segments []Segment, found func(kept, cut int)) []Piece {
	index := NewIndex(segments)
	pieces := make([]Piece, 0, len(segments))
	var candidates []int
	for i, s := range segments {
		lengthM := s.Length()
		unit := s.B.Sub(s.A).Scale(1 / lengthM)
		onLine := func(p Point) bool { return math.Abs(unit.Cross(p.Sub(s.A))) <= overlapM }
		candidates = index.collect(candidates[:0], s, overlapM, func(o Segment) bool { return onLine(o.A) && onLine(o.B) })
		var covers []stretch
		for _, j := range candidates {
			longerByM := segments[j].Length() - lengthM
			if longerByM > ToleranceM || longerByM >= -ToleranceM && j >= i {
				continue
			}
			cover := stretchAlong(s.A, unit, segments[j])
			if min(cover.toM, lengthM)-max(cover.fromM, 0) > overlapM {
				covers = append(covers, cover)
				found(j, i)
			}
		}
		pieces = appendUncovered(pieces, Piece{s, i}, covers)
	}
	return pieces
}

// stretch is a segment laid along another, with its ends' distances from the other's start.
type stretch struct {
	from, to   Point
	fromM, toM float64
}

func stretchAlong(start, unit Point, s Segment) stretch {
	aM, bM := s.A.Sub(start).Dot(unit), s.B.Sub(start).Dot(unit)
	if bM < aM {
		return stretch{s.B, s.A, bM, aM}
	}
	return stretch{s.A, s.B, aM, bM}
}

// appendUncovered ends each piece on the covering segment's own end, so that no gap opens between them.
func appendUncovered(pieces []Piece, whole Piece, covers []stretch) []Piece {
	if len(covers) == 0 {
		return append(pieces, whole)
	}
	slices.SortFunc(covers, func(a, b stretch) int { return cmp.Compare(a.fromM, b.fromM) })
	covers = append(covers, stretch{from: whole.B, fromM: whole.Length()})
	reached, reachedM := whole.A, 0.0
	for _, cover := range covers {
		if cover.fromM-reachedM > ToleranceM {
			pieces = append(pieces, Piece{Segment{reached, cover.from}, whole.Source})
		}
		if cover.toM > reachedM {
			reached, reachedM = cover.to, cover.toM
		}
	}
	return pieces
}
