package search

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// cover is a design on a board. Taking an antenna out or putting one in costs only its own footprint.
type cover struct {
	board  *board
	design []*placed
	counts [][countDigits]uint64 // how many antennas set each bit, one binary digit to a word
	open   []uint64
	got    []int
}

// countDigits is how many binary digits count up to MaxAntennas.
const countDigits = 10

// wantedWorth is what a bit is worth while its need is short; after that it is worth 1.
const wantedWorth = 16

func (b *board) cover(design []*placed) *cover {
	c := &cover{b, slices.Clone(design), make([][countDigits]uint64, len(b.open)), slices.Clone(b.open), slices.Clone(b.given)}
	for _, p := range design {
		c.lay(p)
	}
	return c
}

func (c *cover) lay(p *placed) {
	for _, word := range p.footprint {
		c.got[word.Group] += bits.OnesCount64(word.Bits & c.open[word.Index])
		c.open[word.Index] &^= word.Bits
		digits := &c.counts[word.Index]
		for i, carry := 0, word.Bits; carry != 0; i++ {
			digits[i], carry = digits[i]^carry, digits[i]&carry
		}
	}
}

func (c *cover) lift(p *placed) {
	for _, word := range p.footprint {
		d := &c.counts[word.Index]
		for i, borrow := 0, word.Bits; borrow != 0; i++ {
			d[i], borrow = d[i]^borrow, borrow&^d[i]
		}
		freed := word.Bits & c.board.open[word.Index] &^ (d[0] | d[1] | d[2] | d[3] | d[4] | d[5] | d[6] | d[7] | d[8] | d[9])
		c.got[word.Group] -= bits.OnesCount64(freed)
		c.open[word.Index] |= freed
	}
}

func (c *cover) add(p *placed) {
	c.design = append(c.design, p)
	c.lay(p)
}

func (c *cover) replace(i int, p *placed) {
	c.lift(c.design[i])
	c.design[i] = p
	c.lay(p)
}

// restore goes back to an earlier design of the same size.
func (c *cover) restore(design []*placed) {
	for i, p := range design {
		if c.design[i] != p {
			c.replace(i, p)
		}
	}
}

// gain returns what laying an antenna would add to the score.
func (c *cover) gain(p *placed) (gain int) {
	words, open := p.footprint, c.open
	for i := 0; i < len(words); {
		group, fresh := words[i].Group, 0
		for ; i < len(words) && words[i].Group == group; i++ {
			fresh += bits.OnesCount64(words[i].Bits & open[words[i].Index])
		}
		gain += fresh + (wantedWorth-1)*min(fresh, max(c.board.wanted[group]+c.board.beyond[group]-c.got[group], 0))
	}
	return gain
}

func (c *cover) score() (score int) {
	for i, got := range c.got {
		score += got + (wantedWorth-1)*min(got, c.board.wanted[i]+c.board.beyond[i])
	}
	return score
}

// short returns how many more bits are wanted.
func (c *cover) short() (short int) {
	for i, got := range c.got {
		short += max(c.board.wanted[i]-got, 0)
	}
	return short
}

func (c *cover) share(need int) float64 {
	return float64(c.got[need]) / float64(max(c.board.totals[need], 1))
}

func (c *cover) wholeShare() float64 {
	return float64(sum(c.got)) / float64(max(sum(c.board.totals), 1))
}

// dropWeakest takes out the antenna that is missed least.
func (c *cover) dropWeakest() {
	weakest, least := 0, math.MaxInt
	for i, p := range c.design {
		c.lift(p)
		if gain := c.gain(p); gain < least {
			weakest, least = i, gain
		}
		c.lay(p)
	}
	c.lift(c.design[weakest])
	c.design = slices.Delete(c.design, weakest, weakest+1)
}

// furthestShort returns the largest share that any need is short by.
func (c *cover) furthestShort() (share float64) {
	for i, got := range c.got {
		share = max(share, float64(c.board.wanted[i]-got)/float64(max(c.board.totals[i], 1)))
	}
	return share
}

// gap returns an unserved place of a need that is short.
func (c *cover) gap(random *rand.Rand) (floor int, at geom.Point, found bool) {
	b := c.board
	if len(b.words) == 0 {
		return 0, geom.Point{}, false
	}
	start := random.IntN(len(b.words))
	for n := range len(c.got) {
		need := (int(b.words[start].Group) + n) % len(c.got)
		first, count := b.firstWords[need], b.firstWords[need+1]-b.firstWords[need]
		for i := 0; i < count && c.got[need] < b.wanted[need]; i++ {
			if word := first + (start+i)%count; c.open[word] != 0 {
				turn := random.IntN(64)
				floor, at = b.placeOf(word, (bits.TrailingZeros64(bits.RotateLeft64(c.open[word], -turn))+turn)%64)
				return floor, at, true
			}
		}
	}
	return 0, geom.Point{}, false
}

func sum(values []int) (total int) {
	for _, value := range values {
		total += value
	}
	return total
}

// mark sets an antenna's bits for good: unlike lay, it keeps no count, so any number may overlap.
func (c *cover) mark(p *placed) {
	for _, word := range p.footprint {
		c.got[word.Group] += bits.OnesCount64(word.Bits & c.open[word.Index])
		c.open[word.Index] &^= word.Bits
	}
}
