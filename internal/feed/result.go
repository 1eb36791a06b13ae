package feed

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys/site"
)

// Load is an antenna that a network must feed.
type Load struct {
	ID string
	site.Place
	site.Aim
	Installed   bool
	PlannedDBm  []float64 // its EIRP by band, as planned
	CeilingsDBm []float64 // and the most that it may have
}

func (l Load) gainDBi(s *site.Site) float64 {
	if l.Type == "" {
		return 0
	}
	return s.AntennaTypes[l.Type].PeakGainDBi()
}

// Result is a network with its budget and its bill.
type Result struct {
	CableM            float64 `json:"cable_m"`
	Cost              float64 `json:"cost"`
	PlaceholderPrices bool    `json:"placeholder_prices"`

	// ShortDB is how much stronger the source must be to drive the antennas; 0 if more would not help.
	ShortDB float64 `json:"short_db"`

	Bands    []Band      `json:"source_bands"`
	Antennas []Delivered `json:"antennas"`
	Bill     []Item      `json:"bill"`
	Network  Network     `json:"network"`
	Warnings []string    `json:"warnings"`
}

// Delivered is what one antenna gets, in the power that each band's target counts.
type Delivered struct {
	ID string `json:"id"`
	site.Place
	site.Aim
	GainDBi float64 `json:"gain_dbi"`

	// These three are of the first band.
	PlannedDBm float64 `json:"planned_eirp_dbm"`
	EIRPDBm    float64 `json:"eirp_dbm"`
	PortDBm    float64 `json:"port_dbm"`

	EIRPsDBm []float64 `json:"eirps_dbm"` // by band
	LossesDB []float64 `json:"losses_db"` // from the source to its port, by band
}

// Item is one line of a bill of materials.
type Item struct {
	Part      string  `json:"part"`
	Quantity  float64 `json:"quantity"`
	Unit      string  `json:"unit"` // Metres or Each
	UnitPrice float64 `json:"unit_price"`
	Cost      float64 `json:"cost"`
}

// The units of an Item.
const (
	Metres = "m"
	Each   = "each"
)

// Budget works out a network whose source is turned down from its rating by so much in each band. Every load must be one of its
// nodes, and every part one of the catalogue's.
func Budget(s *site.Site, parts *catalogue.Catalogue, network Network, loads []Load, turnedDownDB []float64) *Result {
	const decimals = 3
	r := &Result{Bands: bandsOf(s, parts), Network: slices.Clone(network)}
	lossesDB := make([][]float64, len(r.Bands))
	for i := range r.Network {
		r.Network[i].InDBm = nil
	}
	for b := range r.Bands {
		band := &r.Bands[b]
		compositeDBm := band.RatedDBm - turnedDownDB[b]
		band.setTo(compositeDBm)
		lossesDB[b] = network.lossesDB(*band)
		for i, lossDB := range lossesDB[b] {
			r.Network[i].InDBm = append(r.Network[i].InDBm, rounded(compositeDBm-band.ShareDB()-lossDB, decimals))
		}
	}
	for _, load := range loads {
		at := network.indexOf(load.ID)
		a := Delivered{ID: load.ID, Place: load.Place, Aim: load.Aim, GainDBi: load.gainDBi(s), PlannedDBm: load.PlannedDBm[0]}
		part, _ := parts.AntennaOf(load.Type)
		r.Network[at].Part, r.Network[at].Place = part.Name, load.Place
		for b, portDBm := range r.Network[at].InDBm {
			a.EIRPsDBm, a.LossesDB = append(a.EIRPsDBm, rounded(portDBm+a.GainDBi, decimals)), append(a.LossesDB, rounded(lossesDB[b][at], decimals))
		}
		a.EIRPDBm, a.PortDBm = a.EIRPsDBm[0], r.Network[at].InDBm[0]
		r.Antennas = append(r.Antennas, a)
	}
	r.drawUpBill(parts, loads)
	r.warnOfHeat()
	return r
}

