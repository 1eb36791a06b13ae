package calibrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/design"
	"github.com/wallfit/wallfit/calibrate/internal/tobit"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/model/kriging"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const usualNoiseFloorDBm = -100

// adviser foresees what readings not yet taken would add to the multi-wall fit.
type adviser struct {
	*linearFit
	walls   *site.Paths
	sender  *pathloss.Predictor // of the starting model
	storeys []storey
	now     *design.State

	// The site is a copy with one more transmitter, the spare, to try in other places.
	spare    int
	eirpsDBm map[int]float64 // of those that are on, and the spare

	noiseFloorDBm, receiverGainDB float64
	notes                         []string
}

func newAdviser(ctx context.Context, s *site.Site, readings []surveys.Reading, on []int, noiseFloorDBm *float64) (*adviser, error) {
	v, err := newSurvey(s, readings, noiseFloorDBm)
	if err != nil {
		return nil, err
	}
	if err := v.check(MultiWall); err != nil && !errors.As(err, &TooFewError{}) {
		return nil, err
	}
	start, _ := pathloss.Starting(s)
	a := &adviser{walls: s.Paths(), sender: start.On(s), spare: len(s.Transmitters), eirpsDBm: map[int]float64{}}
	a.storeys = storeysOf(s)
	if len(a.storeys) == 0 {
		return nil, errors.New("no floor has an outline or walls that enclose an area, so there is nowhere to suggest; give a floor an outline: in site.yaml")
	}
	if a.linearFit, err = v.fitLinear(ctx, MultiWall, v.all()); err != nil {
		return nil, err
	}
	a.findNoiseFloor(noiseFloorDBm)
	kernel := kriging.Usual()
	if len(v.heard()) >= thinWalk {
		kernel = a.solution.Uncertainty(v.groups(), nil).Kernel
	}
	taken := make([]design.Row, len(v.rows))
	for i := range v.rows {
		taken[i] = a.designRow(&v.rows[i], a.evidence(&v.rows[i]).Weight)
	}
	for _, tx := range on {
		a.eirpsDBm[tx] = a.eirpDBm(tx)
		if _, fitted := a.eirpOf[tx]; !fitted && s.Transmitters[tx].EIRPDBm == nil {
			a.notes = append(a.notes, fmt.Sprintf("%s has no eirp_dbm and no reading, so it is taken to send %.0f dBm; ask again after a few readings", s.Transmitters[tx].ID, a.eirpsDBm[tx]))
		}
	}
	withSpare := *s
	withSpare.Transmitters = append(slices.Clone(s.Transmitters), s.Transmitters[on[0]])
	v.site, a.eirpsDBm[a.spare] = &withSpare, a.eirpsDBm[on[0]]
	problem := a.problem(append(slices.Clone(on), a.spare))
	problem.Correlation = kernel.Between
	a.now = design.New(problem, taken)
	return a, nil
}

// problem gives an unknown to each EIRP that the walk will have to fit, and weighs every interval in dB.
func (a *adviser) problem(on []int) (p design.Problem) {
	for _, u := range a.unknowns {
		p.Sigmas = append(p.Sigmas, u.Sigma)
	}
	for _, tx := range on {
		if _, fitted := a.eirpOf[tx]; !fitted && a.site.Transmitters[tx].EIRPDBm == nil {
			const unknownDB = 60
			a.eirpOf[tx], p.Sigmas = len(p.Sigmas), append(p.Sigmas, unknownDB)
		}
	}
	p.Weights = make([]float64, len(p.Sigmas))
	for i := range a.materials {
		p.Weights[firstMaterial+i] = 1
	}
	// The loss at 1 m and the slope, in dB a decade, describe one line, so they count as one wall between them.
	p.Weights[exponent] = 10.0 / 2
	if slices.ContainsFunc(on, func(tx int) bool { return a.site.Transmitters[tx].EIRPDBm != nil }) {
		p.Weights[lossAt1m] = 1.0 / 2
	}
	if len(a.site.Floors) > 1 {
		p.Weights[floorLoss] = 1
	}
	return p
}

