package table

import (
	"fmt"
	"strings"
)

func (r Row) cell(at int) string {
	if at < len(r.Cells) {
		return strings.TrimFunc(r.Cells[at], isPadding)
	}
	return ""
}

// Cell returns the row's cell at a place in Header, or "" if it is a mark for "no value".
func (r Row) Cell(at int) string {
	if cell := unguard(r.cell(at)); !missingMarks[strings.ToLower(cell)] {
		return cell
	}
	return ""
}

// Text returns the row's cell, trimmed and without a Writer's guard; it is empty if the table lacks the column.
func (r Row) Text(column string) string {
	b, ok := r.table.bound[column]
	if !ok {
		return ""
	}
	return unguard(r.cell(b.at))
}

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.SplitSeq(words, "|") {
		set[word] = true
	}
	return set
}

var (
	missingMarks = setOf("|-|--|---|–|—|−|?|.|np|na|n/a|n.a.|#n/a|#nv|nan|null|none|nil|nm|missing|no data|no reading|not measured|skipped")
	belowMarks   = setOf("nf|<nf|bf|below floor|below noise|below noise floor|noise|noise floor|no signal|nd|n.d.|not detected|-inf|<")

	// Excel writes TRUE and FALSE in its own language.
	trueWords  = setOf("true|t|yes|y|1|1.0|x|ja|oui|si|sí|wahr|vrai|verdadero|verdadeiro|vero|waar|sant|sann|sand|tosi|prawda|pravda|igaz|doğru|истина|αληθες|αληθεσ")
	falseWords = setOf("false|f|no|n|0|0.0|nein|nee|non|falsch|faux|falso|onwaar|falskt|usann|falsk|epätosi|fałsz|nepravda|hamis|yanliş|yanlış|ложь|ψευδες|ψευδεσ")
)

// Blank reports whether the row's cell is empty or holds a mark for "no value", such as NP or n/a.
func (r Row) Blank(column string) bool { return missingMarks[strings.ToLower(r.Text(column))] }

// Number returns the row's cell as a finite number in the column's unit.
func (r Row) Number(column string) (float64, error) {
	if r.Text(column) == "" {
		return 0, r.Fault(column+" is empty", "fill it in or remove the row")
	}
	return r.number(column, r.Text(column))
}

// OptionalNumber is Number, but nil for a Blank cell or a missing column.
func (r Row) OptionalNumber(column string) (*float64, error) {
	if r.Blank(column) {
		return nil, nil
	}
	value, err := r.Number(column)
	if err != nil {
		return nil, err
	}
	return &value, nil
}

// Mark says what a cell of levels holds.
type Mark int

// The things that a cell of levels can hold.
const (
	Measured Mark = iota
	Missing       // no reading was taken
	Below         // the signal was at or under the level given, as in <-110
)

// Level returns the row's cell as a level. A mark for "below the floor" that gives no level is an error.
func (r Row) Level(column string) (float64, Mark, error) {
	cell := r.Text(column)
	switch {
	case r.Blank(column):
		return 0, Missing, nil
	case r.Unheard(column):
		return 0, Below, r.Fault(fmt.Sprintf("%s is %q, which says that the signal was below the floor but not where the floor was", column, cell),
			"write it as <-110, with the analyser's floor")
	}
	return r.bounded(column, "<=", "<", "≤", "＜")
}

// Loss returns the row's cell as a path loss. One written as >120 is Below: its signal was under the floor.
func (r Row) Loss(column string) (float64, Mark, error) {
	if r.Blank(column) {
		return 0, Missing, nil
	}
	return r.bounded(column, ">=", ">", "≥", "＞")
}

// bounded reads a number, which is Below if one of the signs stands before it.
func (r Row) bounded(column string, signs ...string) (float64, Mark, error) {
	cell, mark := r.Text(column), Measured
	for _, sign := range signs {
		if rest, found := strings.CutPrefix(cell, sign); found {
			cell, mark = strings.TrimFunc(rest, isPadding), Below
			break
		}
	}
	value, err := r.number(column, cell)
	return value, mark, err
}

// Unheard reports whether the row's cell says "below the floor" in words, such as "no signal".
func (r Row) Unheard(column string) bool { return belowMarks[strings.ToLower(r.Text(column))] }

// Flag returns the row's cell as true or false. A Blank cell is false.
func (r Row) Flag(column string) (bool, error) {
	word := strings.ToLower(r.Text(column))
	if !trueWords[word] && !falseWords[word] && !missingMarks[word] {
		return false, r.Fault(fmt.Sprintf("%s is %.60q", column, r.Text(column)), "write true or false")
	}
	return trueWords[word], nil
}
