// Package networktable reads and writes a cable network as a table, with one row for each part and antenna.
package networktable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// MaxBytes is the size of the largest table.
const MaxBytes = 8 << 20

const (
	maxRows   = 5 * feed.MaxAntennas
	longestM  = 5000
	deepestDB = 150
	source    = string(feed.Source)
)

var columns = []table.Column{
	{Name: "id", Required: true, Synonyms: []string{"name", "label", "node", "to"}},
	{Name: "part", Required: true, Synonyms: []string{"component", "device", "part name"}},
	{Name: "from", Required: true, Synonyms: []string{"parent", "fed from", "fed by", "upstream"}},
	{Name: "port", Synonyms: []string{"output", "from port"}},
	{Name: "length_m", Unit: table.Metres, Required: true, Synonyms: []string{"cable length", "run length"}},
	{Name: "cable", Synonyms: []string{"cable type"}},
	{Name: "setting_db", Unit: table.DB},
	{Name: "band"},
}

// Known is what a table may refer to.
type Known struct {
	Site      *site.Site
	Catalogue *catalogue.Catalogue
	Cable     string // for a row that names none
	Antennas  []string
	Types     map[string]string     // by antenna
	Places    map[string]site.Place // by antenna; the cable to one that has none is not checked
}

// Table is a network as an engineer gave it. Its nodes have no places.
type Table struct {
	Network      feed.Network
	TurnedDownDB []float64 // the source, by band
	Notes        []string
}

// entry is one row.
type entry struct {
	table.Row
	node     feed.Node
	part     catalogue.Part
	children []*entry
}

type reader struct {
	Known
	Table
	antennas *table.Names
	entries  []*entry
	byID     map[string]*entry
	root     *entry
	runs     int
	open     []string // the parts with an output that feeds nothing
}

// Parse reads the content of a file.
func Parse(file string, data []byte, known Known, options table.Options) (*Table, error) {
	t, err := table.Parse(file, data, columns, options)
	if err != nil {
		return nil, err
	}
	if len(t.Rows) > maxRows {
		return nil, t.Fault(fmt.Sprintf("has %d rows", len(t.Rows)), fmt.Sprintf("a network may have up to %d", maxRows))
	}
	r := &reader{Known: known, antennas: table.NewNames(known.Antennas), byID: map[string]*entry{}}
	r.root = &entry{node: feed.Node{ID: source, Kind: feed.Source}}
	r.TurnedDownDB, r.Notes = make([]float64, len(known.Site.AllBands())), t.Notes
	for _, row := range t.Rows {
		if err := r.read(row); err != nil {
			return nil, err
		}
	}
	if err := r.link(); err != nil {
		return nil, err
	}
	if err := r.descend(r.root); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(r.Network, func(n feed.Node) bool { return n.Kind == feed.Antenna }) {
		return nil, t.Fault("has no antenna", "give each a row with its id, and antenna as its part")
	}
	if err := r.checkLengths(); err != nil {
		return nil, err
	}
	if len(r.open) > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("%s: an output of %s feeds nothing; it needs a termination, which the bill leaves out", file, words.First(5, r.open)))
	}
	return &r.Table, nil
}

func (r *reader) read(row table.Row) error {
	e := &entry{Row: row, node: feed.Node{ID: table.OneLine(row.Text("id"))}}
	if e.node.ID == "" {
		return row.Fault("has no id", "give each part a name of its own")
	}
	if strings.EqualFold(row.Text("part"), source) {
		return r.readSource(row)
	}
	if err := cmp.Or(r.readPart(e), r.readCable(e)); err != nil {
		return err
	}
	key := strings.ToLower(e.node.ID)
	if first := r.byID[key]; first != nil {
		return row.Fault(fmt.Sprintf("%s is on line %d too, so it would be fed twice", e.node.ID, first.Line), "give each part one row, and an id of its own")
	}
	r.entries, r.byID[key] = append(r.entries, e), e
	return nil
}

