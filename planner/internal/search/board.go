package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// grid says how to lay receivers.
type grid struct {
	perM2 float64
	least int // in one need, however small it is
	rays  int
	turn  float64
}

func (g grid) points(need Need) []geom.Point {
	return need.Shape.Grid(math.Sqrt(min(1/g.perM2, need.AreaM2/float64(g.least))), g.turn)
}

// patches lays receivers on the needs of one band.
func (g grid) patches(needs []Need, band int) (patches []kernel.Patch) {
	for group, need := range needs {
		if need.Band != band || need.implied {
			continue
		}
		first := len(patches)
		for _, p := range g.points(need) {
			levelDBm := need.LevelAtDBm(p)
			at := slices.IndexFunc(patches[first:], func(p kernel.Patch) bool { return p.LevelDBm == levelDBm })
			if at < 0 {
				at = len(patches) - first
				patches = append(patches, kernel.Patch{Floor: need.Floor, LevelDBm: levelDBm, Group: group})
			}
			patches[first+at].Points = append(patches[first+at].Points, p)
		}
	}
	return patches
}

// board is a grid of receivers in each band, and how many of each need's bits must be set.
type board struct {
	problem        *Problem
	layers         []layer
	words          []kernel.Word // every bit of every layer, with words[i].Index = i
	firstWords     []int         // by need, and then the end
	totals, wanted []int
	beyond         []int    // further bits that are worth as much as wanted ones
	open           []uint64 // the bits that the installed antennas leave
	given          []int    // and how many they set
	pool           pool
}

// layer is a board's receivers in one band.
type layer struct {
	*kernel.Receivers
	band      *Band
	firstWord int
}

// placed is an antenna with the bits that it sets on some board. It never changes.
type placed struct {
	Antenna
	footprint kernel.Footprint
	bits      int // how many
}

func newPlaced(a Antenna, footprint kernel.Footprint) *placed {
	p := &placed{Antenna: a, footprint: footprint}
	for _, word := range footprint {
		p.bits += bits.OnesCount64(word.Bits)
	}
	return p
}

func (p *Problem) newBoard(needs []Need, g grid) *board {
	b := &board{problem: p, totals: make([]int, len(needs)), wanted: make([]int, len(needs)), given: make([]int, len(needs))}
	for i := range p.Bands {
		if patches := g.patches(needs, i); len(patches) > 0 {
			l := layer{p.Bands[i].Building.NewReceivers(patches, p.Bands[i].SigmaDB, g.rays), &p.Bands[i], len(b.words)}
			b.layers, b.words = append(b.layers, l), l.appendTo(b.words, l.Words)
		}
	}
	b.firstWords, b.beyond = make([]int, len(needs)+1), make([]int, len(needs))
	for _, word := range b.words {
		b.totals[word.Group] += bits.OnesCount64(word.Bits)
		b.firstWords[word.Group+1]++
		b.open = append(b.open, word.Bits)
	}
	for i, need := range needs {
		b.firstWords[i+1] += b.firstWords[i]
		b.want(i, need.Share)
		if len(needs) > 1 {
			b.beyond[i] = int(beyondShare * float64(b.totals[i]))
		}
	}
	installed := make([]*placed, len(p.Installed))
	parallel.For(len(installed), func(i int) { installed[i] = newPlaced(p.Installed[i], b.footprint(p.Installed[i])) })
	c := b.cover(nil)
	for _, a := range installed {
		c.mark(a)
	}
	b.open, b.given = c.open, c.got
	return b
}

func (l *layer) appendTo(all, words []kernel.Word) []kernel.Word {
	for _, word := range words {
		word.Index += int32(l.firstWord)
		all = append(all, word)
	}
	return all
}

func (l *layer) sender(a Antenna) kernel.Sender {
	kind := l.band.Kinds[a.Kind]
	return kernel.Sender{Floor: a.Floor, At: a.At, EIRPDBm: a.EIRPDBm + kind.OffsetDB - a.HandicapDB, Beam: kind.Beam, AzimuthDeg: a.AzimuthDeg}
}

// aside returns the same receivers, with wants of their own and an empty pool.
func (b *board) aside() *board {
	other := *b
	other.wanted, other.pool = slices.Clone(b.wanted), pool{cellM: b.pool.cellM}
	return &other
}

func (b *board) want(need int, share float64) {
	b.wanted[need] = int(math.Ceil(share*float64(b.totals[need]) - 1e-9))
}

func (b *board) footprint(a Antenna) (footprint kernel.Footprint) {
	for i := range b.layers {
		l := &b.layers[i]
		words := l.Footprint(l.sender(a))
		if i == 0 {
			footprint = words
		} else {
			footprint = l.appendTo(slices.Grow(footprint, len(words)), words)
		}
	}
	return footprint
}

// place gives a new antenna the footprint of the power that it is allowed where it stands.
func (b *board) place(a Antenna) *placed {
	allowed, ok := b.problem.allowed(a)
	if !ok {
		return &placed{Antenna: a}
	}
	return newPlaced(a, b.footprint(allowed))
}

func (b *board) placeAll(antennas []Antenna) []*placed {
	all := make([]*placed, len(antennas))
	parallel.For(len(antennas), func(i int) { all[i] = b.place(antennas[i]) })
	return all
}

// coverOf places antennas and lays them.
func (b *board) coverOf(antennas []Antenna) *cover { return b.cover(b.placeAll(antennas)) }

// placeOf returns where a bit lies.
func (b *board) placeOf(word, bit int) (floor int, at geom.Point) {
	l := len(b.layers) - 1
	for b.layers[l].firstWord > word {
		l--
	}
	return b.layers[l].Place(word-b.layers[l].firstWord, bit)
}

// alone returns the share of the board that one antenna serves with no other, installed or new.
func (b *board) alone(p *placed) float64 {
	return float64(p.bits) / float64(max(sum(b.totals), 1))
}

func antennasOf(design []*placed) []Antenna {
	antennas := make([]Antenna, len(design))
	for i, p := range design {
		antennas[i] = p.Antenna
	}
	return antennas
}

// LevelAtDBm returns the level that a place needs.
func (n *Need) LevelAtDBm(p geom.Point) float64 {
	levelDBm := n.LevelDBm
	for _, part := range n.Laxer {
		if part.Polygon.Contains(site.Point(p)) {
			levelDBm = min(levelDBm, part.LevelDBm)
		}
	}
	return levelDBm
}
