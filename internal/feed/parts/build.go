package parts

// build retraces the choices that give a stage its least cost at a level.
func (st *stage) build(levelDBm float64) *Branch {
	b := &Branch{Node: st.node, LengthM: st.lengthM}
	b.Cable = cheapestOf(st.cables(), func(i int) float64 {
		lossDB, price := st.run(st.Cables[i])
		return st.padded.at(levelDBm-lossDB) + price
	})
	lossDB, _ := st.run(b.Cable)
	levelDBm -= lossDB
	if st.node.Antenna >= 0 {
		window := st.Windows[st.node.Antenna]
		b.Pads = cheapestOf(st.leafPads, func(i int) float64 {
			pad := st.leafPads[i]
			return flat(window.LowDBm+pad.LeastDB, window.HighDBm+pad.MostDB, pad.cents).at(levelDBm)
		}).Parts
		return b
	}
	pad := cheapestOf(st.trunkPads, func(i int) float64 { return st.end.at(levelDBm-st.trunkPads[i].LeastDB) + st.trunkPads[i].cents })
	b.Pads = pad.Parts
	st.divide(b, levelDBm-pad.LeastDB)
	return b
}

func (st *stage) divide(b *Branch, levelDBm float64) {
	type choice struct {
		divider
		fed split
	}
	var choices []choice
	for _, fed := range st.splits {
		for _, d := range st.dividers[len(fed)] {
			choices = append(choices, choice{d, fed})
		}
	}
	best := cheapestOf(choices, func(i int) float64 {
		cost := cents(choices[i].part.Price)
		for n, next := range choices[i].fed {
			cost += next.curve.at(levelDBm - choices[i].ports[n].LossDB)
		}
		return cost
	})
	b.Part = best.part
	for n, next := range best.fed {
		branch := next.build(levelDBm - best.ports[n].LossDB)
		branch.Port = best.ports[n]
		b.Next = append(b.Next, branch)
	}
}

// cheapestOf returns the first of the options that cost least.
func cheapestOf[T any](options []T, cost func(i int) float64) T {
	best, least := 0, never
	for i := range options {
		if c := cost(i); c < least {
			best, least = i, c
		}
	}
	return options[best]
}
