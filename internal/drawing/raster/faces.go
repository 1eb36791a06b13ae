package raster

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	shortestFaceM = 0.12
	smallestMarkM = 0.4 // ink that stands alone and is no larger is a letter, a dash or a speck
)

// faces returns the straight stretches of the ink's edge. The ink of each is on the side that axis.across points to.
// It stops early, with more than mostFaces, on a picture that is all edges.
func (s *sheet) faces() (faces []geom.Segment) {
	followed := make([]bool, len(s.inked.pix)) // the pixel's upper edge
	var edge []geom.Point
	for y := 1; y < s.inked.height && len(faces) <= mostFaces && s.ctx.Err() == nil; y++ {
		above, row := s.inked.row(y-1), s.inked.row(y)
		for x, v := range row {
			if v < inkedFrom || above[x] >= inkedFrom || followed[y*s.inked.width+x] {
				continue
			}
			if edge = s.followEdge(edge[:0], x, y, followed); !s.isMark(edge) {
				far := farthest(edge, geom.Segment{A: edge[0], B: edge[0]})
				edge = append(edge, edge[0])
				faces = s.straighten(s.straighten(faces, edge[:far+1]), edge[far:])
			}
		}
	}
	return faces
}

// followEdge walks once round the edge that passes over a pixel, and appends a point for each pixel's side.
func (s *sheet) followEdge(edge []geom.Point, startX, startY int, followed []bool) []geom.Point {
	pix, width := s.inked.pix, s.inked.width
	x, y, dx, dy := startX, startY, 1, 0
	for {
		i, outX, outY := y*width+x, dy, -dx
		if dx == 1 {
			followed[i] = true
		}
		in, out := float64(pix[i]), float64(pix[i+outY*width+outX])
		share := (in - inkedFrom + 0.5) / (in - out)
		edge = append(edge, geom.Point{
			X: (float64(x-marginPixels) + 0.5 + share*float64(outX)) * s.pixelM,
			Y: (float64(y-marginPixels) + 0.5 + share*float64(outY)) * s.pixelM,
		})
		switch ahead := i + dy*width + dx; {
		case pix[ahead+outY*width+outX] >= inkedFrom:
			x, y, dx, dy = x+dx+outX, y+dy+outY, outX, outY
		case pix[ahead] >= inkedFrom:
			x, y = x+dx, y+dy
		default:
			dx, dy = -outX, -outY
		}
		if x == startX && y == startY && dx == 1 {
			return edge
		}
	}
}

// isMark reports whether an edge runs round something too small to be part of a wall.
func (s *sheet) isMark(edge []geom.Point) bool {
	box, twiceAreaM2, last := geom.EmptyBox(), 0.0, edge[len(edge)-1]
	for _, p := range edge {
		box, twiceAreaM2, last = box.Extend(p), twiceAreaM2+last.Cross(p), p
	}
	acrossM := max(box.Size().X, box.Size().Y)
	if isHole := twiceAreaM2 < 0; isHole {
		return acrossM < s.atLeast(shortestFaceM, 3)
	}
	return acrossM < s.atLeast(smallestMarkM, 11)
}

func farthest(points []geom.Point, chord geom.Segment) (index int) {
	along, most := chord.B.Sub(chord.A), -1.0
	inverse := 1 / max(along.Dot(along), math.SmallestNonzeroFloat32)
	for i, p := range points {
		p = p.Sub(chord.A)
		p = p.Sub(along.Scale(max(0, min(1, p.Dot(along)*inverse))))
		if squared := p.Dot(p); squared > most {
			index, most = i, squared
		}
	}
	return index
}

// straighten appends the straight stretches of a run of points (Douglas and Peucker, 1973).
func (s *sheet) straighten(faces []geom.Segment, points []geom.Point) []geom.Segment {
	const longestRun = 8192 // halving longer ones first bounds the time on a scribble
	shortestM := s.atLeast(shortestFaceM, 3)
	if float64(len(points))*s.pixelM < shortestM {
		return faces
	}
	chord, split := geom.Segment{A: points[0], B: points[len(points)-1]}, len(points)/2
	if len(points) <= longestRun {
		split = farthest(points, chord)
	}
	if len(points) > longestRun || chord.Distance(points[split]) > 0.6*s.grainM+0.3*s.pixelM {
		return s.straighten(s.straighten(faces, points[:split+1]), points[split:])
	}
	if chord.Length() < shortestM {
		return faces
	}
	var fit lineFit
	rounded := min(2, len(points)/4) // corners
	for _, p := range points[rounded : len(points)-rounded] {
		fit.add(p, 1)
	}
	return append(faces, fit.through(chord))
}
