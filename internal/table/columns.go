package table

// Column describes a column that a reader wants. Case, spaces, punctuation and units in a header do not matter.
type Column struct {
	Name     string
	Synonyms []string
	Unit     Unit
	Required bool
	Label    bool // it changes no result, so of several headers that fit, the best will do
}

// Optional returns the column as one that a table may lack.
func (c Column) Optional() Column {
	c.Required = false
	return c
}

// The columns that several commands share.
var (
	Tx = Column{Name: "tx", Required: true,
		Synonyms: []string{"transmitter", "tx id", "transmitter id", "tx name", "ap", "ap name", "ap id", "access point", "beacon", "anchor", "sender"}}
	X = Column{Name: "x", Unit: Metres, Required: true, Synonyms: axisSynonyms("x", "easting", "east")}
	Y = Column{Name: "y", Unit: Metres, Required: true, Synonyms: axisSynonyms("y", "northing", "north")}
	Z = Column{Name: "z", Unit: Metres, Synonyms: axisSynonyms("z", "height", "rx height")}

	Floor = Column{Name: "floor", Synonyms: []string{"storey", "story", "floor name", "floor id"}}
	Point = Column{Name: "point", Label: true,
		Synonyms: []string{"point id", "point name", "rx location", "location", "position", "name", "label", "coord", "rx", "pt"}}
	Level = Column{Name: "level_dbm", Unit: DBm, Required: true, Synonyms: []string{
		"rssi", "rss", "rxlev", "rx level", "rsrp", "rscp", "measured", "measured level", "measurement", "signal", "signal level",
		"signal strength", "received level", "received power", "rx power", "p rx", "power", "amplitude", "dbm", "downlink", "downlink level", "dl level", "pegel", "niveau", "nivel"}}
	BelowFloor = Column{Name: "below_floor", Synonyms: []string{"below noise floor", "censored"}}
	Distance   = Column{Name: "distance", Unit: Metres, Required: true, Synonyms: []string{"dist", "d", "range", "tx rx distance"}}
	PathLoss   = Column{Name: "path_loss_db", Unit: DB, Required: true, Synonyms: []string{"pl", "loss", "measured path loss", "attenuation"}}
)

func axisSynonyms(axis string, more ...string) []string {
	for _, word := range []string{"pos", "position", "coord", "coordinate", "rx"} {
		more = append(more, axis+" "+word, word+" "+axis)
	}
	return more
}
