package parts

import (
	"slices"

	"github.com/wallfit/wallfit/internal/feed/catalogue"
)

// Padding is some attenuators in a row, or none.
type Padding struct {
	Parts           []catalogue.Part
	LeastDB, MostDB float64
	cents           float64
}

// InRow returns what some attenuators do together.
func InRow(attenuators ...catalogue.Part) Padding {
	p := Padding{Parts: attenuators}
	for _, part := range attenuators {
		leastDB := part.LossDB
		if part.Kind == catalogue.Variable {
			leastDB = part.ThroughDB
		}
		p.LeastDB, p.MostDB, p.cents = p.LeastDB+leastDB, p.MostDB+part.LossDB, p.cents+cents(part.Price)
	}
	return p
}

// Price returns that of all its parts.
func (p Padding) Price() float64 { return p.cents / 100 }

// junctionPaddings lists what may stand before a splitter or a coupler: nothing, or one fixed attenuator.
func junctionPaddings(c *catalogue.Catalogue) []Padding {
	paddings := []Padding{{}}
	for _, part := range c.Of(catalogue.Attenuator) {
		paddings = append(paddings, InRow(part))
	}
	return paddings
}

// AntennaPaddings lists what may stand before an antenna: up to two attenuators, of which the last may be variable.
func AntennaPaddings(c *catalogue.Catalogue) []Padding {
	paddings, fixed, variable := junctionPaddings(c), c.Of(catalogue.Attenuator), c.Of(catalogue.Variable)
	for i, first := range slices.Clone(paddings) {
		for _, second := range slices.Concat(fixed[:i], variable) {
			paddings = append(paddings, InRow(append(slices.Clone(first.Parts), second)...))
		}
	}
	return paddings
}
