package catalogue

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/table"
)

const (
	maxBytes = 4 << 20
	maxParts = 200 // the time to choose parts grows with their number
	maxWays  = 4
)

var columns = []table.Column{
	{Name: "part", Required: true, Synonyms: []string{"name", "part name", "part number", "item"}},
	{Name: "kind", Required: true, Synonyms: []string{"type", "category"}},
	{Name: "price", Unit: table.Plain, Required: true, Synonyms: []string{"cost", "unit price", "unit cost"}},
	{Name: "loss_db", Unit: table.DB, Synonyms: []string{"attenuation", "coupling"}},
	{Name: "through_db", Unit: table.DB, Synonyms: []string{"through loss"}},
	{Name: "ways", Unit: table.Plain, Synonyms: []string{"outputs"}},
	{Name: "k1", Unit: table.Plain},
	{Name: "k2", Unit: table.Plain},
	{Name: "at_mhz", Unit: table.Plain},
	{Name: "note", Label: true, Synonyms: []string{"notes", "comment"}},
}

// Read reads a catalogue from a table. The notes say how it was read.
func Read(path string, options table.Options) (c *Catalogue, notes []string, err error) {
	data, err := textfile.Bytes(path, maxBytes)
	if err != nil {
		return nil, nil, err
	}
	return Parse(path, data, options)
}

// Parse is Read for the content of a file.
func Parse(file string, data []byte, options table.Options) (c *Catalogue, notes []string, err error) {
	t, err := table.Parse(file, data, columns, options)
	if err != nil {
		return nil, nil, err
	}
	if len(t.Rows) > maxParts {
		return nil, nil, t.Fault(fmt.Sprintf("lists %d parts", len(t.Rows)), fmt.Sprintf("keep the %d or fewer that this job may use", maxParts))
	}
	c = &Catalogue{}
	for _, row := range t.Rows {
		part, err := partOf(row)
		if err != nil {
			return nil, nil, err
		}
		if _, taken := c.Find(part.Name); taken {
			return nil, nil, row.Fault(fmt.Sprintf("%q is listed twice", part.Name), "give each part its own name")
		}
		c.Parts = append(c.Parts, part)
	}
	for _, kind := range []Kind{Cable, Connector} {
		if len(c.Of(kind)) == 0 {
			return nil, nil, t.Fault("lists no "+string(kind), "add a row of that kind")
		}
	}
	if !slices.ContainsFunc(c.Parts, func(p Part) bool { return len(p.Ports()) == 2 }) {
		return nil, nil, t.Fault("lists no coupler and no two-way splitter", "add one, as a network cannot branch without")
	}
	return c, t.Notes, nil
}

// rowReader keeps the first fault of a row.
type rowReader struct {
	table.Row
	err error
}

// number reads a cell that must lie in a range. A blank one is 0, and must lie in it too.
func (r *rowReader) number(column string, low, high float64) float64 {
	given, err := r.OptionalNumber(column)
	next := fmt.Sprintf("give a number from %g to %g", low, high)
	switch {
	case err != nil:
		r.err = cmp.Or(r.err, err)
	case given == nil && low > 0:
		r.fail("has no "+column, next)
	case given != nil && (*given < low || *given > high):
		r.fail(fmt.Sprintf("has a %s of %g", column, *given), next)
	case given != nil:
		return *given
	}
	return 0
}

// money is a price with a currency's sign, and with no mark that could be one for thousands.
var money = regexp.MustCompile(`^(?:\p{Sc}\s*(\d{1,9}(?:[.,]\d\d?)?)|(\d{1,9}(?:[.,]\d\d?)?)\s*\p{Sc})$`)

func (r *rowReader) price() float64 {
	const highest = 1e9
	if match := money.FindStringSubmatch(r.Text("price")); match != nil {
		price, _ := table.ParseNumber(match[1] + match[2])
		return price
	}
	return r.number("price", 0, highest)
}

func (r *rowReader) fail(cause, next string) {
	r.err = cmp.Or(r.err, r.Fault(fmt.Sprintf("%q %s", r.Text("part"), cause), next))
}

func partOf(row table.Row) (Part, error) {
	const leastDB, mostDB = 0.01, 60
	r := &rowReader{Row: row}
	p := Part{Name: table.OneLine(row.Text("part")), Kind: Kind(strings.ToLower(row.Text("kind"))), Price: r.price()}
	p.Placeholder = strings.Contains(strings.ToLower(row.Text("note")), "placeholder")
	switch {
	case p.Name == "":
		return p, row.Fault("has no part", "give it a name")
	case row.Blank("price"):
		r.fail("has no price", "give one, even if it is 0")
	}
	switch p.Kind {
	case Cable:
		p.K1, p.K2 = r.cableLaw()
	case Connector:
		p.LossDB, p.K1 = r.number("loss_db", 0, 3), r.number("k1", 0, 0.1)
	case Splitter:
		ways := r.number("ways", 2, maxWays)
		if p.LossDB, p.Ways = r.number("loss_db", leastDB, mostDB), int(ways); float64(p.Ways) != ways {
			r.fail(fmt.Sprintf("has %g ways", ways), "give a whole number")
		}
	case Coupler, Variable:
		p.LossDB = r.number("loss_db", leastDB, mostDB)
		p.ThroughDB = r.number("through_db", 0, p.LossDB)
	case Attenuator:
		p.LossDB = r.number("loss_db", leastDB, mostDB)
	case Antenna:
	default:
		kinds := []string{string(Cable), string(Connector), string(Splitter), string(Coupler), string(Attenuator), string(Variable), string(Antenna)}
		r.fail(fmt.Sprintf("is of the unknown kind %q", p.Kind), spelling.Advice(string(p.Kind), kinds))
	}
	r.checkPassive(p)
	return p, r.err
}

// cableLaw takes k1 and k2, or else a data sheet's loss at one frequency.
func (r *rowReader) cableLaw() (k1, k2 float64) {
	switch {
	case r.Blank("k1") == r.Blank("loss_db"):
		r.fail("needs its loss given in one way", "give k1 and k2, or else loss_db for 100 m and at_mhz")
	case r.Blank("k1"):
		k1 = r.number("loss_db", 0.1, 500) / math.Sqrt(r.number("at_mhz", 10, 100_000))
	default:
		k1, k2 = r.number("k1", 0.001, 10), r.number("k2", 0, 0.1)
	}
	return k1, k2
}

// checkPassive catches an insertion loss that is given without the split itself.
func (r *rowReader) checkPassive(p Part) {
	const rounding = 1.015 // lets a four-way splitter be called 6 dB
	share := 0.0
	for _, port := range p.Ports() {
		share += power.Milliwatts(-port.LossDB)
	}
	if share > rounding {
		r.fail("would give out more power than it takes in", "give the whole loss from its input to each output, as 3.3 dB is for a two-way splitter")
	}
}
