package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/planner/internal/search"
	"github.com/wallfit/wallfit/surveys/site"
)

// Evaluate scores a design as Plan scores its own. The site's installed antennas are added, unless the design
// has one with the same id. An antenna that breaks a rule of the site still counts, and gets a warning.
func (p *Planner) Evaluate(ctx context.Context, design []Antenna) (*Plan, error) {
	antennas, warnings, err := p.withInstalled(design, "D")
	if err != nil {
		return nil, err
	}
	plan, err := p.Score(ctx, antennas, nil)
	if err != nil {
		return nil, err
	}
	plan.Warnings = append(plan.Warnings, warnings...)
	return plan, nil
}

// withInstalled returns the installed antennas that a design leaves alone, and then the design's. One with no id
// gets the prefix and its number.
func (p *Planner) withInstalled(design []Antenna, prefix string) (antennas []Antenna, warnings []string, err error) {
	installed := p.installed()
	antennas = slices.DeleteFunc(slices.Clone(installed), func(a Antenna) bool { return hasID(design, a.ID) })
	for i, a := range design {
		a.ID = cmp.Or(a.ID, fmt.Sprintf("%s%d", prefix, i+1))
		if err := p.check(a); err != nil {
			return nil, nil, err
		}
		floor, _ := p.locate(a.Place)
		a.Floor, a.Installed = p.site.Floors[floor].Name, hasID(installed, a.ID)
		a.Given = a.Installed
		if broken := p.ruleBroken(floor, a); broken != "" && !a.Installed {
			warnings = append(warnings, fmt.Sprintf("antenna %s at (%.2f, %.2f) %s", a.ID, a.X, a.Y, broken))
		}
		antennas = append(antennas, a)
	}
	return antennas, warnings, nil
}

func hasID(antennas []Antenna, id string) bool {
	return slices.ContainsFunc(antennas, func(a Antenna) bool { return a.ID == id })
}

func (p *Planner) ruleBroken(floor int, a Antenna) string {
	steps := p.site.Antennas.EIRPStepsDBm()
	switch {
	case !p.regions[floor].Contains(a.Point()):
		return "is outside the floor"
	case slices.ContainsFunc(p.site.Floors[floor].NoGo, func(g site.Polygon) bool { return g.Contains(a.Point()) }):
		return "is in a no-go zone"
	case !p.spots[floor].Allows(geom.Point(a.Point())):
		return fmt.Sprintf("is within %g m of a wall; one that is exactly on a wall sends to both sides with no loss", p.site.Antennas.ClearanceM())
	case a.Z != nil && (*a.Z < 0 || *a.Z > p.ceilingM(floor)):
		return fmt.Sprintf("is at a height of %g m, which is not between its floor and %g m; z is in metres above its own floor", *a.Z, p.ceilingM(floor))
	case a.EIRPDBm > steps[len(steps)-1]:
		return fmt.Sprintf("is stronger than the %g dBm that a plan may use", steps[len(steps)-1])
	}
	return ""
}

// ceilingM returns the greatest height at which an antenna is likely to be meant.
func (p *Planner) ceilingM(floor int) float64 {
	const tallHallM = 15
	if floor+1 < len(p.site.Floors) {
		return round(p.paths.ElevationM(floor+1)-p.paths.ElevationM(floor), 6)
	}
	return cmp.Or(p.site.Floors[floor].HeightM, tallHallM)
}

// Score recounts exactly these antennas, such as a Plan's, with the full model. Unless it is nil, eirpsDBm replaces
// their powers: eirpsDBm[b][a] is the EIRP of antenna a in band b, to which no offset is added.
func (p *Planner) Score(ctx context.Context, antennas []Antenna, eirpsDBm [][]float64) (*Plan, error) {
	sources, err := p.sourcesByBand(antennas, eirpsDBm)
	if err != nil {
		return nil, err
	}
	plan := &Plan{Method: "given", Antennas: append([]Antenna{}, antennas...), Warnings: append([]string{}, p.warnings...)}
	plan.MarginDB, plan.EveryAntennaCounts = p.marginDB, p.law.Depth() > 1
	var leant leanings
	for i, band := range p.bands {
		coverage, shortfalls, ofBand := band.scoreBand(ctx, sources[i])
		plan.Bands, plan.Shortfalls = append(plan.Bands, coverage), append(plan.Shortfalls, shortfalls...)
		leant.keepWorse(ofBand)
	}
	first := plan.Bands[0]
	plan.Coverage, plan.SigmaDB, plan.Areas, plan.Worst = first.Coverage, first.SigmaDB, first.Areas, first.Worst
	tightest := slices.MinFunc(plan.Bands, func(a, b BandCoverage) int { return cmp.Compare(a.InHandDB, b.InHandDB) })
	plan.InHandDB = tightest.InHandDB
	if len(plan.Bands) > 1 {
		plan.DecidingBand = tightest.Name
	}
	plan.Leakage = p.leakage(ctx, antennas, sources)
	if plan.Leakage != nil && !plan.Leakage.TargetMet {
		plan.Shortfalls = append(plan.Shortfalls, plan.Leakage.shortfall())
	}
	plan.TargetMet = len(plan.Shortfalls) == 0
	plan.warnOf(leant)
	return plan, ctx.Err()
}

