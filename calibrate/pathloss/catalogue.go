package pathloss

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// Prior is what is believed about a loss before any reading.
type Prior struct {
	LossDB        float64
	UncertaintyDB float64 // one σ
	Source        string
}

type sample struct{ frequencyMHz, lossDB float64 }

type material struct {
	names   []string // the catalogue's own name first
	samples []sample // by rising frequency
	source  string
}

// Where whole-building figures exist they are used: laboratory slabs lose far more than walls in place do,
// as a signal also finds doors, ducts and ceiling voids.
var catalogue = []material{
	{[]string{"plasterboard", "drywall", "gypsum", "gib", "stud", "partition", "light wall"}, []sample{{900, 2}, {1800, 3.4}, {5500, 4}},
		"Kelly 2016 inside wall (900 MHz); COST 231 light wall (1800 MHz); slope above that estimated"},
	{[]string{"cubicle", "soft partition"}, []sample{{914, 1.4}}, "Seidel and Rappaport 1992, soft partition (914 MHz)"},
	{[]string{"glass", "window", "glazing"}, []sample{{915, 0.8}, {2000, 1.4}, {6000, 3.2}},
		"NIST IR 6055, 6 mm pane (915 MHz, 2 GHz); 3GPP TR 38.901 glass (6 GHz)"},
	{[]string{"coated glass", "low e glass", "low e", "irr glass"}, []sample{{400, 23.1}, {6000, 24.8}}, "3GPP TR 38.901, infrared-reflective glass"},
	{[]string{"wood", "timber", "plywood", "wooden", "door"}, []sample{{915, 2.8}, {2000, 3.3}, {6000, 3.8}}, "NIST IR 6055, 38 mm lumber"},
	{[]string{"brick", "masonry", "exterior", "heavy wall"}, []sample{{900, 5}, {1800, 6.9}, {5500, 10}},
		"NIST IR 6055, 178 mm brick (900 MHz); COST 231 heavy wall (1800 MHz); Ekahau brick (5.5 GHz)"},
	{[]string{"block", "cinder block", "concrete block", "blockwork"}, []sample{{2400, 5}}, "Ekahau cinder block (2.4 GHz)"},
	{[]string{"concrete", "column", "pillar", "stair", "stone"}, []sample{{400, 6.6}, {900, 8.6}, {2400, 12}, {6000, 16}},
		"3GPP TR 38.901 concrete (to 900 MHz); Ekahau concrete (2.4 GHz); slope above that estimated"},
	{[]string{"reinforced concrete"}, []sample{{900, 12}, {2400, 14.6}, {6000, 29}}, "NIST IR 6055, 102 mm (900 MHz); 3GPP TR 38.901 concrete above"},
	{[]string{"metal door", "steel door", "fire door"}, []sample{{2400, 13}}, "Ekahau steel fire door (2.4 GHz)"},
	{[]string{"metal", "steel", "lift", "elevator"}, []sample{{2400, 30}}, "Ekahau lift shaft (2.4 GHz)"},
}

// generic lies between COST 231's light and heavy walls.
var generic = material{samples: []sample{{900, 3.5}, {1800, 5}, {5500, 7}}, source: "generic wall, between the light and heavy walls of COST 231"}

// Catalogue returns the starting loss of a material, and whether the name is known. Case and punctuation do
// not matter, and "Brick wall 230" is brick. An unknown name gets a generic, more uncertain loss.
func Catalogue(name string, frequencyMHz float64) (Prior, bool) {
	found, known := lookUp(name)
	lossDB := math.Round(found.lossAtDB(frequencyMHz)*10) / 10
	// Losses fitted in buildings scatter about such figures by half their size.
	uncertaintyDB := max(1.5, lossDB/2)
	if !known {
		uncertaintyDB = max(4, lossDB)
	}
	// A drawing that names no materials gives "wall", "wall 2" and so on. They are generic on purpose.
	plainWall := strings.EqualFold(strings.TrimRight(name, " 0123456789"), "wall")
	return Prior{lossDB, uncertaintyDB, found.source}, known || plainWall
}

// CatalogueNames lists the catalogue's materials, each under its usual name.
func CatalogueNames() []string {
	names := []string{"door", "window"}
	for _, m := range catalogue {
		names = append(names, m.names[0])
	}
	slices.Sort(names)
	return names
}

// lookUp takes the longest run of words that the catalogue knows, and the first of equals: a glass door is glass.
func lookUp(name string) (material, bool) {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	for length := min(len(words), 3); length > 0; length-- {
		for start := 0; start+length <= len(words); start++ {
			phrase := strings.Join(words[start:start+length], " ")
			for _, m := range catalogue {
				if slices.Contains(m.names, phrase) {
					return m, true
				}
			}
		}
	}
	return generic, false
}

// lossAtDB interpolates in log frequency, and holds the end values beyond the samples.
func (m material) lossAtDB(frequencyMHz float64) float64 {
	below := m.samples[0]
	for _, above := range m.samples[1:] {
		if frequencyMHz <= below.frequencyMHz {
			break
		}
		if frequencyMHz < above.frequencyMHz {
			share := math.Log(frequencyMHz/below.frequencyMHz) / math.Log(above.frequencyMHz/below.frequencyMHz)
			return below.lossDB + share*(above.lossDB-below.lossDB)
		}
		below = above
	}
	return below.lossDB
}
