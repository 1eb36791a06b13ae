package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wallfit/wallfit/internal/base/textfile"
)

// mostSearches bounds the work on a column that does not hold names at all.
const mostSearches = 20_000

// Names finds the known name that a cell means, whatever a spreadsheet did to it.
type Names struct {
	known []string
	found map[string]string
}

// NewNames returns a finder of the known names.
func NewNames(known []string) *Names { return &Names{known, map[string]string{}} }

// NamesOf returns a finder of the names that items have.
func NamesOf[T any](items []T, name func(T) string) *Names {
	known := make([]string, len(items))
	for i, item := range items {
		known[i] = name(item)
	}
	return NewNames(known)
}

// Find returns the name that cell is, or else the only one that differs from it just in case, in the way that a
// number is written (01 and 1) or in its code page. Failing that, it returns cell and false.
func (n *Names) Find(cell string) (string, bool) {
	name, seen := n.found[cell]
	if !seen {
		name = n.search(cell)
		n.found[cell] = name
	}
	if name == "" {
		return cell, false
	}
	return name, true
}

func (n *Names) search(cell string) string {
	if slices.Contains(n.known, cell) {
		return cell
	}
	if len(n.found) > mostSearches {
		return ""
	}
	number, numeric := ParseNumber(cell)
	respellings := textfile.Respellings(cell)
	alike := slices.DeleteFunc(slices.Clone(n.known), func(name string) bool {
		value, ok := ParseNumber(name)
		same := numeric && ok && value == number || strings.EqualFold(norm.NFKC.String(name), norm.NFKC.String(cell))
		return !same && !slices.Contains(respellings, name)
	})
	if len(alike) != 1 {
		return ""
	}
	return alike[0]
}
