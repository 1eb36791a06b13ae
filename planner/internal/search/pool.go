package search

import (
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// pool is the positions whose footprints are known. Trying one again costs a hundredth of working out a new one.
type pool struct {
	all     []*placed
	known   map[Antenna]bool
	cells   map[cell][]*placed // each with the largest footprints first
	credits map[*placed]int    // how often annealing has chosen each
	cellM   float64
	originM geom.Point
}

type cell struct{ floor, x, y int32 }

func (p *pool) cellOf(floor int, at geom.Point) cell {
	at = at.Sub(p.originM)
	return cell{int32(floor), int32(math.Floor(at.X / p.cellM)), int32(math.Floor(at.Y / p.cellM))}
}

func (p *pool) add(candidates []*placed) {
	for _, c := range candidates {
		if len(p.all) == 0 {
			p.originM, p.known, p.cells = c.At, map[Antenna]bool{}, map[cell][]*placed{}
		}
		if !p.known[c.Antenna] {
			key := p.cellOf(c.Floor, c.At)
			at, _ := slices.BinarySearchFunc(p.cells[key], c, func(a, b *placed) int { return b.bits - a.bits })
			p.known[c.Antenna], p.all, p.cells[key] = true, append(p.all, c), slices.Insert(p.cells[key], at, c)
		}
	}
}

func (p *pool) credit(chosen []*placed) {
	if p.credits == nil {
		p.credits = map[*placed]int{}
	}
	for _, c := range chosen {
		p.credits[c]++
	}
}

// favourites returns the positions that were chosen most.
func (p *pool) favourites(count int) []Antenna {
	ranked := slices.DeleteFunc(slices.Clone(p.all), func(c *placed) bool { return p.credits[c] == 0 })
	slices.SortStableFunc(ranked, func(a, b *placed) int { return p.credits[b] - p.credits[a] })
	return antennasOf(ranked[:min(count, len(ranked))])
}

// scrambled moves each antenna of a design to a position drawn at random, unless another stands there.
func (p *pool) scrambled(c *cover, random *rand.Rand) []*placed {
	for i := 0; i < len(c.design) && len(p.all) > 0; i++ {
		if drawn := p.all[random.IntN(len(p.all))]; !c.holds(drawn.Antenna, i) {
			c.replace(i, drawn)
		}
	}
	return c.design
}

// best returns the positions that would add most to a design, each on its own.
func (p *pool) best(c *cover, count int) (antennas []Antenna) {
	var queue offers
	for _, candidate := range p.all {
		queue = append(queue, offer{candidate, c.gain(candidate)})
	}
	sort.Stable(queue)
	for _, o := range queue[:min(count, len(queue))] {
		antennas = append(antennas, o.Antenna)
	}
	return antennas
}

// grow adds the most useful positions one at a time, while more says so. A gain never rises as others are added,
// so only the top of the heap is worked out again (Minoux, 1978).
func (p *pool) grow(c *cover, more func(gain int) bool) {
	var queue offers
	for _, candidate := range p.all {
		queue = append(queue, offer{candidate, c.gain(candidate)})
	}
	heap.Init(&queue)
	for len(queue) > 0 && len(c.design) < MaxAntennas {
		if gain := c.gain(queue[0].placed); gain < queue[0].gain {
			queue[0].gain = gain
			heap.Fix(&queue, 0)
			continue
		}
		if c.holds(queue[0].Antenna, noAntenna) {
			heap.Pop(&queue)
			continue
		}
		if !more(queue[0].gain) {
			return
		}
		c.add(heap.Pop(&queue).(offer).placed)
	}
}

type offer struct {
	*placed
	gain int
}

type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(i, j int) bool { return o[i].gain > o[j].gain }
func (o offers) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }
func (o *offers) Push(x any)        { *o = append(*o, x.(offer)) }

func (o *offers) Pop() any {
	last := (*o)[len(*o)-1]
	*o = (*o)[:len(*o)-1]
	return last
}
