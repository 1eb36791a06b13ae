package feed

import (
	"math"

	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/surveys/site"
)

// Band is the source and the losses at one frequency.
type Band struct {
	Name         string  `json:"name"`
	FrequencyMHz float64 `json:"frequency_mhz"`

	Carriers         int     `json:"carriers"`
	ResourceBlocks   int     `json:"resource_blocks,omitempty"`
	ReferenceBoostDB float64 `json:"reference_boost_db,omitempty"`

	// The source can give RatedDBm, composite. The next three are what it must be set to.
	RatedDBm      float64  `json:"rated_composite_dbm"`
	CompositeDBm  float64  `json:"composite_dbm"`
	PerCarrierDBm float64  `json:"per_carrier_dbm"`
	ReferenceDBm  *float64 `json:"lte_reference_dbm,omitempty"`

	CableDBPer100M map[string]float64 `json:"cable_db_per_100m"`
	ConnectorDB    float64            `json:"connector_db"`
}

func bandsOf(s *site.Site, parts *catalogue.Catalogue) (bands []Band) {
	for _, band := range s.AllBands() {
		output, own := s.Feed.Source.Bands[band.Label()]
		if !own {
			output = s.Feed.Source.FeedOutput
			output.PowerDBm += band.EIRPOffsetDB
		}
		b := Band{
			Name: band.Label(), FrequencyMHz: band.FrequencyMHz, RatedDBm: output.PowerDBm,
			Carriers: max(output.Carriers, 1), ResourceBlocks: output.ResourceBlocks, ReferenceBoostDB: output.ReferenceBoostDB,
			CableDBPer100M: map[string]float64{}, ConnectorDB: parts.Connector().LossAtDB(band.FrequencyMHz),
		}
		for _, cable := range parts.Of(catalogue.Cable) {
			b.CableDBPer100M[cable.Name] = cable.LossAtDB(band.FrequencyMHz)
		}
		bands = append(bands, b)
	}
	return bands
}

// SubcarriersPerBlock is how many subcarriers an LTE resource block has.
const SubcarriersPerBlock = 12

// CarrierShareDB returns how far one carrier is under the composite.
func (b Band) CarrierShareDB() float64 { return 10 * math.Log10(float64(b.Carriers)) }

// ShareDB returns how far the power that the target counts is under the composite: that of one carrier, or of one
// LTE reference signal.
func (b Band) ShareDB() float64 {
	if b.ResourceBlocks == 0 {
		return b.CarrierShareDB()
	}
	return b.CarrierShareDB() + 10*math.Log10(float64(SubcarriersPerBlock*b.ResourceBlocks)) - b.ReferenceBoostDB
}

// Counted names the power that the band's target, EIRPs and budget are in.
func (b Band) Counted() string {
	if b.ResourceBlocks == 0 {
		return "per carrier"
	}
	return "LTE reference power"
}

func (b *Band) setTo(compositeDBm float64) {
	b.CompositeDBm, b.PerCarrierDBm = rounded(compositeDBm, 3), rounded(compositeDBm-b.CarrierShareDB(), 3)
	if b.ResourceBlocks > 0 {
		b.ReferenceDBm = new(rounded(compositeDBm-b.ShareDB(), 3))
	}
}

// RunLossDB returns the loss of the cable into a node, with its two connectors.
func (b Band) RunLossDB(node Node) float64 {
	if node.Run == "" {
		return 0
	}
	return b.runLossDB(node.Cable, node.LengthM)
}

func (b Band) runLossDB(cable string, lengthM float64) float64 {
	return b.CableDBPer100M[cable]*lengthM/100 + 2*b.ConnectorDB
}

func rounded(value float64, decimals int) float64 {
	return math.Round(value*math.Pow10(decimals))/math.Pow10(decimals) + 0 // the sum makes -0 plain 0
}
