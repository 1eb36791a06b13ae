package parts

import (
	"slices"

	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/route"
)

// stage is a branch before its parts are chosen.
type stage struct {
	*solver
	node    *route.Node
	lengthM float64
	splits  []split // the ways to divide at its end; none at an antenna

	// At the start of its cable: the least that it needs if no antenna had a ceiling, and the most that it can get.
	needDBm, highestDBm float64

	solved bool
	end    curve // after any attenuators
	padded curve // before them
	curve  curve // at the start of its cable
}

// split is the branches that one part feeds.
type split []*stage

func (s *solver) stageOf(node *route.Node) *stage {
	if node.Antenna >= 0 {
		return s.newStage(node, s.LengthM(node), nil)
	}
	// Branches may be fed from one place by one part, or by several that are joined by jumpers.
	all := 1<<len(node.Children) - 1
	groups := make([]*stage, all+1) // by the set of branches that each feeds
	for i, child := range node.Children {
		groups[1<<i] = s.stageOf(child)
	}
	for set := 1; set <= all; set++ {
		var splits []split
		for _, subsets := range partitions(set)[1:] {
			var fed split
			for _, subset := range subsets {
				fed = append(fed, groups[subset])
			}
			splits = append(splits, fed)
		}
		if set == all {
			groups[set] = s.newStage(node, s.LengthM(node), splits)
		} else if groups[set] == nil {
			groups[set] = s.newStage(node, s.JumperM, splits)
		}
	}
	return groups[all]
}

// partitions lists the ways to cut a set of bits into subsets. The first leaves it whole.
func partitions(set int) (ways [][]int) {
	if set == 0 {
		return [][]int{nil}
	}
	lowest := set & -set
	for subset := set; subset > 0; subset = (subset - 1) & set {
		if subset&lowest != 0 {
			for _, rest := range partitions(set &^ subset) {
				ways = append(ways, append([]int{subset}, rest...))
			}
		}
	}
	return ways
}

func (s *solver) newStage(node *route.Node, lengthM float64, splits []split) *stage {
	st := &stage{solver: s, node: node, lengthM: lengthM, splits: splits, needDBm: never, highestDBm: -never}
	if node.Antenna >= 0 {
		st.needDBm = s.Windows[node.Antenna].LowDBm
	}
	for _, fed := range splits {
		for _, d := range s.dividers[len(fed)] {
			needDBm := -never
			for i, next := range fed {
				needDBm = max(needDBm, next.needDBm+d.ports[i].LossDB)
			}
			st.needDBm = min(st.needDBm, needDBm)
		}
	}
	st.needDBm += st.leastRunDB()
	return st
}

// allow passes down the most that each branch can get, while its fellows still get what they need.
func (st *stage) allow(highestDBm float64) {
	order := []*stage{st}
	st.highestDBm = highestDBm
	for len(order) > 0 {
		st, order = order[0], order[1:]
		for _, fed := range st.splits {
			for _, d := range st.dividers[len(fed)] {
				order = append(order, fed.allow(st.highestDBm-st.leastRunDB(), d, order)...)
			}
		}
	}
}

// allow returns the branches whose limit it has raised, unless they are already waiting.
func (fed split) allow(inDBm float64, d divider, waiting []*stage) (raised []*stage) {
	for i, next := range fed {
		if inDBm-d.ports[i].LossDB < next.needDBm {
			return nil
		}
	}
	for i, next := range fed {
		if outDBm := inDBm - d.ports[i].LossDB; outDBm > next.highestDBm {
			if next.highestDBm = outDBm; !slices.Contains(waiting, next) {
				raised = append(raised, next)
			}
		}
	}
	return raised
}

func (st *stage) solve() {
	if st.solved {
		return
	}
	st.solved = true
	endDBm := st.highestDBm - st.leastRunDB()
	if a := st.node.Antenna; a >= 0 {
		for _, pad := range st.leafPads {
			st.lower(&st.padded, seen{curve: flat(st.Windows[a].LowDBm+pad.LeastDB, st.Windows[a].HighDBm+pad.MostDB, pad.cents)}, endDBm)
		}
	}
	for _, fed := range st.splits {
		for _, next := range fed {
			next.solve()
		}
		for _, d := range st.dividers[len(fed)] {
			sum := seen{fed[0].curve, d.ports[0].LossDB, cents(d.part.Price)}
			for i := 1; i < len(fed); i++ {
				st.scratch[i%2] = combine(st.scratch[i%2][:0], sum, seen{fed[i].curve, d.ports[i].LossDB, 0}, true, endDBm)
				sum = seen{curve: st.scratch[i%2]}
			}
			st.lower(&st.end, sum, endDBm)
		}
	}
	st.end = st.limited(st.end)
	for _, pad := range st.trunkPads {
		st.lower(&st.padded, seen{st.end, pad.LeastDB, pad.cents}, endDBm)
	}
	st.padded = st.limited(st.padded)
	for _, cable := range st.cables() {
		lossDB, price := st.run(cable)
		st.lower(&st.curve, seen{st.padded, lossDB, price}, st.highestDBm)
	}
}

// lower makes a curve no dearer than another at any level.
func (s *solver) lower(c *curve, other seen, highestDBm float64) {
	if len(other.curve) > 0 && other.curve[0].fromDBm+other.lossDB < highestDBm {
		s.scratch[2] = combine(s.scratch[2][:0], seen{curve: *c}, other, false, highestDBm)
		*c = append((*c)[:0], s.scratch[2]...)
	}
}

func (s *solver) limited(c curve) curve {
	if s.MostSteps == 0 {
		return c
	}
	return c.smoothed(s.MostSteps)
}

func (st *stage) cables() []catalogue.Part {
	if st.lengthM < st.TrunkFromM {
		return st.Cables[:1]
	}
	return st.Cables
}

// run returns the loss and the price of the stage's cable with its two connectors.
func (st *stage) run(cable catalogue.Part) (lossDB, price float64) {
	return cable.LossAtDB(st.FrequencyMHz)*st.lengthM/100 + 2*st.connector.LossAtDB(st.FrequencyMHz), cents(cable.Price*st.lengthM + 2*st.connector.Price)
}

func (st *stage) leastRunDB() float64 {
	leastDB := never
	for _, cable := range st.cables() {
		lossDB, _ := st.run(cable)
		leastDB = min(leastDB, lossDB)
	}
	return leastDB
}
