package project

import (
	"math"
	"testing"

	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

func TestChanceMapAveragesToEachBandsCoverage(t *testing.T) {
	s := site.New("hall", 900)
	s.Floors = []site.Floor{{Name: "ground", Outline: []site.Polygon{{{}, {X: 40}, {X: 40, Y: 20}, {Y: 20}}}}}
	s.Target.LevelDBm, s.Target.SigmaDB = -58, new(5.0)
	s.Bands = []site.Band{{FrequencyMHz: 1800}}
	s.AntennaTypes = map[string]site.AntennaType{"panel": {GainDBi: new(7.0), BeamwidthDeg: 70}}
	if err := s.Prepare(); err != nil {
		t.Fatal(err)
	}
	g, err := (&Project{Dir: t.TempDir(), Site: s}).Planning()
	if err != nil {
		t.Fatal(err)
	}
	design, err := g.Evaluate(t.Context(), []planner.Antenna{{ID: "A", Place: site.Place{X: 5, Y: 10}, Aim: site.Aim{Type: "panel", AzimuthDeg: 90}}})
	if err != nil {
		t.Fatal(err)
	}
	for band, want := range design.Bands {
		m, err := g.ChanceMap(t.Context(), design, band, 0)
		if err != nil {
			t.Fatal(err)
		}
		sum, cells := 0.0, 0.0
		for _, percent := range m.Field.Values {
			if !math.IsNaN(percent) {
				sum, cells = sum+percent, cells+1
			}
		}
		if !(math.Abs(sum/cells-want.CoveragePercent) < 0.5) {
			t.Errorf("%s: the map's mean is %.2f%%, and the coverage %.2f%%", want.Name, sum/cells, want.CoveragePercent)
		}
		if arrow := m.Antennas[0].AzimuthDeg; arrow == nil || *arrow != 90 {
			t.Errorf("the panel's arrow is %v", arrow)
		}
	}
}
