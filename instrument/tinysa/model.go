package tinysa

import (
	"fmt"
	"strings"

	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// A path is one of the unit's modes, with the socket that it uses.
type path struct {
	mode   string // "low" or "high"
	socket string
	band   wire.Band
	// overloadDBm is for an input with no attenuation, about 10 dB short of compression.
	overloadDBm float64
	output      output
}

type model struct {
	name  string
	ultra bool
	// harmonicAboveHz is where an Ultra starts mixing with a harmonic.
	harmonicAboveHz float64
	paths           []path
}

// ultraModeAboveHz is the ZS405's limit without `ultra on`; later boards reach further.
const ultraModeAboveHz = 800e6

// parseVersion reads the reply to `version`. A NanoVNA has the same USB ID and shell.
func parseVersion(reply string) (model, error) {
	firstLine, _, _ := strings.Cut(reply, "\n")
	family, firmware, _ := strings.Cut(wire.Printable(firstLine), "_")
	switch {
	case strings.HasPrefix(family, "tinySA4"):
		return ultraModel(reply, firmware), nil
	case strings.HasPrefix(family, "tinySA"):
		return model{name: strings.TrimSpace("tinySA Basic " + firmware), paths: []path{
			{mode: "low", socket: "LOW", band: wire.Band{LowHz: 100e3, HighHz: 350e6}, overloadDBm: -10, output: basicLowOutput},
			{mode: "high", socket: "HIGH", band: wire.Band{LowHz: 240e6, HighHz: 959e6}, overloadDBm: -15, output: basicHighOutput},
		}}, nil
	}
	return model{}, fmt.Errorf("this is not a tinySA: `version` gave %q (a NanoVNA looks the same on USB); try another port", wire.Printable(reply))
}

func ultraModel(reply, firmware string) model {
	board, harmonicAboveHz, out := "", 5.3e9, zs405Output // firmware that names no board is older than the others
	switch {
	case strings.Contains(reply, "V0.4.5"):
		board = "ZS405 "
	case strings.Contains(reply, "V0.4.6"):
		board, harmonicAboveHz, out = "ZS406 ", 5.4e9, zs406Output
	case strings.Contains(reply, "V0.5.4"), strings.Contains(reply, "max2871"):
		board, harmonicAboveHz, out = "ZS407 ", 7.3e9, zs407Output
	}
	// Harmonic mode is allowed as far as the top of the 5 GHz Wi-Fi band.
	band := wire.Band{LowHz: 100e3, HighHz: max(harmonicAboveHz, 6e9)}
	return model{
		name:            strings.TrimSpace("tinySA Ultra " + board + firmware),
		ultra:           true,
		harmonicAboveHz: harmonicAboveHz,
		paths:           []path{{mode: "low", socket: "RF", band: band, overloadDBm: -10, output: out}},
	}
}

// ultraFiltersHz are the Ultra's bandwidths in the range that may be asked for.
var ultraFiltersHz = []float64{10e3, 30e3, 100e3, 300e3}

// filterFor gives the bandwidth that a request is rounded up to. A Basic has so
// many that it is left to choose.
func (m model) filterFor(askedHz float64) float64 {
	if m.ultra {
		for _, filterHz := range ultraFiltersHz {
			if filterHz >= askedHz {
				return filterHz
			}
		}
	}
	return askedHz
}

// pathFor prefers the low path, which is filtered and more accurate.
func (m model) pathFor(frequencyHz float64) (path, error) {
	var bands []wire.Band
	for _, p := range m.paths {
		if p.band.Covers(frequencyHz) {
			return p, nil
		}
		bands = append(bands, p.band)
	}
	return path{}, wire.OutOfBand(m.name, frequencyHz, bands...)
}
