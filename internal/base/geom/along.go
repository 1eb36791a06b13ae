package geom

// Along appends to dst, in rising order, the index of each segment within radiusM of any point of path.
func (x *Index) Along(dst []int, path Segment, radiusM float64) []int {
	return x.collect(dst, path, radiusM, func(s Segment) bool { return path.within(s, radiusM) })
}

func (s Segment) within(other Segment, radiusM float64) bool {
	parts := func(line, ends Segment) bool {
		along := line.B.Sub(line.A)
		return along.Cross(ends.A.Sub(line.A))*along.Cross(ends.B.Sub(line.A)) < 0
	}
	return parts(s, other) && parts(other, s) || s.Distance(other.A) <= radiusM || s.Distance(other.B) <= radiusM ||
		other.Distance(s.A) <= radiusM || other.Distance(s.B) <= radiusM
}
