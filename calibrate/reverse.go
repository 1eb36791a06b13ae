package calibrate

import (
	"github.com/wallfit/wallfit/calibrate/internal/tripod"
)

// reverseLinks returns, for each row that was read where a transmitter stands, a row of the same path the other way
// round, if there is one. Fixed nodes that hear each other give such pairs.
func (v *survey) reverseLinks() map[int]int {
	if !v.placed() {
		return nil
	}
	tripods, finder := tripod.Of(v.site), tripod.NewFinder(v.site)
	links, rowOf := map[int][2]int{}, map[[2]int]int{}
	for i := range v.rows {
		r := &v.rows[i]
		if tx, stands := finder.At(r.floor, r.at); stands && tripods[tx] != tripods[r.tx] {
			links[i] = [2]int{tripods[r.tx], tripods[tx]}
			rowOf[links[i]] = i
		}
	}
	reverse := map[int]int{}
	for i, link := range links {
		if j, read := rowOf[[2]int{link[1], link[0]}]; read {
			reverse[i] = j
		}
	}
	return reverse
}

// allBut returns the rows to fit when some are held out. A path loses the same both ways, so the reverse of a
// held-out one goes too.
func (f *fitter) allBut(heldOut func(i int) bool) []int {
	return f.those(func(i int) bool {
		j, paired := f.reverse[i]
		return !heldOut(i) && (!paired || !heldOut(j))
	})
}