func (p *Planner) sourcesByBand(antennas []Antenna, eirpsDBm [][]float64) (byBand [][]source, err error) {
	if err := p.checkShape(eirpsDBm, len(antennas)); eirpsDBm != nil && err != nil {
		return nil, err
	}
	byBand = make([][]source, len(p.bands))
	for i, band := range p.bands {
		inBand := slices.Clone(antennas)
		for a := 0; eirpsDBm != nil && a < len(inBand); a++ {
			inBand[a].EIRPDBm = eirpsDBm[i][a] - band.band.EIRPOffsetDB
		}
		if byBand[i], err = band.sources(inBand); err != nil {
			return nil, err
		}
	}
	return byBand, nil
}

func (p *Planner) checkShape(eirpsDBm [][]float64, antennas int) error {
	if len(eirpsDBm) != len(p.bands) || slices.ContainsFunc(eirpsDBm, func(row []float64) bool { return len(row) != antennas }) {
		return fmt.Errorf("planner: EIRPs are needed for %s of %s each", words.Count(len(p.bands), "band"), words.Count(antennas, "antenna"))
	}
	return nil
}

func (p *Planner) scoreBand(ctx context.Context, sources []source) (band BandCoverage, shortfalls []string, leant leanings) {
	band = BandCoverage{Name: p.band.Label(), FrequencyMHz: p.band.FrequencyMHz, SigmaDB: p.sigmaDB, InHandDB: math.Inf(1)}
	band.Worst.LevelDBm = math.Inf(1)
	var servedM2, plainM2 float64
	for i, s := range p.recount() {
		need, a := &p.needs[i], p.areas[i]
		f := p.fieldOf(ctx, sources, need.Floor, s.points, p.law.Depth(), p.spanOf(i).weakestDBm)
		share, plain := s.share(f, p.law, 0), s.share(f, chance.Law{}, p.marginDB)
		a.Coverage, a.Worst = Coverage{percent(share), percent(plain), share >= need.Share}, p.worst(f)
		band.Areas, band.InHandDB = append(band.Areas, a), min(band.InHandDB, s.inHandDB(f, p.law, share, need.Share))
		if !a.TargetMet {
			shortfalls = append(shortfalls, p.shortfall(a, s, f))
		}
		if a.Zone == "" {
			servedM2, plainM2 = servedM2+share*need.AreaM2, plainM2+plain*need.AreaM2
			leant.add(p.leanings(sources, s, f, a))
			if a.Worst.LevelDBm < band.Worst.LevelDBm {
				band.Worst = a.Worst
			}
		}
	}
	band.Coverage = Coverage{percent(servedM2 / p.floorsM2), percent(plainM2 / p.floorsM2), len(shortfalls) == 0}
	return band, shortfalls, leant
}

// inHandDB is Plan.InHandDB for antennas that have been checked, against the search's own aims.
func (p *Planner) inHandDB(ctx context.Context, antennas []Antenna, aims []search.Need) float64 {
	inHandDB := math.Inf(1)
	for index, aim := range aims {
		band, need := p.needAt(index)
		s := band.recount()[need]
		f := newField(aim.Floor, s.points, band.law.Depth())
		band.light(ctx, f, band.checkedSources(antennas), above(band.spanOf(need).weakestDBm))
		inHandDB = min(inHandDB, s.inHandDB(f, band.law, s.share(f, band.law, 0), aim.Share))
	}
	return inHandDB
}

// percent rounds down, so that a share just short of its target never reads as the target.
func percent(share float64) float64 { return math.Floor(share*1e4+1e-7) / 100 }

func (p *Planner) worst(f *field) WorstPoint {
	if len(f.points) == 0 {
		return WorstPoint{LevelDBm: NoSignalDBm}
	}
	worst := 0
	for i := range f.points {
		if f.strongest(i).LevelDBm < f.strongest(worst).LevelDBm {
			worst = i
		}
	}
	return WorstPoint{p.roundedPlace(f.floor, f.points[worst]), round(f.strongest(worst).LevelDBm, 2)}
}

func (p *Planner) roundedPlace(floor int, at geom.Point) site.Place {
	return p.placeOf(floor, geom.Point{X: round(at.X, 3), Y: round(at.Y, 3)})
}
