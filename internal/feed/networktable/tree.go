package networktable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
)

// link hangs each row under the one that feeds it.
func (r *reader) link() error {
	rootKey := strings.ToLower(r.root.node.ID)
	if e := r.byID[rootKey]; e != nil {
		return e.Fault(e.node.ID+" is the source's id", "give this part another")
	}
	r.byID[rootKey] = r.root
	parents := map[*entry]*entry{}
	for _, e := range r.entries {
		parent := r.byID[strings.ToLower(e.Text("from"))]
		if parent == nil {
			ids := []string{r.root.node.ID}
			for _, other := range r.entries {
				ids = append(ids, other.node.ID)
			}
			return e.Fault(fmt.Sprintf("%s is fed from %q, which has no row", e.node.ID, e.Text("from")), spelling.Advice(e.Text("from"), ids))
		}
		parents[e], e.node.From, parent.children = parent, parent.node.ID, append(parent.children, e)
	}
	for _, e := range r.entries {
		// As many steps as there are rows lead to the source, or else into a loop.
		for steps := 0; e != r.root && steps < len(r.entries); steps++ {
			e = parents[e]
		}
		if e != r.root {
			return loopFault(e, parents)
		}
	}
	return nil
}

func loopFault(start *entry, parents map[*entry]*entry) error {
	loop := []*entry{start}
	for e := parents[start]; e != start; e = parents[e] {
		loop = append(loop, e)
	}
	slices.SortFunc(loop, func(a, b *entry) int { return a.Line - b.Line })
	var ids []string
	for _, e := range loop {
		ids = append(ids, e.node.ID)
	}
	return loop[0].Fault(fmt.Sprintf("there is a loop through %s, which the source does not reach", words.First(6, ids)), "change one from, so that it leads back to the source")
}

// descend adds a node to the network, and then all that it feeds.
func (r *reader) descend(e *entry) error {
	if e.node.LengthM > 0 {
		r.runs++
		e.node.Run = fmt.Sprint("W", r.runs)
	}
	r.Network = append(r.Network, e.node)
	free := e.ports()
	ways, err := waysOf(e)
	if err != nil {
		return err
	}
	for i, child := range e.children {
		at, err := portFor(child, e, free)
		if err != nil {
			return err
		}
		child.node.Port, child.node.PortLossDB = free[at].Name, free[at].LossDB
		if e.node.Kind == feed.Splitter {
			child.node.Port = feed.PortName(free[at], ways[i]-1)
		}
		free = slices.Delete(free, at, at+1)
		if err := r.descend(child); err != nil {
			return err
		}
	}
	if len(free) > 0 && e != r.root {
		r.open = append(r.open, e.node.ID)
	}
	return nil
}

func (e *entry) ports() []catalogue.Port {
	switch {
	case e.node.Kind == feed.Antenna:
		return nil
	case e.node.SettingDB != nil:
		return []catalogue.Port{{LossDB: *e.node.SettingDB}}
	case e.node.Kind == feed.Attenuator || e.node.Kind == feed.Source:
		return []catalogue.Port{{LossDB: e.part.LossDB}}
	}
	return e.part.Ports()
}

// waysOf returns the output of a splitter, from 1, that each of its children is on. One that names none by its
// number gets the first that is free.
func waysOf(splitter *entry) ([]int, error) {
	ways := make([]int, len(splitter.children))
	if splitter.node.Kind != feed.Splitter {
		return ways, nil
	}
	for i, child := range splitter.children {
		way, err := strconv.Atoi(strings.TrimLeftFunc(child.Text("port"), func(r rune) bool { return !unicode.IsDigit(r) }))
		next := fmt.Sprintf("give each branch its own, from 1 to %d, or leave the port empty", splitter.part.Ways)
		switch first := slices.Index(ways, way); {
		case err != nil:
		case way < 1 || way > splitter.part.Ways:
			return nil, child.Fault(fmt.Sprintf("%s has no output %d", splitter.node.ID, way), next)
		case first >= 0:
			return nil, child.Fault(fmt.Sprintf("output %d of %s is used on line %d too", way, splitter.node.ID, splitter.children[first].Line), next)
		default:
			ways[i] = way
		}
	}
	for i := range ways {
		for way := 1; ways[i] == 0; way++ {
			if !slices.Contains(ways, way) {
				ways[i] = way
			}
		}
	}
	return ways, nil
}

// portFor returns which of a parent's free ports a child is on.
func portFor(child, parent *entry, free []catalogue.Port) (int, error) {
	if len(free) == 0 {
		return 0, child.Fault(fmt.Sprintf("%s is fed from %s, which has %s and none left", child.node.ID, parent.node.ID, words.Count(len(parent.ports()), "output")),
			"put a splitter or a coupler before it, or check its from")
	}
	if parent.node.Kind != feed.Coupler {
		return 0, nil
	}
	name := portNamed(child.Text("port"))
	if child.Blank("port") && len(parent.children) == 2 { // the other row may say which is left
		other := parent.children[1-slices.Index(parent.children, child)]
		name = map[string]string{catalogue.Tap: catalogue.Through, catalogue.Through: catalogue.Tap}[portNamed(other.Text("port"))]
	}
	if name == "" {
		return 0, child.Fault(fmt.Sprintf("%s is fed from the coupler %s, and does not say from which port", child.node.ID, parent.node.ID), "give tap or through in a column port")
	}
	at := slices.IndexFunc(free, func(port catalogue.Port) bool { return port.Name == name })
	if at < 0 {
		return 0, child.Fault(fmt.Sprintf("the %s port of %s is used twice", name, parent.node.ID), "one branch takes the tap, and the other the through port")
	}
	return at, nil
}

// portNamed returns the coupler's port that a cell means, or "".
func portNamed(cell string) string {
	switch strings.ToLower(cell) {
	case catalogue.Tap, "coupled", "cpl":
		return catalogue.Tap
	case catalogue.Through, "thru", "main", "out", "output":
		return catalogue.Through
	}
	return ""
}
