package accept

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/radio/power"
)

const (
	// deadDB is the loss of an open connector: a little still leaks past it.
	deadDB = 60
	// The model's σ and its level as a whole may be off in the installed building, by this factor and these dB, as one σ.
	sigmaDoubt       = 1.6
	offsetDB         = 3
	unprovenOffsetDB = 6
	// furtherDB is the drop at which a level's variance has doubled, as it then comes by longer paths.
	furtherDB = 25
	// sourceID is the suspect that feeds every antenna.
	sourceID = "source"
)

// faultLosses are the faults that are tried, each with its chance among them.
var faultLosses = []struct{ lossDB, chance float64 }{{deadDB, 0.7}, {20, 0.15}, {12, 0.15}}

// spot is a place where the level was read.
type spot struct {
	levelDBm   float64
	belowFloor bool
}

// evidence is a test's readings beside what each antenna should give there.
type evidence struct {
	spots             []spot
	byAntennaMW       [][]float64
	sigmaDB, offsetDB float64
}

// group is some antennas that one fault would take down.
type group struct {
	Suspect
	antennas []int
	prior    float64 // that it is the faulty one, if one is
}

// logLikelihood is that of the readings if the levels should be those given. The errors are normal, with an unknown
// σ and an unknown offset that all share; both are integrated out. A reading below the floor is censored.
func (e *evidence) logLikelihood(expectedMW, healthyMW []float64) float64 {
	var count, weights, sum, squares, logWidths float64
	var boundsDB, widths []float64
	for i, s := range e.spots {
		errorDB, dropDB := s.levelDBm-power.DBm(expectedMW[i]), power.DBm(healthyMW[i]/expectedMW[i])
		variance := 1 + dropDB*dropDB/(furtherDB*furtherDB)
		if s.belowFloor {
			boundsDB, widths = append(boundsDB, errorDB), append(widths, math.Sqrt(variance))
			continue
		}
		count, weights, logWidths = count+1, weights+1/variance, logWidths+math.Log(variance)/2
		sum, squares = sum+errorDB/variance, squares+errorDB*errorDB/variance
	}
	const steps, stepSigmas, tiny = 12, 0.25, 1e-12
	var terms []float64
	for step := -steps; step <= steps; step++ {
		z := float64(step) * stepSigmas
		sigmaDB := e.sigmaDB * math.Pow(sigmaDoubt, z)
		precision := weights/(sigmaDB*sigmaDB) + 1/(e.offsetDB*e.offsetDB)
		meanDB := sum / (sigmaDB * sigmaDB) / precision
		term := -z*z/2 - count*math.Log(sigmaDB) - logWidths - math.Log(precision)/2 - (squares/(sigmaDB*sigmaDB)-meanDB*meanDB*precision)/2
		for i, boundDB := range boundsDB {
			term += math.Log(max(stats.NormalCDF((boundDB-meanDB)/math.Hypot(sigmaDB*widths[i], 1/math.Sqrt(precision))), tiny))
		}
		terms = append(terms, term)
	}
	return floats.LogSumExp(terms)
}

// weakened returns the levels with some antennas down by a loss.
func (e *evidence) weakened(healthyMW []float64, antennas []int, lossDB float64) []float64 {
	levelsMW, lost := slices.Clone(healthyMW), 1-power.Milliwatts(-lossDB)
	for _, a := range antennas {
		floats.AddScaled(levelsMW, -lost, e.byAntennaMW[a])
	}
	return levelsMW
}

// rank orders the groups by the chance that each is the one at fault, and gives the odds that one is, if a fault
// was as likely as none before the test.
func (e *evidence) rank(groups []group) (ranked []group, odds float64) {
	healthyMW := together(e.byAntennaMW, len(e.spots))
	none := e.logLikelihood(healthyMW, healthyMW)
	ranked = slices.Clone(groups)
	logs := make([]float64, len(groups))
	parallel.For(len(groups), func(i int) {
		terms := make([]float64, len(faultLosses))
		for k, fault := range faultLosses {
			terms[k] = math.Log(ranked[i].prior*fault.chance) + e.logLikelihood(e.weakened(healthyMW, ranked[i].antennas, fault.lossDB), healthyMW)
		}
		logs[i], ranked[i].LossDB = floats.LogSumExp(terms), faultLosses[floats.MaxIdx(terms)].lossDB
		ranked[i].Dead = ranked[i].LossDB == deadDB
	})
	some := floats.LogSumExp(logs)
	for i := range ranked {
		ranked[i].share = math.Exp(logs[i] - some)
	}
	slices.SortStableFunc(ranked, func(a, b group) int { return cmp.Compare(b.share, a.share) })
	return ranked, math.Exp(some - none)
}

// accept takes a fault as given, so that another can be looked for.
func (e *evidence) accept(g group) {
	for _, a := range g.antennas {
		e.byAntennaMW[a] = slices.Clone(e.byAntennaMW[a])
		floats.Scale(power.Milliwatts(-g.LossDB), e.byAntennaMW[a])
	}
}

// groupsOf lists what can fail: each antenna, each branch, and the source.
func groupsOf(system *System) (groups []group) {
	const branchWeight = 0.5 // beside an antenna's, whose jumper and connectors are the commoner fault
	var all []int
	for a, id := range system.IDs {
		groups, all = append(groups, group{Suspect{ID: id, Kind: "antenna", Name: "antenna " + id}, []int{a}, 1}), append(all, a)
	}
	whole := Branch{ID: sourceID, Name: "the source or its main cable", Antennas: all}
	for _, branch := range append([]Branch{whole}, system.Branches...) {
		antennas := slices.Sorted(slices.Values(branch.Antennas))
		if len(antennas) > 1 && !slices.ContainsFunc(groups, func(g group) bool { return slices.Equal(g.antennas, antennas) }) {
			groups = append(groups, group{Suspect{ID: branch.ID, Kind: "branch", Name: branch.Name}, antennas, branchWeight})
		}
	}
	total := 0.0
	for _, g := range groups {
		total += g.prior
	}
	for i := range groups {
		groups[i].prior /= total
		for _, a := range groups[i].antennas {
			groups[i].Antennas = append(groups[i].Antennas, system.IDs[a])
			groups[i].Places = append(groups[i].Places, system.Bands[0].Sources[a].Place)
		}
	}
	return groups
}
