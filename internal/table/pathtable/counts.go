package pathtable

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
)

const mostWallsOnAPath = 30

var (
	countWords     = strings.Fields("num number no n of count crossed wall walls")
	totalWords     = []string{"wall", "total", "sum", "all"}
	frequencyWords = []string{"frequency", "freq", "band"}
	// A header with one of these counts no walls.
	neverWords = strings.Fields("id index row run sample samples channel frequency freq band los nlos time date comment comments note notes")
	// Nor does one with these, unless it also says "wall", as in "plant room wall".
	doubtfulWords = strings.Fields("room gain power eirp height antenna snr temperature angle orientation repeat trial")
	// These, with "wall", are about the walls and no count of them. "Low loss wall" is a count.
	aboutWalls = strings.Fields("loss losses total_loss attenuation thickness total_thickness")
	inDecibels = regexp.MustCompile(`(?i)^\D*[^a-z\d]db[mid]?\W*$`)
)

// count is a column that counts the walls of a material.
type count struct {
	column, material string
	emptyIsZero      bool
}

// candidate is a column that nothing else has claimed.
type candidate struct {
	at                      int
	material                string
	values                  []float64 // for each row; 0 where it has no number
	numbers, zeros, empties int
	smallAndWhole           bool
}

func anyOf(words, among []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(among, word) })
}

func candidateAt(t *table.Table, at int) candidate {
	words := slices.DeleteFunc(slices.Clone(t.Words(at)), func(word string) bool { return slices.Contains(countWords, word) })
	c := candidate{at: at, material: strings.Join(words, "_"), values: make([]float64, len(t.Rows)), smallAndWhole: true}
	for i, row := range t.Rows {
		if at >= len(row.Cells) || strings.TrimSpace(row.Cells[at]) == "" {
			c.empties++
		} else if number, ok := table.ParseNumber(row.Cells[at]); ok {
			c.values[i], c.numbers = number, c.numbers+1
			c.smallAndWhole = c.smallAndWhole && number == math.Round(number) && math.Abs(number) <= mostWallsOnAPath
			if number == 0 {
				c.zeros++
			}
		}
	}
	return c
}

// countsWalls reports whether the column says that it counts walls, or else holds only small whole numbers.
func (c *candidate) countsWalls(t *table.Table) bool {
	words := t.Words(c.at)
	switch {
	case c.numbers == 0, anyOf(words, neverWords), slices.Contains(aboutWalls, c.material), inDecibels.MatchString(t.Header[c.at]):
		return false
	case slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, "wall") || word == "num" }):
		return true
	}
	return c.smallAndWhole && c.material != "" && !anyOf(words, doubtfulWords) && (c.numbers*2 >= len(t.Rows) || c.numbers >= 5)
}

// sumsUp reports whether the column is the total of the others, which would count each wall twice.
func (c *candidate) sumsUp(all []candidate) bool {
	if len(all) < 2 || !slices.Contains(totalWords, cmp.Or(c.material, "wall")) {
		return false
	}
	agree := 0
	for i, total := range c.values {
		sum := -total
		for _, other := range all {
			sum += other.values[i]
		}
		if sum == total {
			agree++
		}
	}
	return agree*10 >= len(c.values)*9
}

func (r *Table) findCounts(t *table.Table) (counts []count, err error) {
	var taken []candidate
	for _, at := range t.Others() {
		switch c := candidateAt(t, at); {
		case c.countsWalls(t):
			taken = append(taken, c)
		case c.numbers*2 <= len(t.Rows):
		case anyOf(t.Words(at), frequencyWords) && slices.Max(c.values) > 1.1*slices.Min(c.values) && c.numbers == len(t.Rows):
			r.notef("%s: %q runs from %g to %g, but every row is fitted at one frequency, which makes the losses wrong; fit each band from a table of its own",
				t.File, t.Header[at], slices.Min(c.values), slices.Max(c.values))
		default:
			r.notef("%s: column %q is not taken as a count of walls; if it is one, name it like \"brick walls\"", t.File, t.Header[at])
		}
	}
	for _, c := range taken {
		if c.sumsUp(taken) {
			r.notef("%s: column %q is the total of the other counts, so it is left out", t.File, t.Header[c.at])
			continue
		}
		column, err := t.Bind(c.at, table.Plain)
		if err != nil {
			return nil, err
		}
		// Beside written zeros an empty cell is a gap. So are a few in a column that never has a zero.
		emptyIsZero := c.zeros == 0 && c.empties*20 > len(t.Rows)
		if emptyIsZero {
			r.notef("%s: column %q has no 0, so its %d empty cells are taken as no wall", t.File, t.Header[c.at], c.empties)
		}
		counts = append(counts, count{column, cmp.Or(c.material, "wall"), emptyIsZero})
	}
	return counts, nil
}
