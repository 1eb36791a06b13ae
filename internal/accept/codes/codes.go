// Package codes holds the rules of a grid test, and what several fire codes set them to.
package codes

import (
	"maps"
	"slices"
)

// Caution goes wherever a preset is used.
const Caution = "The preset is taken from secondary sources, not from the code's own text. The local authority's rule decides."

// Rules are the settings of a test, with nothing left open.
type Rules struct {
	Preset string `json:"preset,omitempty"`
	Title  string `json:"title,omitempty"` // of the preset's code

	LevelDBm *float64 `json:"level_dbm,omitempty"` // nil: the target's, in each band and zone
	Cells    int      `json:"cells"`
	MaxCellM float64  `json:"max_cell_m,omitempty"` // 0: no limit

	AllowedFailures int `json:"allowed_failures"`
	// CoveragePercent, unless it is 0, is the share of cells that must pass, in place of AllowedFailures.
	CoveragePercent  float64 `json:"coverage_percent,omitempty"`
	AdjacentFailures bool    `json:"adjacent_failures"`
	CornersTouch     bool    `json:"corners_touch"`
	Retest           Retest  `json:"retest"`

	CriticalPercent float64 `json:"critical_percent"`
	CriticalCellM2  float64 `json:"critical_cell_m2"` // a critical area gets a point for each this much

	UplinkDBm     *float64 `json:"uplink_dbm,omitempty"` // nil: the same as the downlink
	VoiceQuality  float64  `json:"voice_quality"`        // the least delivered audio quality, from 1 to 5
	VoiceRequired bool     `json:"voice_required"`       // otherwise it is judged only where it is filled in
}

// Retest is the finer test that a floor may take after too many failures, but no more than AfterFailures.
type Retest struct {
	AfterFailures   int `json:"after_failures"` // 0: there is none
	Cells           int `json:"cells"`
	AllowedFailures int `json:"allowed_failures"`
}

// Usual returns the rules of a site that sets none.
func Usual() Rules {
	return Rules{
		Cells: 20, AllowedFailures: 1, CornersTouch: true, Retest: Retest{AfterFailures: 2, Cells: 40, AllowedFailures: 2},
		CriticalPercent: 99, CriticalCellM2: 25, VoiceQuality: 3,
	}
}

const (
	publicSafetyDBm = -95.0
	eightyFeetM     = 24.4
)

// presets change the usual rules. docs/method/acceptance.md gives their sources.
var presets = map[string]func(*Rules){
	"ifc-2021": func(r *Rules) {
		r.Title, r.LevelDBm, r.VoiceRequired = "International Fire Code 2021, 510.5.4", new(publicSafetyDBm), true
	},
	"ifc-2024": func(r *Rules) { r.Title, r.VoiceRequired = "International Fire Code 2024, 510.5.4", true },
	"nfpa-72": func(r *Rules) {
		r.Title, r.LevelDBm, r.UplinkDBm = "NFPA 72, 2010 and 2013, 24.5.2", new(publicSafetyDBm), new(publicSafetyDBm)
		r.CoveragePercent, r.AdjacentFailures, r.Retest.AfterFailures = 90, true, 0
	},
	"nfpa-1225": func(r *Rules) {
		r.Title, r.VoiceRequired, r.MaxCellM = "NFPA 1225, 2022, 18.8 and 18.9", true, eightyFeetM
		r.CoveragePercent, r.AdjacentFailures, r.Retest.AfterFailures = 95, true, 0
	},
}

// Names lists the presets.
func Names() []string { return slices.Sorted(maps.Keys(presets)) }

// Named returns a preset's rules, or the usual ones if there is none of that name.
func Named(name string) Rules {
	rules := Usual()
	if change, known := presets[name]; known {
		rules.Preset = name
		change(&rules)
	}
	return rules
}