// readSource takes a row that names the source, and may say how far it is turned down in one band or in all.
func (r *reader) readSource(row table.Row) error {
	if id := row.Text("id"); r.root.Line > 0 && id != r.root.node.ID {
		return row.Fault(fmt.Sprintf("is a second source, beside that on line %d", r.root.Line), "a network has one; give the other a project of its own")
	}
	if !row.Blank("from") {
		return row.Fault(fmt.Sprintf("has the source fed from %s, which makes a loop", row.Text("from")), "leave its from empty")
	}
	r.root.Row, r.root.node.ID = row, row.Text("id")
	downDB, err := numberIn(row, "setting_db", 0, deepestDB)
	var labels []string
	for b, band := range r.Site.AllBands() {
		if labels = append(labels, band.Label()); row.Blank("band") || row.Text("band") == band.Label() {
			r.TurnedDownDB[b] = downDB
		}
	}
	if name := row.Text("band"); !row.Blank("band") && !slices.Contains(labels, name) {
		return row.Fault(fmt.Sprintf("the site has no band %q", name), spelling.Advice(name, labels))
	}
	return err
}

// numberIn reads a cell that must lie in a range. A blank one is 0.
func numberIn(row table.Row, column string, low, high float64) (float64, error) {
	given, err := row.OptionalNumber(column)
	value := *cmp.Or(given, new(0.0))
	if err == nil && (value < low || value > high) {
		err = row.Fault(fmt.Sprintf("has a %s of %g", column, value), fmt.Sprintf("give from %g to %g", low, high))
	}
	return value, err
}

func (r *reader) readPart(e *entry) error {
	name := e.Text("part")
	part, listed := r.Catalogue.Find(name)
	_, isType := r.Site.AntennaTypes[name]
	id, isAntenna := r.antennas.Find(e.node.ID)
	switch {
	case part.Kind == catalogue.Antenna || !listed && (isType || strings.HasSuffix(strings.ToLower(name), string(feed.Antenna)) || name == "" && isAntenna):
		if !isAntenna {
			return e.Fault(fmt.Sprintf("there is no antenna %q to feed", id), "use the plan's ids ("+words.First(5, r.Antennas)+"), or give your own antennas with --antennas")
		}
		if isType && r.Types[id] != name {
			return e.Fault(fmt.Sprintf("%s is not of type %q where it is planned", id, name), "write antenna as its part, or give your own antennas with --antennas")
		}
		e.node.ID, e.node.Kind = id, feed.Antenna
		return nil
	case !listed || feed.KindOf(part) == "":
		names := r.Catalogue.Names(catalogue.Splitter, catalogue.Coupler, catalogue.Attenuator, catalogue.Variable)
		next := "`wallfit feed DIR --catalogue` lists the parts; add yours to a copy of that"
		if closest, found := spelling.Closest(name, names); found {
			next = fmt.Sprintf("did you mean %q? Otherwise, %s", closest, next)
		}
		return e.Fault(fmt.Sprintf("the catalogue has no splitter, coupler or attenuator %q", name), next)
	case isAntenna:
		return e.Fault(fmt.Sprintf("%s is an antenna's id", id), "give this part another")
	}
	e.part, e.node.Kind, e.node.Part = part, feed.KindOf(part), part.Name
	if part.Kind != catalogue.Variable {
		return nil
	}
	if e.Blank("setting_db") {
		return e.Fault(fmt.Sprintf("%s is variable, and has no setting", e.node.ID), "give its loss in a column setting_db")
	}
	settingDB, err := numberIn(e.Row, "setting_db", part.ThroughDB, part.LossDB)
	e.node.SettingDB = &settingDB
	return err
}

func (r *reader) readCable(e *entry) (err error) {
	if e.Blank("length_m") {
		return e.Fault(e.node.ID+" has no length_m", "give the cable that leads into it, or 0 if it is screwed straight on")
	}
	if e.node.LengthM, err = numberIn(e.Row, "length_m", 0, longestM); err != nil || e.node.LengthM == 0 {
		return err
	}
	name := r.Cable
	if !e.Blank("cable") {
		name = e.Text("cable")
	}
	cable, listed := r.Catalogue.Find(name)
	if !listed || cable.Kind != catalogue.Cable {
		return e.Fault(fmt.Sprintf("the catalogue has no cable %q", name), spelling.Advice(name, r.Catalogue.Cables()))
	}
	e.node.Cable = cable.Name
	return nil
}
