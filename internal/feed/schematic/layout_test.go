package schematic

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/wallfit/wallfit/internal/feed"
)

func TestNoPartOrCableIsDrawnOverAnother(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for antennas := 1; antennas <= 60; antennas++ {
		network := feed.Network{{ID: "source", Kind: feed.Source}}
		add := func(kind feed.Kind, from string) string {
			network = append(network, feed.Node{ID: fmt.Sprint(len(network)), Kind: kind, From: from})
			return network[len(network)-1].ID
		}
		var grow func(from string, count int)
		grow = func(from string, count int) {
			if random.IntN(3) == 0 {
				from = add(feed.Attenuator, from)
			}
			if count == 1 {
				add(feed.Antenna, from)
				return
			}
			from = add(feed.Splitter, from)
			for ways := min(count, 2+random.IntN(3)); ways > 1; ways-- {
				share := 1 + random.IntN(count-ways+1)
				grow(from, share)
				count -= share
			}
			grow(from, count)
		}
		grow("source", antennas)
		cells, columns, rows := layOut(network)
		taken, drawn := map[[2]int]bool{}, 0
		for _, c := range cells {
			if at := [2]int{c.column, c.row}; taken[at] {
				t.Fatalf("%d antennas: two parts are at %v", antennas, at)
			}
			taken[[2]int{c.column, c.row}], drawn = true, drawn+1+len(c.pads)
		}
		for _, c := range cells[1:] {
			for row := c.parent.row + 1; row < c.row; row++ {
				if taken[[2]int{c.parent.column, row}] {
					t.Fatalf("%d antennas: the cable to %s runs through a part", antennas, c.node.ID)
				}
			}
		}
		if drawn != len(network) || rows != antennas+1 || columns > 8 {
			t.Errorf("%d antennas: %d of %d nodes, in %d rows and %d columns", antennas, drawn, len(network), rows, columns)
		}
	}
}
