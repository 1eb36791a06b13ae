// Package feed designs and scores the passive network that carries one source's power to every antenna.
package feed

import (
	"slices"

	"github.com/wallfit/wallfit/internal/feed/route"
	"github.com/wallfit/wallfit/surveys/site"
)

// Kind is what a node of a network is.
type Kind string

// The kinds of node.
const (
	Source     Kind = "source"
	Splitter   Kind = "splitter"
	Coupler    Kind = "coupler"
	Attenuator Kind = "attenuator"
	Antenna    Kind = "antenna"
)

// Node is a part of a network, with the cable that leads into it.
type Node struct {
	ID   string `json:"id"`
	Kind Kind   `json:"kind"`
	Part string `json:"part,omitempty"` // its name in the catalogue
	site.Place
	SettingDB *float64 `json:"setting_db,omitempty"` // of a variable attenuator

	From       string  `json:"from,omitempty"` // the node that feeds it
	Port       string  `json:"port,omitempty"` // of that node, if it has several
	PortLossDB float64 `json:"port_loss_db"`   // from that node's input to the port

	// With no Run, it is screwed straight onto the port.
	Run     string      `json:"run,omitempty"`
	Cable   string      `json:"cable,omitempty"`
	LengthM float64     `json:"length_m,omitempty"` // as cut, with drops and slack
	Route   []route.Leg `json:"route,omitempty"`

	InDBm []float64 `json:"in_dbm"` // by band, in the power that the band's target counts
}

// Network is a tree. The source comes first, and each node is followed at once by all that hangs under it.
type Network []Node

// Parents returns the index of the node that feeds each one; -1 for the source.
func (n Network) Parents() []int {
	indexes, parents := map[string]int{"": -1}, make([]int, len(n))
	for i, node := range n {
		parents[i], indexes[node.ID] = indexes[node.From], i
	}
	return parents
}

// AntennasUnder lists the antennas that a node feeds, or is.
func (n Network) AntennasUnder(id string) (antennas []string) {
	under := map[string]bool{}
	for _, node := range n {
		if under[node.ID] = node.ID == id || under[node.From]; under[node.ID] && node.Kind == Antenna {
			antennas = append(antennas, node.ID)
		}
	}
	return antennas
}

// CommonTo returns the last node through which all of some antennas are fed, or nil if one is not in the network.
func (n Network) CommonTo(antennas []string) *Node {
	parents, counts := n.Parents(), make([]int, len(n))
	for i := range slices.Backward(n) {
		if n[i].Kind == Antenna && slices.Contains(antennas, n[i].ID) {
			counts[i]++
		}
		if counts[i] > 0 && counts[i] == len(antennas) {
			return &n[i]
		}
		if i > 0 {
			counts[parents[i]] += counts[i]
		}
	}
	return nil
}

// lossesDB returns the loss from the source to the input of each node.
func (n Network) lossesDB(band Band) []float64 {
	lossesDB := make([]float64, len(n))
	for i, parent := range n.Parents() {
		if parent >= 0 {
			lossesDB[i] = lossesDB[parent] + n[i].PortLossDB + band.RunLossDB(n[i])
		}
	}
	return lossesDB
}

func (n Network) indexOf(id string) int {
	return slices.IndexFunc(n, func(node Node) bool { return node.ID == id })
}
