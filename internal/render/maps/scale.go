package maps

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
)

// Scale turns values into colours, in bands that are the same on every map so that maps can be compared.
type Scale struct {
	Title string `json:"title"`

	// Edges rise, and there is one colour more than there are edges: Colours[i] is for values under Edges[i].
	Edges   []float64 `json:"edges"`
	Colours []string  `json:"colours"` // #rrggbb

	// Names, if there are any, label the bands in place of the edges.
	Names []string `json:"names,omitempty"`
}

// LevelScale is for levels in dBm. It is viridis (van der Walt and Smith, CC0), whose lightness rises
// steadily, so it reads the same to colour-blind readers and in grey.
func LevelScale() Scale {
	return Scale{
		Title:   "Level (dBm)",
		Edges:   []float64{-110, -100, -90, -80, -70, -60, -50, -40, -30},
		Colours: []string{"#440154", "#482878", "#3e4a89", "#31688e", "#26828e", "#1f9e89", "#35b779", "#6dcd59", "#b4de2c", "#fde725"},
	}
}

// ErrorScale is for measured minus simulated: red where the model promised too much, blue where too little.
// The colours are ColorBrewer's RdBu (Cynthia Brewer).
func ErrorScale() Scale {
	return Scale{
		Title:   "Error: measured − simulated (dB)",
		Edges:   []float64{-10, -6, -3, 3, 6, 10},
		Colours: []string{"#b2182b", "#ef8a62", "#fddbc7", "#f7f7f7", "#d1e5f0", "#67a9cf", "#2166ac"},
	}
}

// UncertaintyScale is for one σ in dB. The colours are ColorBrewer's YlOrBr.
func UncertaintyScale() Scale {
	return Scale{
		Title:   "Uncertainty, one σ (dB)",
		Edges:   []float64{2, 3, 4, 5, 6, 8, 10},
		Colours: []string{"#ffffe5", "#fff7bc", "#fee391", "#fec44f", "#fe9929", "#ec7014", "#cc4c02", "#8c2d04"},
	}
}

// ServedScale is for the chance of service, in percent: red where it is poor, blue where it is all but sure. The
// colours are ColorBrewer's RdYlBu.
func ServedScale() Scale {
	return Scale{
		Title:   "Chance of service (%)",
		Edges:   []float64{50, 75, 90, 95, 99},
		Colours: []string{"#d73027", "#fc8d59", "#fee090", "#e0f3f8", "#abd9e9", "#74add1"},
	}
}

// ServerScale is for values that are indexes of the named antennas. The colours are Paul Tol's light set;
// they repeat, as an antenna's label also tells its area.
func ServerScale(names []string) Scale {
	colours := []string{"#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00", "#dddddd"}
	scale := Scale{Title: "Strongest antenna", Names: names}
	for i := range names {
		scale.Colours = append(scale.Colours, colours[i%len(colours)])
		if i > 0 {
			scale.Edges = append(scale.Edges, float64(i)-0.5)
		}
	}
	return scale
}

// Band returns the index of a value's colour. A value on an edge is in the band above.
func (s Scale) Band(value float64) int {
	band, onEdge := slices.BinarySearch(s.Edges, value)
	if onEdge {
		band++
	}
	return band
}

func (s Scale) palette() []color.RGBA {
	colours := make([]color.RGBA, len(s.Colours))
	for i, hex := range s.Colours {
		colours[i] = rgb(hex)
	}
	return colours
}

func rgb(hex string) color.RGBA {
	value, err := strconv.ParseUint(hex[1:], 16, 32)
	if err != nil {
		panic(fmt.Sprintf("maps: colour %q is not #rrggbb", hex))
	}
	return color.RGBA{uint8(value >> 16), uint8(value >> 8), uint8(value), 255}
}

// roundStep returns the largest of 1, 2 or 5 times a power of ten that is at most limit.
func roundStep(limit float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(limit)))
	for _, factor := range []float64{5, 2} {
		if factor*power <= limit {
			return factor * power
		}
	}
	return power
}
