package emulator

import (
	"math"
	"testing"
)

// The figures are worked out from the firmware's source.
func TestTinySAOutputFollowsTheFirmware(t *testing.T) {
	for name, c := range map[string]struct{ gotDBm, wantDBm float64 }{
		"in the gap":                   {basicBoard.highOutputDBm(-20), -5},
		"in the gap of an early board": {earlyBasicBoard.highOutputDBm(-19), -5},
		"through an early switch":      {earlyBasicBoard.highOutputDBm(-20), -20},
		"through a later switch":       {basicBoard.highOutputDBm(-30), -28},
		"between steps":                {basicBoard.highOutputDBm(1), 3},
		"at the low filter's edge":     {basicBoard.lowOutputDBm(349e6, -7), -15.1},
		"truncated":                    {zs405Board.lowOutputDBm(868e6, -20.4), -20},
		"ZS405 at 3.5 GHz":             {zs405Board.lowOutputDBm(3.5e9, -18.5), -20.5},
		"ZS405 at 5.18 GHz":            {zs405Board.lowOutputDBm(5.18e9, -18.5), -26},
		"ZS407 at 5.18 GHz":            {zs407Board.lowOutputDBm(5.18e9, -18.5), -21},
		"ZS407 at 7 GHz":               {zs407Board.lowOutputDBm(7e9, -18.5), -29.3},
		"out of attenuation":           {zs406Board.lowOutputDBm(50e6, -115), -109.7},
	} {
		if math.Abs(c.gotDBm-c.wantDBm) > 0.15 {
			t.Errorf("%s: sends %.2f dBm, want %g", name, c.gotDBm, c.wantDBm)
		}
	}
}
