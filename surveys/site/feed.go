package site

// Feed is what is given about the cable network from one source to every antenna.
type Feed struct {
	Source FeedSource `json:"source" need:"yes"`
	Risers []Point    `json:"risers,omitempty"` // where cable may pass between floors
	Cable  string     `json:"cable,omitempty"`  // a name in the catalogue of parts
}

// FeedSource is the amplifier or base station that drives the network.
type FeedSource struct {
	Place
	PowerDBm float64 `json:"power_dbm" need:"yes"` // composite: all carriers together
	Carriers int     `json:"carriers,omitempty"`   // that share it; 0 means 1
}

func (c checker) feed(s *Site) {
	if s.Feed == nil {
		return
	}
	source := s.Feed.Source
	c.at("source").place(s, source.Place)
	c.at("source").within("power_dbm", &source.PowerDBm, -30, 70)
	c.at("source").within("carriers", new(float64(source.Carriers)), 0, 1000)
	for i, riser := range s.Feed.Risers {
		c.at("risers", i).point(riser)
	}
}
