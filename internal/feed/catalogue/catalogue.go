// Package catalogue lists the parts that a cable network is made of, with their losses and prices.
package catalogue

import (
	_ "embed"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
)

// Kind is what a part does.
type Kind string

// The kinds of part.
const (
	Cable      Kind = "cable"
	Connector  Kind = "connector"
	Splitter   Kind = "splitter"
	Coupler    Kind = "coupler"
	Attenuator Kind = "attenuator"
	Variable   Kind = "variable" // an attenuator that is set on site
	Antenna    Kind = "antenna"
)

// Part is one row of a catalogue.
type Part struct {
	Name        string
	Kind        Kind
	Price       float64 // of one, or of a metre of cable
	Placeholder bool    // the price is not a supplier's

	LossDB    float64 // to each way of a splitter, to a coupler's tap, or the most that a Variable gives
	ThroughDB float64 // along a coupler's main line, or the least that a Variable gives
	Ways      int     // of a splitter
	K1, K2    float64 // see LossAtDB
}

// LossAtDB returns the loss of a connector, or of 100 m of cable: conductors lose with the root of the frequency,
// and the dielectric in step with it.
func (p Part) LossAtDB(frequencyMHz float64) float64 {
	return p.LossDB + p.K1*math.Sqrt(frequencyMHz) + p.K2*frequencyMHz
}

// Port is one output of a splitter or a coupler.
type Port struct {
	Name   string
	LossDB float64
}

// The ports of a coupler. A splitter's are all called Way.
const (
	Tap     = "tap"
	Through = "through"
	Way     = "out"
)

// Ports lists the outputs of a splitter or a coupler.
func (p Part) Ports() []Port {
	if p.Kind == Coupler {
		return []Port{{Tap, p.LossDB}, {Through, p.ThroughDB}}
	}
	return slices.Repeat([]Port{{Way, p.LossDB}}, p.Ways)
}

// Catalogue is the parts that may be used.
type Catalogue struct{ Parts []Part }

// UsualTable is the catalogue that serves when a project has none, as a table for a user to edit.
//
//go:embed usual.csv
var UsualTable string

// Usual returns the parts of UsualTable.
func Usual() *Catalogue {
	c, _, err := Parse("the usual catalogue", []byte(UsualTable), table.Options{})
	if err != nil {
		panic("catalogue: " + err.Error())
	}
	return c
}

// Of lists the parts of some kinds, in the catalogue's order.
func (c *Catalogue) Of(kinds ...Kind) []Part {
	return slices.DeleteFunc(slices.Clone(c.Parts), func(p Part) bool { return !slices.Contains(kinds, p.Kind) })
}

// Names lists the names of the parts of some kinds.
func (c *Catalogue) Names(kinds ...Kind) (names []string) {
	for _, part := range c.Of(kinds...) {
		names = append(names, part.Name)
	}
	return names
}

// Cables lists the names of the cables.
func (c *Catalogue) Cables() []string { return c.Names(Cable) }

// Find returns the part with a name, in any case and with any spacing.
func (c *Catalogue) Find(name string) (Part, bool) {
	at := slices.IndexFunc(c.Parts, func(p Part) bool { return sameName(p.Name, name) })
	if at < 0 {
		return Part{}, false
	}
	return c.Parts[at], true
}

func sameName(a, b string) bool {
	return strings.EqualFold(strings.Join(strings.Fields(a), ""), strings.Join(strings.Fields(b), ""))
}

// Connector returns the part at each end of every cable.
func (c *Catalogue) Connector() Part { return c.Of(Connector)[0] }

// AntennaOf returns the part for an antenna of a type, which may be empty. Without a row of its own, a type has
// the price of the row called "antenna". listed is false if there is neither.
func (c *Catalogue) AntennaOf(typeName string) (part Part, listed bool) {
	if part, found := c.Find(typeName); found && part.Kind == Antenna {
		return part, true
	}
	part, listed = c.Find(string(Antenna))
	part.Name, part.Kind = strings.TrimSpace(typeName+" "+string(Antenna)), Antenna
	return part, listed
}
