package search

// The values here steer how time is spent, and none can make a wrong plan, as Confirm has the last word. Those
// with no other source given were set by trial on the five benchmark floors and the tower: the least work that keeps
// their counts. TestLongCountsOverTenSeeds and TestLongSweep in package planner measure a change.

// The random streams, so that one seed gives each method numbers of its own.
const (
	jointStream = iota + 1
	partitionStream
	curvesStream
	retuneStream
)

// style is how a search spends its time, which depends on what makes the site hard.
type style struct {
	// A search learns to slip its rays through gaps, so the closer the contest, the more receivers and rays it needs.
	coarsePerAntenna, finePerCoarse float64
	coarseRays, fineRays            int

	climbMoves int // from each of the pool's best positions

	chains                int     // fixed, and not the number of cores, so that the result is the same on any machine
	steps                 float64 // of annealing, for each antenna in a round
	probes                float64 // new positions, for each antenna in a round
	hot, cold             float64 // the temperature, as a share of what one antenna serves
	perCell               int     // positions tried from a cell at each step
	anywhere              int     // and from the whole pool
	bias                  int     // 1 draws evenly from a cell; more favours its largest footprints
	rounds                int     // for one count on the coarse board
	hope                  float64 // the share of the board that a first round may miss, and still be followed by a second
	deepenMiss            float64 // the largest miss, as a share of a need, that a deeper search was seen to make good
	exploreFor, deepenFor int     // its rounds on the coarse board, and on the fine
	sharpenMiss           float64 // the same for a finer board
}

var (
	usualStyle = style{
		coarsePerAntenna: 500, finePerCoarse: 5, coarseRays: 256, fineRays: 1024,
		chains: 4, steps: 150, probes: 16, hot: 0.03, cold: 0.002, perCell: 16, anywhere: 4, bias: 1, rounds: 12, hope: 0.03,
		deepenMiss: 0.005, exploreFor: 2, deepenFor: 4, sharpenMiss: 0.0025,
	}
	// Shadowing blurs the edges of coverage, which leaves few narrow peaks to hunt for.
	smoothStyle = style{
		coarsePerAntenna: 170, finePerCoarse: 5, coarseRays: 128, fineRays: 256,
		chains: 4, steps: 50, probes: 8, hot: 0.03, cold: 0.002, perCell: 16, anywhere: 4, bias: 1, rounds: 12, hope: 0.01,
		deepenMiss: 0.005, exploreFor: 2, deepenFor: 4, sharpenMiss: 0.0025,
	}
	// With many antennas, one of them is only a point or two of coverage, and a near miss is often made good.
	closeStyle = style{
		coarsePerAntenna: 1000, finePerCoarse: 3, coarseRays: 512, fineRays: 1024, climbMoves: 20,
		chains: 4, steps: 600, probes: 10, hot: 0.02, cold: 0.002, perCell: 6, anywhere: 1, bias: 2, rounds: 12, hope: 0.03,
		deepenMiss: 0.015, exploreFor: 4, deepenFor: 6, sharpenMiss: 0.0025,
	}
	// On a large site, one long run does more than the best of several short ones.
	largeStyle = style{
		coarsePerAntenna: 500, finePerCoarse: 3, coarseRays: 256, fineRays: 512, climbMoves: 20,
		chains: 2, steps: 300, probes: 3, hot: 0.015, cold: 0.003, perCell: 5, anywhere: 1, bias: 5, rounds: 5, hope: 0.03,
	}
)

// Which style a site gets, by the antennas that it seems to need.
const (
	smoothSigmaDB  = 3  // one wall's loss: from here on, shadowing blurs the edges that walls make
	smoothSaving   = 3  // a share that fades is sampled as well by this many times fewer places
	fewAntennas    = 4  // up to here any effort is cheap, and the fewest that will do may have whole steps of power to spare
	closeAntennas  = 14 // from here on, closeStyle
	largeAntennas  = 30 // from here on, largeStyle; on several floors each counts twice, as it reaches those above and below
	hugeAntennas   = 80 // beyond this, the work for each antenna falls, so that the whole stays in bounds
	leastEffort    = 0.3
	boldDeepenMiss = 0.015 // with few antennas
)

// How large the boards and the pool are.
const (
	maxCoarse, maxFine      = 100_000, 500_000 // receivers: a few megabytes for each design in hand
	poolPerAntenna, maxPool = 100, 20_000      // positions
	leastExpected           = 3                // a site that needs fewer antennas is sized as for this many
	leastCoarse, leastFine  = 200, 1000        // receivers in a need: each is then 0.5% or 0.1% of it
	leastOnFloor            = 8                // positions
	lastResortSpots         = 4000             // tried on a floor where the usual spread finds no allowed spot
	cellsPerSpacing         = 3                // of the pool's index: its neighbours then span one antenna's patch

	// A grid is turned, in radians, so that its rows follow no wall; the two ranges do not overlap.
	coarseTurn, fineTurn, turnRange = 0.2, 0.95, 0.4
)

// What counts as a miss.
const (
	nearMiss = 0.004 // of a need on the coarse board: about its own sampling error, so the fine one may disagree
	// With several needs, each is pursued this far past its share. Otherwise every one would hover at its own edge,
	// and they would seldom all be met at once.
	beyondShare          = 0.005
	antennasPerExtraDrop = 42 // a very large design is cut, or grown, by a share and not by one
)

// Annealing.
const (
	stepsPerGapVisit     = 8 // the other steps stay near the antenna that they move
	stepsPerContextCheck = 256
	mostFineSteps        = 200 // for each antenna in a round: the fine board has few positions, and each costs more
	antennasPerIdleRound = 4   // a larger design may go more rounds with no gain
	leastIdleRounds      = 2
)

// Steps, as shares of the spacing between antennas.
const (
	localStep    = 1.0 / 4 // stays in the antenna's own patch
	firstSpeed   = 1.0 / 16
	mountingStep = 2 // reaches the next mounting points
	scatterSpan  = 4 // steps range over this many halvings
)

// What share of a search is done when each stage starts, as timed on the benchmark floors.
const (
	doneAtDescent, doneAfterDescent   = 0.1, 0.7
	doneAtConfirming                  = 0.75
	doneAtLowering, doneAfterLowering = 0.85, 0.95
)

// styleFor also reports whether the site is a large one.
func styleFor(antennas float64, floors int, sigmaDB float64) (s style, large bool) {
	smooth := sigmaDB >= smoothSigmaDB
	switch {
	case antennas*float64(min(floors, 2)) > largeAntennas:
		s, large = largeStyle, true
		effort := min(1, hugeAntennas/antennas)
		s.steps, s.probes, s.climbMoves = s.steps*max(effort, leastEffort), s.probes*effort, int(float64(s.climbMoves)*effort)
		if smooth {
			s.coarsePerAntenna, s.steps, s.climbMoves = s.coarsePerAntenna/smoothSaving, s.steps/2, 0
		}
	case smooth:
		s = smoothStyle
	case antennas > closeAntennas:
		s = closeStyle
	default:
		s = usualStyle
	}
	return s, large
}
