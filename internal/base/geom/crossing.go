package geom

import "slices"

// ToleranceM is how near a point must be to a line to count as on it. It absorbs rounding, so that a
// building gives the same crossings however it is turned.
const ToleranceM = 1e-6

// Crossed appends to dst the index of each wall that the path crosses, in rising order. It tests every
// wall, and is the rule that every faster method must equal:
//
//   - A path that ends on a wall, or runs along it, does not cross it.
//   - A path that passes exactly through wall ends slips by on the side that has fewer of them. So the joint
//     of two segments of one wall is crossed once, and a grazed corner or door frame is not crossed.
//   - The answer is the same in both directions.
func Crossed(dst []int, path Segment, walls []Segment) []int {
	ray := newRay(path, dst)
	for i := range walls {
		ray.test(i, &walls[i])
	}
	return ray.finish()
}

// ray gathers the walls that one path crosses.
type ray struct {
	from, to, along Point
	slack           float64 // ToleranceM, in the unit of a cross product with along
	first           int
	crossed         []int
	left, right     []int // walls with one end on the path, by the side that their other end is on
}

func newRay(path Segment, dst []int) ray {
	if path.B.X < path.A.X || path.B.X == path.A.X && path.B.Y < path.A.Y {
		path.A, path.B = path.B, path.A
	}
	along := path.B.Sub(path.A)
	return ray{from: path.A, to: path.B, along: along, slack: ToleranceM * along.Length(), first: len(dst), crossed: dst}
}

func (r *ray) test(index int, wall *Segment) {
	sideA, sideB := r.along.Cross(wall.A.Sub(r.from)), r.along.Cross(wall.B.Sub(r.from))
	if sideA > r.slack && sideB > r.slack || sideA < -r.slack && sideB < -r.slack {
		return
	}
	edge := wall.B.Sub(wall.A)
	sideFrom, sideTo := edge.Cross(r.from.Sub(wall.A)), edge.Cross(r.to.Sub(wall.A))
	if sideFrom*sideTo >= 0 || min(sideFrom*sideFrom, sideTo*sideTo) <= ToleranceM*ToleranceM*edge.Dot(edge) {
		return
	}
	reachesLeft, reachesRight := max(sideA, sideB) > r.slack, min(sideA, sideB) < -r.slack
	switch {
	case reachesLeft && reachesRight:
		r.crossed = append(r.crossed, index)
	case reachesLeft:
		r.left = append(r.left, index)
	case reachesRight:
		r.right = append(r.right, index)
	}
}

func (r *ray) finish() []int {
	touched := r.left
	if len(r.right) < len(r.left) {
		touched = r.right
	}
	r.crossed = append(r.crossed, touched...)
	slices.Sort(r.crossed[r.first:])
	return r.crossed
}
