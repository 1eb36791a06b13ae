package feed

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/parts"
)

// candidate is a network with all its parts, before its source and its variable attenuators are set.
type candidate struct {
	solution
	trunk *parts.Branch
	cost  float64 // without the antennas

	// By load:
	ends     []*parts.Branch
	gainsDB  [][]float64 // by band first: from the source to the EIRP, with a variable attenuator at its least
	rangesDB []float64   // how much more that attenuator can take off
}

// candidateOf returns the cheapest network under a level of the source, or nil if there is none.
func (d *designer) candidateOf(s solution, limitDBm float64) *candidate {
	trunk := s.Cheapest(limitDBm)
	if trunk == nil {
		return nil
	}
	c := &candidate{solution: s, trunk: trunk}
	c.aimsDBm = slices.Clone(s.aimsDBm)
	d.measure(c)
	return c
}

// measure works out a candidate's cost and losses from its parts.
func (d *designer) measure(c *candidate) {
	c.cost, c.ends, c.rangesDB, c.gainsDB = 0, make([]*parts.Branch, len(d.Loads)), make([]float64, len(d.Loads)), nil
	for range d.bands {
		c.gainsDB = append(c.gainsDB, slices.Clone(d.gainsDBi))
	}
	connector := d.Catalogue.Connector()
	var follow func(b *parts.Branch, lossesDB []float64)
	follow = func(b *parts.Branch, lossesDB []float64) {
		pads := parts.InRow(b.Pads...)
		c.cost += b.Cable.Price*b.LengthM + 2*connector.Price + pads.Price() + b.Part.Price
		lossesDB = slices.Clone(lossesDB)
		for i, band := range d.bands {
			lossesDB[i] += b.Port.LossDB + band.runLossDB(b.Cable.Name, b.LengthM) + pads.LeastDB
		}
		for _, next := range b.Next {
			follow(next, lossesDB)
		}
		if a := b.Node.Antenna; a >= 0 {
			c.ends[a], c.rangesDB[a] = b, pads.MostDB-pads.LeastDB
			for i, lossDB := range lossesDB {
				c.gainsDB[i][a] -= lossDB
			}
		}
	}
	follow(c.trunk, make([]float64, len(d.bands)))
}

// setting is how a candidate is commissioned.
type setting struct {
	sourceDBm []float64   // by band
	extrasDB  []float64   // by load: its variable attenuator, above its least
	eirpsDBm  [][]float64 // by band, then load
}

// tune raises the source in each band until every antenna has what is wanted, one reaches its ceiling, or the source
// reaches its limit. The variable attenuators are set in the lead band, and take as much off the others.
func (d *designer) tune(c *candidate, limitsDBm []float64) setting {
	set := setting{make([]float64, len(d.bands)), make([]float64, len(d.Loads)), make([][]float64, len(d.bands))}
	sourceDBm := func(b int, wantedDBm, leastDB, mostDB []float64) float64 {
		enoughDBm, mostDBm := math.Inf(-1), limitsDBm[b]
		for a, load := range d.Loads {
			enoughDBm = max(enoughDBm, wantedDBm[a]-c.gainsDB[b][a]+leastDB[a])
			mostDBm = min(mostDBm, load.CeilingsDBm[b]-c.gainsDB[b][a]+mostDB[a])
		}
		return min(enoughDBm, mostDBm)
	}
	set.sourceDBm[c.lead] = sourceDBm(c.lead, c.aimsDBm, set.extrasDB, c.rangesDB)
	for a := range d.Loads {
		set.extrasDB[a] = max(0, min(set.sourceDBm[c.lead]+c.gainsDB[c.lead][a]-c.aimsDBm[a], c.rangesDB[a]))
	}
	for b := range d.bands {
		if b != c.lead {
			set.sourceDBm[b] = sourceDBm(b, d.wantedDBm[b], set.extrasDB, set.extrasDB)
		}
		for a := range d.Loads {
			set.eirpsDBm[b] = append(set.eirpsDBm[b], set.sourceDBm[b]+c.gainsDB[b][a]-set.extrasDB[a])
		}
	}
	return set
}

// fixPads swaps variable attenuators for cheaper fixed ones while the target holds, starting with those that give
// up least. The windows treat all antennas alike, but some floors have more in hand than others.
func (d *designer) fixPads(ctx context.Context, c *candidate, limitsDBm []float64) {
	const mostTried = 60
	type swap struct {
		load    int
		pads    []catalogue.Part
		eirpDBm float64
		lostDB  float64
	}
	var swaps []swap
	set := d.tune(c, limitsDBm)
	for a, end := range c.ends {
		now := parts.InRow(end.Pads...)
		bareDBm := set.sourceDBm[c.lead] + c.gainsDB[c.lead][a] + now.LeastDB
		best := swap{lostDB: math.Inf(1)}
		for _, pad := range parts.AntennaPaddings(d.Catalogue) {
			eirpDBm := bareDBm - pad.LeastDB
			lostDB := math.Abs(set.eirpsDBm[c.lead][a] - eirpDBm)
			if pad.MostDB == pad.LeastDB && pad.Price() < now.Price() && eirpDBm <= d.Loads[a].CeilingsDBm[c.lead] && lostDB < best.lostDB {
				best = swap{a, pad.Parts, eirpDBm, lostDB}
			}
		}
		if c.rangesDB[a] > 0 && !math.IsInf(best.lostDB, 1) {
			swaps = append(swaps, best)
		}
	}
	slices.SortStableFunc(swaps, func(a, b swap) int { return cmp.Compare(a.lostDB, b.lostDB) })
	for _, s := range swaps[:min(len(swaps), mostTried)] {
		end := c.ends[s.load]
		pads, aimDBm := end.Pads, c.aimsDBm[s.load]
		end.Pads, c.aimsDBm[s.load] = s.pads, s.eirpDBm
		if d.measure(c); ctx.Err() != nil || !d.holds(c, limitsDBm) {
			end.Pads, c.aimsDBm[s.load] = pads, aimDBm
			d.measure(c)
		}
	}
}
