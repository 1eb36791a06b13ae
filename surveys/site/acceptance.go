package site

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/accept/codes"
	"github.com/wallfit/wallfit/internal/base/spelling"
)

const maxCells = 1000

// Acceptance holds the rules of the coverage test of an installed system. A nil field takes the preset's value, or
// else the default in its comment.
type Acceptance struct {
	Preset           string   `json:"preset,omitempty"`            // a fire code, such as ifc-2021
	LevelDBm         *float64 `json:"level_dbm,omitempty"`         // the target's
	Cells            *int     `json:"cells,omitempty"`             // on each floor; 20
	AllowedFailures  *int     `json:"allowed_failures,omitempty"`  // 1
	CoveragePercent  *float64 `json:"coverage_percent,omitempty"`  // of cells that must pass, in place of AllowedFailures
	Retest           *Retest  `json:"retest,omitempty"`            // after 2 failures, 40 cells, of which 2 may fail
	AdjacentFailures *bool    `json:"adjacent_failures,omitempty"` // whether two failed cells may touch; false
	CornersTouch     *bool    `json:"corners_touch,omitempty"`     // whether cells that meet only at a corner touch; true
	MaxCellM         *float64 `json:"max_cell_m,omitempty"`        // no limit
	CriticalPercent  *float64 `json:"critical_percent,omitempty"`  // of a critical zone's points that must pass; 99
	CriticalCellM2   *float64 `json:"critical_cell_m2,omitempty"`  // a critical zone gets a point for each this much; 25
	UplinkDBm        *float64 `json:"uplink_dbm,omitempty"`        // the same as the downlink
	VoiceQuality     *float64 `json:"voice_quality,omitempty"`     // if given, every cell needs a score of at least this
	PassPercent      *float64 `json:"pass_percent,omitempty"`      // the chance of passing to plan for; none
}

// Retest is the finer test that a floor may take after AfterFailures failures. With 0 there is none.
type Retest struct {
	AfterFailures   *int `json:"after_failures,omitempty"`
	Cells           *int `json:"cells,omitempty"`
	AllowedFailures *int `json:"allowed_failures,omitempty"`
}

func (c checker) acceptance(s *Site) {
	a := s.Acceptance
	if a == nil {
		return
	}
	if a.Preset != "" && !slices.Contains(codes.Names(), a.Preset) {
		c.at("preset").fail(spelling.Advice(a.Preset, codes.Names()), "there is no preset %q", a.Preset)
	}
	c.coverage(a.LevelDBm, a.CoveragePercent)
	c.within("max_cell_m", a.MaxCellM, 1, maxFloorSpanM)
	c.within("critical_percent", a.CriticalPercent, 1, 100)
	c.within("critical_cell_m2", a.CriticalCellM2, 1, 10_000)
	c.within("uplink_dbm", a.UplinkDBm, -150, 0)
	c.within("voice_quality", a.VoiceQuality, 1, 5)
	c.within("pass_percent", a.PassPercent, 1, 99.5)
	if a.AllowedFailures != nil && a.CoveragePercent != nil {
		c.at("coverage_percent").fail("keep one of the two", "allowed_failures and coverage_percent both say how many cells may fail")
	}
	usual, cells := codes.Usual(), codes.Usual().Cells
	if a.Cells != nil {
		cells = *a.Cells
	}
	c.count("cells", a.Cells, 1, maxCells)
	c.count("allowed_failures", a.AllowedFailures, 0, cells-1)
	if r := a.Retest; r != nil {
		c = c.at("retest")
		c.count("after_failures", r.AfterFailures, 0, cells)
		c.count("cells", r.Cells, min(cells+1, maxCells), maxCells)
		finer := max(usual.Retest.Cells, cells+1)
		if r.Cells != nil {
			finer = *r.Cells
		}
		c.count("allowed_failures", r.AllowedFailures, 0, finer-1)
	}
}

func (c checker) count(key string, value *int, low, high int) {
	if value != nil && (*value < low || *value > high) {
		c.at(key).fail(fmt.Sprintf("give a whole number from %d to %d", low, high), "%s is %d", key, *value)
	}
}
