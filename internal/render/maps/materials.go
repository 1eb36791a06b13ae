package maps

import (
	"slices"
	"strings"
	"unicode"
)

// usualColours go by a word of the material's name, so that brick looks the same in every project. They are dark
// enough to show on every scale, and follow Okabe and Ito's set for colour-blind readers. The first match counts.
var usualColours = []struct{ words, colour string }{
	{"door", "#e69f00"},
	{"window", "#56b4e9"},
	{"glass glazing", "#0072b2"},
	{"brick masonry", "#d55e00"},
	{"block blockwork", "#661100"},
	{"plasterboard drywall dry gypsum stud partition", "#aa4499"},
	{"wood wooden timber plywood", "#8c510a"},
	{"metal steel lift elevator", "#332288"},
	{"concrete stone wall", ink},
}

// spareColours are for other materials, and for the second of two that are alike.
var spareColours = []string{"#6a5acd", "#999933", "#b22222", "#009e73", "#cc79a7", "#004d40", "#7f7f7f", "#e7298a"}

// MaterialColours gives each material the colour that it has in every picture and on the page. List the site's
// WallMaterials first: further names after them change none of their colours.
func MaterialColours(materials []string) map[string]string {
	colours, taken, spares := make(map[string]string, len(materials)), map[string]bool{"": true}, 0
	for _, name := range materials {
		colour := usualColour(name)
		if taken[colour] {
			colour = spareColours[spares%len(spareColours)]
			spares++
		}
		colours[name], taken[colour] = colour, true
	}
	return colours
}

func usualColour(material string) string {
	words := strings.FieldsFunc(strings.ToLower(material), func(r rune) bool { return !unicode.IsLetter(r) })
	for _, usual := range usualColours {
		for word := range strings.FieldsSeq(usual.words) {
			if slices.Contains(words, word) {
				return usual.colour
			}
		}
	}
	return ""
}
