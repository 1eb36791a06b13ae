package feed

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/parts"
	"github.com/wallfit/wallfit/internal/feed/route"
)

// KindOf returns the kind of node that a part makes, or "" for a cable or a connector.
func KindOf(part catalogue.Part) Kind {
	return map[catalogue.Kind]Kind{
		catalogue.Splitter: Splitter, catalogue.Coupler: Coupler, catalogue.Antenna: Antenna,
		catalogue.Attenuator: Attenuator, catalogue.Variable: Attenuator,
	}[part.Kind]
}

// assembler turns a candidate into a network, and labels its parts in the order in which a schematic shows them.
type assembler struct {
	*designer
	set     setting
	network Network
	counts  map[string]int
}

func (d *designer) networkOf(c *candidate, set setting) Network {
	a := &assembler{designer: d, set: set, counts: map[string]int{}}
	source := Node{ID: string(Source), Kind: Source, Place: c.tree.Place}
	if a.taken(source.ID) {
		source.ID = a.label(source.ID)
	}
	a.network = Network{source}
	a.add(c.trunk, c.tree, source.ID, "")
	return a.network
}

func (a *assembler) taken(id string) bool {
	return slices.ContainsFunc(a.Loads, func(load Load) bool { return load.ID == id })
}

func (a *assembler) label(prefix string) string {
	for {
		a.counts[prefix]++
		if id := fmt.Sprint(prefix, a.counts[prefix]); !a.taken(id) {
			return id
		}
	}
}

func (a *assembler) add(b *parts.Branch, start *route.Node, from, port string) {
	node := Node{Place: b.Node.Place, From: from, Port: port, PortLossDB: b.Port.LossDB}
	node.Run, node.Cable, node.LengthM, node.Route = a.label("W"), b.Cable.Name, b.LengthM, a.router.Legs(start, b.Node)
	for _, pad := range b.Pads {
		node.ID, node.Kind, node.Part = a.label("AT"), Attenuator, pad.Name
		lossDB := pad.LossDB
		if pad.Kind == catalogue.Variable {
			lossDB = rounded(pad.ThroughDB+a.set.extrasDB[b.Node.Antenna], 4)
			node.SettingDB = new(lossDB)
		}
		a.network = append(a.network, node)
		node = Node{Place: node.Place, From: node.ID, PortLossDB: lossDB}
	}
	if b.Node.Antenna >= 0 {
		node.ID, node.Kind = a.Loads[b.Node.Antenna].ID, Antenna
		a.network = append(a.network, node)
		return
	}
	node.Kind, node.Part = KindOf(b.Part), b.Part.Name
	node.ID = a.label(map[Kind]string{Splitter: "SP", Coupler: "CP"}[node.Kind])
	a.network = append(a.network, node)
	// The main line comes last: the one that goes on to another floor, or else feeds most.
	weight := func(next *parts.Branch) int {
		count, leaves := reach(next, node.Floor)
		if leaves {
			count += MaxAntennas
		}
		return count
	}
	for i, next := range slices.SortedStableFunc(slices.Values(b.Next), func(x, y *parts.Branch) int {
		return cmp.Or(weight(x)-weight(y), cmp.Compare(y.Port.LossDB, x.Port.LossDB))
	}) {
		a.add(next, b.Node, node.ID, PortName(next.Port, i))
	}
}

// PortName names a port of a part, which is so many from its first.
func PortName(port catalogue.Port, index int) string {
	if port.Name == catalogue.Way {
		return fmt.Sprint(port.Name, " ", index+1)
	}
	return port.Name
}

// reach returns how many antennas a branch feeds, and whether any is off a floor.
func reach(b *parts.Branch, floor string) (count int, leaves bool) {
	if b.Node.Antenna >= 0 {
		return 1, b.Node.Floor != floor
	}
	for _, next := range b.Next {
		more, off := reach(next, floor)
		count, leaves = count+more, leaves || off
	}
	return count, leaves
}
