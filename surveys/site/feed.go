package site

import (
	"maps"
	"slices"

	"github.com/wallfit/wallfit/internal/base/spelling"
)

// Feed is what is given about the cable network from one source to every antenna. A nil field takes the default
// in its comment.
type Feed struct {
	Source FeedSource `json:"source" need:"yes"`
	Risers []Point    `json:"risers,omitempty"` // where cable may pass between floors

	Catalogue  string `json:"catalogue,omitempty"`   // a table of parts inside the project folder; empty: the usual parts
	Cable      string `json:"cable,omitempty"`       // a name in the catalogue; empty: its first cable
	TrunkCable string `json:"trunk_cable,omitempty"` // a second cable, for the runs that need it

	DropM        *float64 `json:"drop_m,omitempty"`        // of cable at each antenna and at the source; 1.5
	SlackPercent *float64 `json:"slack_percent,omitempty"` // added to every route; 10

	LeaveInstalled bool    `json:"leave_installed,omitempty"` // installed antennas keep a feed of their own
	Uplink         *Uplink `json:"uplink,omitempty"`
}

// FeedSource is the amplifier or base station that drives the network.
type FeedSource struct {
	Place
	FeedOutput

	// Bands holds the output of those bands that differ, by Band.Label. Any other has the first band's, with its
	// EIRPOffsetDB added.
	Bands map[string]FeedOutput `json:"bands,omitempty"`
}

// FeedOutput is what a source can give in one band.
type FeedOutput struct {
	PowerDBm float64 `json:"power_dbm" need:"yes"` // composite: all carriers together
	Carriers int     `json:"carriers,omitempty"`   // that share it; 0 means 1

	// ResourceBlocks, of an LTE carrier, says that the band's target and EIRPs are reference powers (RSRP).
	ResourceBlocks   int     `json:"resource_blocks,omitempty"`
	ReferenceBoostDB float64 `json:"reference_boost_db,omitempty"`
}

// Uplink is the way back, from a handset to the source.
type Uplink struct {
	HandsetDBm     float64 `json:"handset_dbm" need:"yes"`
	SensitivityDBm float64 `json:"sensitivity_dbm" need:"yes"` // at the source's port
	BodyLossDB     float64 `json:"body_loss_db,omitempty"`     // beyond any that the downlink's target allows for
}

func (c checker) feed(s *Site) {
	feed := s.Feed
	if feed == nil {
		return
	}
	c.at("source").feedSource(s, feed.Source)
	for i, riser := range feed.Risers {
		c.at("risers", i).point(riser)
	}
	if feed.Catalogue = portable(feed.Catalogue); feed.Catalogue != "" {
		c.at("catalogue").insideProject(feed.Catalogue)
	}
	c.within("drop_m", feed.DropM, 0, 50)
	c.within("slack_percent", feed.SlackPercent, 0, 100)
	if up := feed.Uplink; up != nil {
		c.at("uplink").within("handset_dbm", &up.HandsetDBm, -30, 50)
		c.at("uplink").within("sensitivity_dbm", &up.SensitivityDBm, -160, -30)
		c.at("uplink").within("body_loss_db", &up.BodyLossDB, 0, 40)
	}
}

func (c checker) feedSource(s *Site, source FeedSource) {
	c.place(s, source.Place)
	c.feedOutput(source.FeedOutput)
	var labels []string
	for _, band := range s.AllBands() {
		labels = append(labels, band.Label())
	}
	for _, label := range slices.Sorted(maps.Keys(source.Bands)) {
		if !slices.Contains(labels, label) {
			c.at("bands", label).fail(spelling.Advice(label, labels), "the site has no band %q", label)
		}
		c.at("bands", label).feedOutput(source.Bands[label])
	}
}

func (c checker) feedOutput(output FeedOutput) {
	c.within("power_dbm", &output.PowerDBm, -30, 90)
	c.within("carriers", new(float64(output.Carriers)), 0, 1000)
	c.within("resource_blocks", new(float64(output.ResourceBlocks)), 0, 275)
	c.within("reference_boost_db", &output.ReferenceBoostDB, -6, 9)
}
