package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	// roomyM from every wall leaves space to move an antenna, and is more than half of any wall or column.
	roomyM = 0.75
	// TightM is the least clearance in which a person can stand.
	TightM = 0.25

	centimetre = 0.01
)

// standingPlace returns the place in a cell, to a centimetre, that best combines being near its middle with being
// clear of the walls, and that clearance, up to roomyM.
func (f *Floor) standingPlace(cell part, along geom.Point) (at geom.Point, clearM float64) {
	middle, sideM := cell.shape.centroid(), math.Sqrt(cell.shape.areaM2())
	costOf := func(p geom.Point) (cost, clearM float64) {
		if cell.shape.distanceM(p) > 0 {
			return math.Inf(1), 0
		}
		clearM = f.clearanceM(p, cell.window)
		// Full clearance is worth half the cell's side, and standing room is worth any distance.
		const cramped = 1e4
		cost = p.Distance(middle) + sideM/2*(1-clearM/roomyM) + cramped*max(TightM-clearM, 0)
		if f.boxedIn(p, along) {
			cost += sideM / 3
		}
		return cost, clearM
	}
	at = toCentimetre(middle)
	best, clearM := costOf(at)
	if best < centimetre {
		return at, clearM
	}
	for _, p := range candidates(cell.shape, middle, along) {
		if p.Distance(middle) >= best {
			break
		}
		if cost, roomM := costOf(p); cost < best-tie {
			at, best, clearM = p, cost, roomM
		}
	}
	return at, clearM
}

// candidates are a lattice over the cell and the middle of each piece, nearest to its middle first.
func candidates(cell shape, middle, along geom.Point) (places []geom.Point) {
	const across, finestM = 80, 0.1
	box, centre := cell.boxAlong(along), inFrame(middle, along)
	stepX, stepY := max(box.Size().X/across, finestM), max(box.Size().Y/across, finestM)
	for i := math.Ceil((box.Min.X - centre.X) / stepX); centre.X+i*stepX < box.Max.X; i++ {
		for j := math.Ceil((box.Min.Y - centre.Y) / stepY); centre.Y+j*stepY < box.Max.Y; j++ {
			places = append(places, toCentimetre(fromFrame(geom.Point{X: centre.X + i*stepX, Y: centre.Y + j*stepY}, along)))
		}
	}
	for _, p := range cell {
		places = append(places, toCentimetre(shape{p}.centroid()))
	}
	rank := func(p geom.Point) float64 { return math.Round(p.Sub(middle).Dot(p.Sub(middle)) / tie) }
	slices.SortFunc(places, func(a, b geom.Point) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	})
	return places
}

// boxedIn reports whether the space round a place is narrow every way, as a shaft, a duct or a cupboard is.
func (f *Floor) boxedIn(p, along geom.Point) bool {
	const narrowM, ways = 3.2, 4
	freeM := func(step geom.Point) float64 {
		ray, share := geom.Segment{A: p, B: p.Add(step.Scale(narrowM))}, 1.0
		for _, wall := range f.index.Crossed(nil, ray) {
			share = min(share, ray.ShareAt(f.obstacles[wall]))
		}
		return share * narrowM
	}
	for i := range ways {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.25) / ways)
		if step := fromFrame(geom.Point{X: cos, Y: sin}, along); freeM(step)+freeM(step.Scale(-1)) >= narrowM {
			return false
		}
	}
	return true
}

func toCentimetre(p geom.Point) geom.Point {
	return geom.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100}
}

// clearanceM counts the cell's own edges too, so that a reading taken a step away is still in it.
func (f *Floor) clearanceM(p geom.Point, window piece) float64 {
	clearM := roomyM
	for _, near := range f.index.Near(nil, p, roomyM) {
		clearM = min(clearM, f.obstacles[near].Distance(p))
	}
	for i := range window {
		clearM = min(clearM, window.edge(i).Distance(p))
	}
	return clearM
}
