package search

import (
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
)

// climb adds to the pool the best places that can be found near the best of each of its cells.
//
// The places that serve most are narrow: in line with a corridor or a row of doors. Annealing would find them only
// beside the design that it holds, and so would favour that design over better ones that it has not polished.
func (j *joint) climb(b *board) {
	const startsPerCell = 2
	if j.style.climbMoves == 0 {
		return
	}
	var starts []*placed
	for _, p := range b.pool.all {
		key := b.pool.cellOf(p.Floor, p.At)
		if cell := b.pool.cells[key]; slices.Contains(cell[:min(startsPerCell, len(cell))], p) && !b.isCopy(p.Antenna) {
			starts = append(starts, p)
		}
	}
	seed, found := j.random.Uint64(), make([][]*placed, len(starts))
	parallel.For(len(starts), func(i int) {
		best, random := starts[i], rand.New(rand.NewPCG(seed, uint64(i)))
		for move := 0; move < j.style.climbMoves && j.ctx.Err() == nil; move++ {
			moved, ok := j.nudged(best.Antenna, b.pool.cellM/2, random)
			if !ok {
				continue
			}
			if candidate := b.place(moved); candidate.bits > best.bits {
				best, found[i] = candidate, append(found[i], candidate)
			}
		}
	})
	b.stock(slices.Concat(found...))
}

// nudged returns an antenna moved by up to about widthM, and perhaps turned, if it may stand there.
func (p *Problem) nudged(a Antenna, widthM float64, random *rand.Rand) (moved Antenna, ok bool) {
	moved = a
	moved.At, ok = p.Spots[a.Floor].Settle(a.At.Add(scatter(random, widthM)))
	p.reaim(&moved, random)
	return moved, ok && moved != a
}
