package calibrate

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/surveys/site"
)

// Path is one row of a published table: a distance and the walls on the way, with no positions.
type Path struct {
	DistanceM float64
	Walls     map[string]float64 // how many of each material
	Floors    int

	LevelDBm   float64 // for a table of path losses, give the EIRP as 0 and minus the loss here
	BelowFloor bool    // the signal was at or under LevelDBm

	File string
	Line int
}

// FitPaths is Fit for paths without positions, all from a transmitter of one EIRP. It holds out runs of
// consecutive paths, so give them in the order that they were measured.
func FitPaths(ctx context.Context, frequencyMHz, eirpDBm float64, paths []Path, options Options) (*Result, error) {
	if !(frequencyMHz > 0 && frequencyMHz < 1e6) {
		return nil, fmt.Errorf("%g MHz is no frequency to fit at", frequencyMHz)
	}
	names := map[string]bool{}
	for _, path := range paths {
		for name := range path.Walls {
			names[name] = true
		}
	}
	v := &survey{site: site.New("", frequencyMHz), materials: slices.Sorted(maps.Keys(names))}
	v.start, _ = pathloss.Starting(v.site)
	for _, name := range v.materials {
		prior, known := pathloss.MaterialPrior(v.site, name)
		v.start.WallLossDB[name] = prior.LossDB
		if !known {
			v.warnings = append(v.warnings, fmt.Sprintf("material %q is not in the catalogue, so it starts from a generic %.1f ± %.1f dB", name, prior.LossDB, prior.UncertaintyDB))
		}
	}
	var impossible []string
	for i, path := range paths {
		if floorDBm := options.NoiseFloorDBm; floorDBm != nil && path.LevelDBm <= *floorDBm {
			path.LevelDBm, path.BelowFloor = *floorDBm, true
		}
		r := row{input: i, file: path.File, line: path.Line, tx: -1, distanceM: path.DistanceM, floors: path.Floors,
			chainDB: eirpDBm, lossDB: eirpDBm - path.LevelDBm, censored: path.BelowFloor}
		for material, name := range v.materials {
			r.cross(material, path.Walls[name])
		}
		if cause := r.whyImpossible(); cause != "" {
			impossible = append(impossible, r.where()+": "+cause+", so it is left out")
		} else {
			v.rows = append(v.rows, r)
		}
	}
	v.warnings = append(v.warnings, firstFew(impossible)...)
	return v.fitAndJudge(ctx, len(paths), options)
}

func (r *row) whyImpossible() string {
	const mostCrossed, longestM = 200, 1e5
	switch {
	case !(r.lossDB > 0 && r.lossDB <= maxLossDB):
		return fmt.Sprintf("a path loss of %.6g dB is impossible", r.lossDB)
	case !(r.distanceM >= 0 && r.distanceM <= longestM):
		return fmt.Sprintf("a distance of %g m is impossible", r.distanceM)
	case r.floors < 0 || r.floors > mostCrossed || slices.ContainsFunc(r.crossings, func(c crossing) bool { return !(c.count >= 0 && c.count <= mostCrossed) }):
		return "its count of walls or floors is impossible"
	}
	return ""
}
