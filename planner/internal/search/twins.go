package search

import (
	"cmp"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/planner/internal/kernel"
)

// maxPoolWithTwins keeps a tower's pool to about a hundred megabytes.
const maxPoolWithTwins = 120_000

// stock adds positions to the pool, each with the same position on every floor where its footprint can be copied.
// A good place on one floor of a tower is then on offer on them all.
func (b *board) stock(found []*placed) {
	b.pool.add(found)
	if len(b.problem.Spots) == 1 || len(b.layers) == 0 {
		return
	}
	found = found[:min(len(found), max(maxPoolWithTwins-len(b.pool.all), 0)/len(b.problem.Spots))]
	copies := make([][]*placed, len(found))
	parallel.For(len(found), func(i int) { copies[i] = b.copiesOf(found[i]) })
	b.pool.add(slices.Concat(copies...))
}

func (b *board) copiesOf(p *placed) (copies []*placed) {
	allowed, ok := b.problem.allowed(p.Antenna)
	for floor, spots := range b.problem.Spots {
		a := p.Antenna
		a.Floor = floor
		if !ok || b.pool.known[a] || !b.canCopy(allowed, floor) || !spots.Offers(a.At) {
			continue
		}
		if there, ok := b.problem.allowed(a); ok && there.EIRPDBm == allowed.EIRPDBm {
			copies = append(copies, newPlaced(a, b.repeat(p.footprint, floor-p.Floor)))
		}
	}
	return copies
}

func (b *board) repeat(footprint kernel.Footprint, floorsUp int) (repeated kernel.Footprint) {
	if len(b.layers) == 1 {
		return b.layers[0].Repeat(footprint, floorsUp)
	}
	for _, l := range b.layers {
		var own kernel.Footprint
		for _, word := range footprint {
			if word.Index -= int32(l.firstWord); word.Index >= 0 && int(word.Index) < len(l.Words) {
				own = append(own, word)
			}
		}
		repeated = l.appendTo(repeated, l.Repeat(own, floorsUp))
	}
	return repeated
}

// isCopy reports whether an antenna's footprint can be copied from the floor that is next nearer the middle.
func (b *board) isCopy(a Antenna) bool {
	inner := a
	inner.Floor += cmp.Compare(len(b.problem.Spots)/2, a.Floor)
	return inner != a && b.canCopy(inner, a.Floor) && b.problem.Spots[inner.Floor].Offers(a.At)
}

// withoutTwins thins a spread on the floors that will get copies of another's, so that a tall tower's pool is no
// denser than a few floors' together.
func (b *board) withoutTwins(antennas []Antenna) (kept []Antenna) {
	const floorsWorth = 3
	for i, a := range antennas {
		if phaseOf(i)*float64(len(b.problem.Spots)) < floorsWorth || !b.isCopy(a) {
			kept = append(kept, a)
		}
	}
	return kept
}

func (b *board) canCopy(a Antenna, floor int) bool {
	return !slices.ContainsFunc(b.layers, func(l layer) bool { return !l.CanRepeat(l.sender(a), floor) })
}
