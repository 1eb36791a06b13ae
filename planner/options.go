package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/surveys/site"
)

// The methods.
const (
	Joint     = "joint"     // all antennas at once
	Partition = "partition" // the published baseline: one antenna to a rectangle, halved until that is enough
	Retune    = "retune"    // moves and adds nothing: the least powers for the installed antennas
)

// Options steer a search. The zero value is the joint method with its defaults.
type Options struct {
	Method string
	Seed   uint64
	Swarm  *Swarm // nil: DefaultSwarm(Method)
	Trace  bool   // fill in Plan.Trace

	// Locked antennas stay as they are, and the search plans round them. They count toward the site's count.
	Locked []Antenna
	// MaxEIRPDBm, unless it is nil, lowers the site's greatest EIRP for this search.
	MaxEIRPDBm *float64

	// Progress, unless it is nil, is told what the search is doing and roughly what share of it is done.
	Progress func(text string, share float64)
}

// Swarm sets the particle swarm, in which each particle moves by
//
//	v = ω v + c1 r1 (own best - x) + c2 r2 (swarm's best - x)
type Swarm struct {
	Particles int     `json:"particles"`
	Inertia   float64 `json:"inertia"` // ω
	C1        float64 `json:"c1"`
	C2        float64 `json:"c2"`

	// A flight ends after Iterations, or when the RMS distance from the own bests to the swarm's is at most SpreadM.
	Iterations int     `json:"iterations"`
	SpreadM    float64 `json:"spread_m"`

	// GridPerM2 is the density of the receivers that the swarm counts. With 0, the method chooses.
	GridPerM2 float64 `json:"grid_per_m2"`
}

// DefaultSwarm returns a method's usual settings. Those of Partition are the published ones.
func DefaultSwarm(method string) Swarm {
	if method == Partition {
		return Swarm{Particles: 30, Inertia: 0.01, C1: 2, C2: 1, Iterations: 50, SpreadM: 0.001, GridPerM2: 3.6}
	}
	return Swarm{Particles: 6, Inertia: 0.6, C1: 1.2, C2: 1.6, Iterations: 18, SpreadM: 0.05}
}

func (o Options) swarm() Swarm {
	usual := DefaultSwarm(o.Method)
	if o.Swarm == nil {
		return usual
	}
	swarm := *o.Swarm
	swarm.GridPerM2 = cmp.Or(swarm.GridPerM2, usual.GridPerM2)
	return swarm
}

// stepsDBm lists the powers that a new antenna may have, weakest first.
func (o Options) stepsDBm(rules site.AntennaRules) []float64 {
	steps := rules.EIRPStepsDBm()
	if o.MaxEIRPDBm == nil || *o.MaxEIRPDBm >= slices.Max(steps) {
		return steps
	}
	return append(slices.DeleteFunc(steps, func(eirpDBm float64) bool { return eirpDBm >= *o.MaxEIRPDBm }), *o.MaxEIRPDBm)
}

// Check reports a method that does not exist, or a setting that is out of range.
func (o Options) Check() error {
	if method := cmp.Or(o.Method, Joint); method != Joint && method != Partition && method != Retune {
		return fmt.Errorf("there is no method %q; use %s or %s", o.Method, Joint, Partition)
	}
	if o.MaxEIRPDBm != nil && !(math.Abs(*o.MaxEIRPDBm) <= greatestEIRPDBm) {
		return fmt.Errorf("a greatest EIRP of %g dBm is not between -%d and %[2]d", *o.MaxEIRPDBm, greatestEIRPDBm)
	}
	if o.Swarm == nil {
		return nil
	}
	s := o.Swarm
	for _, setting := range []struct {
		name             string
		value, low, high float64
	}{
		{"the number of particles", float64(s.Particles), 1, 2000},
		{"the inertia", s.Inertia, 0, 2},
		{"c1", s.C1, 0, 10},
		{"c2", s.C2, 0, 10},
		{"the number of iterations", float64(s.Iterations), 0, 10_000},
		{"the stopping spread in metres", s.SpreadM, 0, 1000},
		{"the grid density per m²", s.GridPerM2, 0, 1000},
	} {
		if !(setting.value >= setting.low && setting.value <= setting.high) {
			return fmt.Errorf("%s is %g, and must be from %g to %g", setting.name, setting.value, setting.low, setting.high)
		}
	}
	return nil
}
