package sitefile

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wallfit/wallfit/surveys/site"
)

const preface = `# A wallfit project. Edit it freely: your comments stay when wallfit changes it.
# Lengths are in metres; x runs right and y runs up.
`

// sections are the top-level keys with what a newcomer needs to know, and an example for when the site has none.
var sections = []struct{ key, comment, example string }{
	{key: "format"}, {key: "name"}, {key: "frequency_mhz"}, {key: "bands"},
	{"materials", "Starting losses for one crossing. Names in the catalogue, such as brick or glass, need no entry.",
		"materials:\n  partition: {loss_db: 2}"},
	{key: "model"},
	{key: "floors", comment: "From the bottom up. A floor may also have these, each as [[x, y], [x, y], ...]:\n" +
		"  outline   the area to serve; without it, it is traced from the walls\n" +
		"  holes     areas neither served nor allowed an antenna\n" +
		"  no_go     areas served, but allowed no antenna"},
	{key: "antenna_types"},
	{"transmitters", "The test transmitters of the walk. z, floor, frequency_mhz and eirp_dbm are optional.",
		"transmitters:\n  - {id: T1, x: 10, y: 5, eirp_dbm: -13}"},
	{key: "target", comment: "What a plan must give: this level, over this share of the area."},
	{"antennas", "Limits on planned antennas.", "antennas: {min_eirp_dbm: 0, max_eirp_dbm: 21, step_db: 3}"},
	{key: "feed"}, {key: "acceptance"}, {key: "report"},
}

func commented(lines string) string { return "# " + strings.ReplaceAll(lines, "\n", "\n# ") + "\n" }

// newText returns a site.yaml that explains itself.
func newText(s *site.Site) (string, error) {
	root := nodeOf(s)
	var out strings.Builder
	out.WriteString(preface)
	for _, section := range sections {
		if section.comment != "" {
			out.WriteString("\n" + commented(section.comment))
		}
		if at := keyAt(root, section.key); at >= 0 {
			body, err := layout{indent: 2}.render(&yaml.Node{Kind: yaml.MappingNode, Content: root.Content[at : at+2]})
			if err != nil {
				return "", err
			}
			out.WriteString(body)
		} else if section.example != "" {
			out.WriteString(commented(section.example))
		}
	}
	return out.String(), nil
}
