package schematic

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

// DrawRuns puts a network's cables and parts on the map of a floor, and reports whether that floor has any.
func DrawRuns(m *maps.Map, r *feed.Result) bool {
	floor := m.Site.Floors[m.Floor].Name
	m.Title, m.Subtitle = floor+": cable runs", "Lengths are as cut, with drops and slack. Runs that share a tray are drawn as one line."
	var stops []stop
	var rising []string
	note := func(at site.Point, kind feed.Kind, texts ...string) {
		i := slices.IndexFunc(stops, func(s stop) bool { return s.at == at })
		if i < 0 {
			i, stops = len(stops), append(stops, stop{at: at, kind: kind})
		}
		if stops[i].texts = append(stops[i].texts, texts...); kind == feed.Source || kind == riser && stops[i].kind != feed.Source {
			stops[i].kind = kind
		}
	}
	for _, node := range r.Network {
		for i, leg := range node.Route {
			if leg.Floor != floor || len(leg.Points) == 0 {
				continue
			}
			if len(leg.Points) > 1 {
				label := fmt.Sprintf("%s: %g m", node.Run, node.LengthM)
				m.Lines = append(m.Lines, maps.Line{Points: leg.Points, Colour: cableColour(r, node.Cable), WidthPx: cableWidthPx, Label: label, Key: node.Cable})
			}
			if i+1 < len(node.Route) {
				note(leg.Points[len(leg.Points)-1], riser)
				rising = append(rising, node.Run+" to "+node.Route[len(node.Route)-1].Floor)
			} else if i > 0 {
				note(leg.Points[0], riser)
				rising = append(rising, node.Run+" from "+node.Route[0].Floor)
			}
		}
		switch {
		case node.Floor != floor || node.Kind == feed.Attenuator:
		case node.Kind == feed.Antenna:
			a, _ := r.Delivered(node.ID)
			m.Antennas = append(m.Antennas, maps.Aimed(m.Site, node.Point(), a.Aim, a.ID))
		default:
			note(node.Point(), node.Kind, node.ID)
		}
	}
	if len(rising) > 0 {
		m.Subtitle = "Lengths are as cut. By riser: " + strings.Join(rising, ", ") + "."
	}
	for _, s := range stops {
		m.Symbols = append(m.Symbols, s.symbol())
	}
	return len(m.Lines)+len(m.Antennas)+len(m.Symbols) > 0
}

const riser feed.Kind = "riser"

const cableWidthPx = 6

// stop is all that stands at one place.
type stop struct {
	at    site.Point
	kind  feed.Kind
	texts []string
}

func (s stop) symbol() maps.Symbol {
	symbol := maps.Symbol{Marker: maps.Marker{At: s.at, Label: strings.Join(s.texts, ", ")}, Colour: partInk, Key: "coupler (CP) or splitter (SP)"}
	switch s.kind {
	case feed.Source:
		symbol.Sides, symbol.Colour, symbol.Key = 6, sourceInk, string(s.kind)
	case riser:
		symbol.Sides, symbol.Colour, symbol.Key = 4, riserInk, string(s.kind)
	}
	return symbol
}

// cableColour tells the cables apart by their order in the bill.
func cableColour(r *feed.Result, cable string) string {
	colours := []string{"#0058a3", "#c2185b", "#00796b"}
	return colours[max(0, slices.IndexFunc(r.Bill, func(item feed.Item) bool { return item.Part == cable }))%len(colours)]
}
