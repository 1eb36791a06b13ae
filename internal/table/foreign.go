package table

import (
	"archive/zip"
	"path"
	"regexp"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
)

const giveATable = "give a CSV or xlsx table"

// foreignTexts are kinds of text that people mistake for a table, by how they start.
var foreignTexts = []struct {
	start      *regexp.Regexp
	kind, next string
}{
	{regexp.MustCompile(`^[\s\[]*\{\s*["}]|^\s*\[\s*\[\s*["\d-]`), "a JSON file", giveATable},
	{regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|kml|gpx|svg)\b`), "an XML or HTML file", giveATable},
	{regexp.MustCompile(`^\s*(999\s*\n.*\n\s*)*0\s*\n\s*SECTION\s`), "a DXF drawing", "read its walls with `wallfit init DIR --plan FILE`"},
}

// checkTextKind names a file that is not a table for what it is, rather than for the columns that it lacks.
func (t *Table) checkTextKind(head string) error {
	for _, foreign := range foreignTexts {
		if foreign.start.MatchString(head) {
			return fault.At(t.File, 0, "is "+foreign.kind+", not a table", foreign.next)
		}
	}
	return nil
}

func (t *Table) checkArchiveKind(archive *zip.Reader) error {
	if slices.ContainsFunc(archive.File, func(file *zip.File) bool {
		return slices.Contains([]string{"project.json", "floorPlans.json"}, path.Base(file.Name))
	}) {
		return fault.At(t.File, 0, "is an Ekahau project (.esx), not a table",
			"read its walls and access points with `wallfit init DIR --plan FILE`; for its readings, "+giveATable)
	}
	return nil
}