func (a *adviser) findNoiseFloor(givenDBm *float64) {
	var floorsDBm, heardDBm []float64
	for _, r := range a.readings {
		a.receiverGainDB = r.ReceiverGainDB()
		if r.BelowFloor {
			floorsDBm = append(floorsDBm, r.LevelDBm)
		} else {
			heardDBm = append(heardDBm, r.LevelDBm)
		}
	}
	slices.Sort(floorsDBm)
	slices.Sort(heardDBm)
	switch {
	case givenDBm != nil:
		a.noiseFloorDBm = *givenDBm
	case len(floorsDBm) > 0:
		a.noiseFloorDBm = floorsDBm[len(floorsDBm)/2]
	case len(heardDBm) == 0:
		a.noiseFloorDBm = usualNoiseFloorDBm
	default:
		a.noiseFloorDBm = heardDBm[len(heardDBm)/100]
		if piled := a.pileUpWarning(); piled != nil {
			a.notes = append(a.notes, piled...)
		} else {
			a.noiseFloorDBm = min(a.noiseFloorDBm, usualNoiseFloorDBm)
		}
	}
}

func (a *adviser) designRow(r *row, weight float64) design.Row {
	terms := a.appendTerms(nil, r)
	for i := range terms {
		terms[i].Amount *= math.Sqrt(weight) / a.solution.SigmaDB
	}
	offset := geom.Point(r.at).Sub(geom.Point(a.site.Transmitters[r.tx].Point()))
	return design.Row{Terms: terms, Group: r.tx*len(a.site.Floors) + r.floor, Point: kriging.NewPoint(offset)}
}

// foresee returns the path from a transmitter to a place, and the chance that its level is above the noise floor.
func (a *adviser) foresee(tx int, at spot) (r row, chance float64) {
	from := a.site.Transmitters[tx]
	path := a.walls.Between(from.Place, a.placeOf(at))
	r = row{tx: tx, floor: at.floor, at: at.Point, distanceM: path.DistanceM, floors: path.Floors}
	for _, wall := range path.Walls {
		material, _ := slices.BinarySearch(a.materials, a.site.Floors[wall.Floor].Walls[wall.Wall].Material)
		r.cross(material, 1)
	}
	var room [16]tobit.Term
	terms := a.appendTerms(room[:0], &r)
	// A catalogue's doubt would leave only the transmitter's own room, so it counts for no more than this.
	const mostDoubtDB = 8
	sigmaDB := math.Hypot(a.solution.SigmaDB, min(math.Sqrt(a.now.Variance(terms)), mostDoubtDB))
	if _, fitted := a.eirpOf[tx]; fitted {
		terms = terms[:len(terms)-1]
	}
	source := pathloss.SourceOf(a.site, from)
	source.EIRPDBm = a.eirpsDBm[tx]
	levelDBm := a.sender.SentDBm(source, a.placeOf(at)) + a.receiverGainDB - tobit.Row{Terms: terms}.Sum(a.solution.Values)
	return r, stats.NormalCDF((levelDBm - a.noiseFloorDBm) / sigmaDB)
}

// choose returns places in the order of their worth, and what is known after each.
func (a *adviser) choose(ctx context.Context, on []int, count, candidates int) (places []site.Place, after []*design.State, err error) {
	const likely, worthTheStairs, hopeless = 0.9, 0.5, 0.2
	wanted := a.floorsToSettle(on[0])
	var spots []spot
	var offers [][]design.Row
	measured := a.measured(on)
	for at := range a.spots(on, 8*candidates) {
		if len(spots) == candidates || ctx.Err() != nil {
			break
		}
		if measured(at) {
			continue
		}
		var rows []design.Row
		best := 0.0
		for _, tx := range on {
			if r, chance := a.foresee(tx, at); chance > hopeless {
				rows, best = append(rows, a.designRow(&r, chance)), max(best, chance)
			}
		}
		if best >= likely || best >= worthTheStairs && slices.Contains(wanted, at.floor) {
			spots, offers = append(spots, at), append(offers, rows)
		}
	}
	firstFrom := make([][]int, len(wanted))
	for pick, floor := range wanted {
		for i := range spots {
			if spots[i].floor == floor {
				firstFrom[pick] = append(firstFrom[pick], i)
			}
		}
	}
	picked, after, err := a.now.Choose(ctx, offers, count, func(i, j int) bool { return spots[i].within(spots[j], spacingM) }, firstFrom...)
	for _, i := range picked {
		places = append(places, a.placeOf(spots[i]))
	}
	return places, after, err
}

// narrowingPercent is what the first count of some places would gain.
func (a *adviser) narrowingPercent(after []*design.State, count int) float64 {
	if len(after) == 0 || a.now.Width() == 0 {
		return 0
	}
	return math.Round(1000*max(0, 1-after[min(count, len(after))-1].Width()/a.now.Width())) / 10
}