func (r *Result) drawUpBill(parts *catalogue.Catalogue, loads []Load) {
	quantities, listed := map[string]float64{}, slices.Clone(parts.Parts)
	for _, node := range r.Network {
		if node.Run != "" {
			quantities[node.Cable] += node.LengthM
			quantities[parts.Connector().Name] += 2
			r.CableM += node.LengthM
		}
		if node.Kind != Source && node.Kind != Antenna {
			quantities[node.Part]++
		}
	}
	for _, load := range loads {
		if load.Installed {
			continue
		}
		part, priced := parts.AntennaOf(load.Type)
		if quantities[part.Name]++; !slices.ContainsFunc(listed, func(p catalogue.Part) bool { return p.Name == part.Name }) {
			if listed = append(listed, part); !priced {
				r.Warnings = append(r.Warnings, fmt.Sprintf("the catalogue has no price for the %s, so the cost leaves it out; add a row called %q", part.Name, cmp.Or(load.Type, part.Name)))
			}
		}
	}
	for _, part := range listed {
		if quantity := rounded(quantities[part.Name], 2); quantity > 0 {
			item := Item{Part: part.Name, Quantity: quantity, Unit: Each, UnitPrice: part.Price, Cost: rounded(quantity*part.Price, 2)}
			if part.Kind == catalogue.Cable {
				item.Unit = Metres
			}
			r.Bill, r.Cost, r.PlaceholderPrices = append(r.Bill, item), r.Cost+item.Cost, r.PlaceholderPrices || part.Placeholder
		}
	}
	r.CableM, r.Cost = rounded(r.CableM, 2), rounded(r.Cost, 2)
}

// warnOfHeat names the attenuators that take more than small ones are made for.
func (r *Result) warnOfHeat() {
	const smallW, milliwattsPerW = 5, 1000
	var hot []string
	for _, node := range r.Network {
		watts := 0.0
		for b, band := range r.Bands {
			watts += power.Milliwatts(node.InDBm[b]+band.ShareDB()) / milliwattsPerW
		}
		if node.Kind == Attenuator && watts > smallW {
			hot = append(hot, fmt.Sprintf("%s (%.0f W)", node.ID, math.Ceil(watts)))
		}
	}
	if len(hot) > 0 {
		r.Warnings = append(r.Warnings, "order attenuators that are rated for their power: "+words.First(4, hot))
	}
}

// Count returns how many nodes are of some kinds.
func (r *Result) Count(kinds ...Kind) (count int) {
	for _, node := range r.Network {
		if slices.Contains(kinds, node.Kind) {
			count++
		}
	}
	return count
}

// Contents says what the network is made of: "6 antennas, 212 m of cable, 4 couplers and 1 splitter".
func (r *Result) Contents() string {
	contents := []string{words.Count(len(r.Antennas), string(Antenna)), fmt.Sprintf("%.0f m of cable", r.CableM)}
	for _, kind := range []Kind{Coupler, Splitter, Attenuator} {
		if count := r.Count(kind); count > 0 {
			contents = append(contents, words.Count(count, string(kind)))
		}
	}
	return words.List(contents)
}

// Setting says what the source must be set to in one band, with each of its powers by name.
func (b Band) Setting() string {
	text := fmt.Sprintf("%.1f dBm composite, %.1f dBm per carrier", b.CompositeDBm, b.PerCarrierDBm)
	if b.Carriers > 1 {
		text += fmt.Sprintf(" (%d carriers)", b.Carriers)
	}
	if b.ReferenceDBm != nil {
		text += fmt.Sprintf(", %.1f dBm LTE reference power", *b.ReferenceDBm)
	}
	if downDB := rounded(b.RatedDBm-b.CompositeDBm, 1); downDB > 0 {
		text += fmt.Sprintf("; turn it down by %.1f dB from its %g dBm", downDB, b.RatedDBm)
	}
	return text
}

// Whole reports whether a result that was read from a file is a tree, with a level for every band.
func (r *Result) Whole() bool {
	seen := map[string]bool{}
	for i, node := range r.Network {
		if node.ID == "" || seen[node.ID] || (i == 0) != (node.From == "") || i > 0 && !seen[node.From] || len(node.InDBm) != len(r.Bands) {
			return false
		}
		seen[node.ID] = true
	}
	return len(r.Bands) > 0 && len(r.Antennas) > 0 && len(r.Antennas) == r.Count(Antenna) && !slices.ContainsFunc(r.Antennas, func(a Delivered) bool {
		return !seen[a.ID] || len(a.EIRPsDBm) != len(r.Bands) || len(a.LossesDB) != len(r.Bands)
	})
}

// Delivered returns what the antenna with an id gets.
func (r *Result) Delivered(id string) (a Delivered, fed bool) {
	for _, a := range r.Antennas {
		if a.ID == id {
			return a, true
		}
	}
	return a, false
}
