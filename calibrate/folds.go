package calibrate

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/tobit"
	"github.com/wallfit/wallfit/calibrate/internal/tripod"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/kriging"
)

const folds = 5

// What was held out, as Result.HeldOutBy gives it.
const (
	byBlocks = "spatial blocks"
	byRuns   = "runs of consecutive rows"
)

// split cuts a survey into blocks of neighbours, and deals them into folds. Neighbours share their errors, so
// holding out single readings would flatter every model.
type split struct {
	by     string
	foldOf []int
	blocks [][]int
}

func (v *survey) split() split {
	if v.placed() {
		if s := v.splitIntoBlocks(); s.isEven(v) {
			return s
		}
	}
	const runs = 4 * folds
	s := split{by: byRuns, foldOf: make([]int, len(v.rows)), blocks: make([][]int, min(runs, len(v.rows)))}
	for i := range v.rows {
		run := i * len(s.blocks) / len(v.rows)
		s.foldOf[i] = run % folds
		s.blocks[run] = append(s.blocks[run], i)
	}
	return s
}

// splitIntoBlocks makes about 25 squares, dealt so that no two of one fold touch.
func (v *survey) splitIntoBlocks() split {
	left, widthM := v.extent(func(r *row) float64 { return r.at.X })
	bottom, depthM := v.extent(func(r *row) float64 { return r.at.Y })
	blockM := max(math.Sqrt(widthM*depthM), max(widthM, depthM)/5, 0.01) / 5
	s, blocks := split{by: byBlocks, foldOf: make([]int, len(v.rows))}, map[[3]int]int{}
	for i, r := range v.rows {
		key := [3]int{int(math.Floor((r.at.X - left) / blockM)), int(math.Floor((r.at.Y - bottom) / blockM)), r.floor}
		if _, seen := blocks[key]; !seen {
			blocks[key] = len(s.blocks)
			s.blocks = append(s.blocks, nil)
		}
		s.blocks[blocks[key]] = append(s.blocks[blocks[key]], i)
		s.foldOf[i] = ((key[0]+2*key[1]+key[2])%folds + folds) % folds
	}
	return s
}

// extent spans the readings along one axis, but for strays so far off that they would leave all others in one block.
func (v *survey) extent(coordinate func(*row) float64) (low, lengthM float64) {
	values := make([]float64, len(v.rows))
	for i := range v.rows {
		values[i] = coordinate(&v.rows[i])
	}
	slices.Sort(values)
	lower, upper := values[len(values)/20], values[len(values)-1-len(values)/20]
	values = slices.DeleteFunc(values, func(value float64) bool { return value < 2*lower-upper || value > 2*upper-lower })
	return values[0], values[len(values)-1] - values[0]
}

// isEven reports whether any fold can go and leave enough to learn from.
func (s split) isEven(v *survey) bool {
	var counts [folds]int
	heard := v.heard()
	for _, i := range heard {
		counts[s.foldOf[i]]++
	}
	return slices.Max(counts[:])*10 <= len(heard)*7
}

// groups gathers the rows of each transmitter position on each floor. It is nil for a table of paths.
func (v *survey) groups() (groups []tobit.Group) {
	if !v.placed() {
		return nil
	}
	members, tripods := map[int][]int{}, tripod.Of(v.site)
	for i, r := range v.rows {
		key := tripods[r.tx]*len(v.site.Floors) + r.floor
		members[key] = append(members[key], i)
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		// Multiples of the golden ratio scatter the walk's order evenly.
		const golden = 0x9e3779b97f4a7c15
		group := tobit.Group{Rows: members[key]}
		slices.SortFunc(group.Rows, func(a, b int) int { return cmp.Compare(uint64(a)*golden, uint64(b)*golden) })
		for _, i := range group.Rows {
			r := &v.rows[i]
			group.Points = append(group.Points, kriging.NewPoint(geom.Point(r.at).Sub(geom.Point(v.site.Transmitters[r.tx].Point()))))
		}
		groups = append(groups, group)
	}
	return groups
}
