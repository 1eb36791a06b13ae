package planner

import (
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys/site"
)

// Plan is a set of antennas and the coverage that they give. The json tags are the keys of plan.json.
type Plan struct {
	Method   string    `json:"method"`
	Seed     uint64    `json:"seed"`
	Antennas []Antenna `json:"antennas"`

	// Coverage, SigmaDB, Areas and Worst are the first band's. TargetMet needs every band, and any limit on leakage.
	Coverage
	SigmaDB  float64    `json:"sigma_db"`
	MarginDB float64    `json:"margin_db"`
	Areas    []Area     `json:"areas"` // each floor, then each zone
	Worst    WorstPoint `json:"worst_point"`
	Warnings []string   `json:"warnings"`

	// EveryAntennaCounts is false if the chance of service at a place is that of its strongest antenna alone.
	EveryAntennaCounts bool `json:"every_antenna_counts,omitempty"`

	Bands []BandCoverage `json:"bands"` // the first too
	// DecidingBand, where there are several, names the one that sets the count: the furthest short with one antenna
	// fewer, or else the one with least in hand.
	DecidingBand string    `json:"deciding_band,omitempty"`
	InHandDB     float64   `json:"in_hand_db"`          // the least of the bands'
	OneFewer     *OneFewer `json:"one_fewer,omitempty"` // nil unless a search went on until a design fell short
	Leakage      *Leakage  `json:"leakage,omitempty"`   // nil if there is no antenna
	Spare        []string  `json:"spare,omitempty"`     // the installed antennas that Retune left out, as they are not needed

	// Shortfalls say in words where the target is missed. There are none if it is met.
	Shortfalls []string `json:"shortfalls,omitempty"`
	// UnmeasuredPercent is the share of the area that is served over paths unlike any that the model was fitted to.
	UnmeasuredPercent float64 `json:"unmeasured_percent,omitempty"`
	// UnwalkedFloorsPercent is the part of that which is served through more floors than any reading crossed.
	UnwalkedFloorsPercent float64 `json:"unwalked_floors_percent,omitempty"`
	// UnwalkedWallsPercent is the part that is served through a material that no reading crossed.
	UnwalkedWallsPercent float64 `json:"unwalked_walls_percent,omitempty"`

	// OutdoorPercent is the share of the area that is served through the open air from another part of the building.
	OutdoorPercent float64 `json:"outdoor_percent,omitempty"`

	Swarm *Swarm `json:"swarm,omitempty"` // as it was run; nil for a design that was only evaluated
	// Stopped is "converged" if the last swarms drew together, "interrupted" if the context ended, and else "finished".
	Stopped string `json:"stopped,omitempty"`
	Trace   *Trace `json:"-"` // only if Options.Trace asked for it
}

// BandCoverage is what a plan gives in one band.
type BandCoverage struct {
	Name         string  `json:"name"` // its frequency, if the site gives it none
	FrequencyMHz float64 `json:"frequency_mhz"`
	Coverage
	SigmaDB float64 `json:"sigma_db"`
	// InHandDB is how far every level could fall, to a tenth of a dB, before a floor or a zone misses its target.
	// If one does, it is negative. It is at most 100 dB either way.
	InHandDB float64    `json:"in_hand_db"`
	Areas    []Area     `json:"areas"`
	Worst    WorstPoint `json:"worst_point"`
}

// OneFewer is the best that a search found with one antenna fewer and the rest at full power. It gives the floor or
// zone that would be furthest short.
type OneFewer struct {
	Antennas        int     `json:"antennas"`
	CoveragePercent float64 `json:"coverage_percent"`
	TargetPercent   float64 `json:"target_percent"`
	Floor           string  `json:"floor"`
	Zone            string  `json:"zone,omitempty"`
	Band            string  `json:"band,omitempty"` // where the site has several
}

// TotalPowerMW returns the sum of the antennas' EIRPs in milliwatts.
func (p *Plan) TotalPowerMW() (totalMW float64) {
	for _, a := range p.Antennas {
		totalMW += power.Milliwatts(a.EIRPDBm)
	}
	return totalMW
}

// Antenna is one antenna of a plan.
type Antenna struct {
	ID string `json:"id"`
	site.Place
	site.Aim
	EIRPDBm   float64 `json:"eirp_dbm"` // in the first band, at the peak of its pattern
	Installed bool    `json:"installed,omitempty"`
	Locked    bool    `json:"locked,omitempty"` // a search was told to keep it

	// Given marks an installed antenna whose place and power come from the design, and not from the site.
	Given bool `json:"given,omitempty"`
}

// Coverage is the share of an area that reaches its target.
type Coverage struct {
	CoveragePercent      float64 `json:"coverage_percent"`       // expected, under shadowing
	PlainCoveragePercent float64 `json:"plain_coverage_percent"` // on the model's mean
	TargetMet            bool    `json:"target_met"`
}

// Area is the coverage of one floor or zone.
type Area struct {
	Floor          string  `json:"floor"`
	Zone           string  `json:"zone,omitempty"`
	AreaM2         float64 `json:"area_m2"`
	TargetLevelDBm float64 `json:"target_level_dbm"`
	TargetPercent  float64 `json:"target_percent"`
	Coverage
	Worst WorstPoint `json:"worst_point"`
}

// WorstPoint is the place that is served least well.
type WorstPoint struct {
	site.Place
	LevelDBm float64 `json:"level_dbm"` // NoSignalDBm if there is no antenna
}

// NoSignalDBm stands for the level where there is no antenna at all.
const NoSignalDBm = -999

// Service is how one place is served.
type Service struct {
	site.Place
	Antenna   string   `json:"antenna"` // the strongest
	DistanceM float64  `json:"distance_m"`
	Walls     []string `json:"walls"` // the material of each wall on the straight path
	Floors    int      `json:"floors"`
	LevelDBm  float64  `json:"level_dbm"`

	// ServedPercent is the chance that any antenna reaches the target there.
	ServedPercent float64 `json:"served_percent"`
}
