package search

// The values here steer how time is spent, and none can make a wrong plan, as Confirm has the last word. Those
// with no other source given were set by trial on the five benchmark floors: the least work that keeps their
// counts. TestLongCountsOverTenSeeds and TestLongSweep in package planner measure a change.

// The random streams, so that one seed gives each method numbers of its own.
const (
	jointStream = iota + 1
	partitionStream
	curvesStream
	retuneStream
)

// How large the boards and the pool are.
const (
	coarsePerAntenna, maxCoarse = 500, 60_000 // receivers
	poolPerAntenna, maxPool     = 100, 20_000 // positions
	maxFine                     = 500_000     // receivers: a few megabytes for each design in hand
	leastExpected               = 3           // a site that needs fewer antennas is sized as for this many
	leastCoarse, leastFine      = 200, 1000   // receivers in a need: each is then 0.5% or 0.1% of it
	leastOnFloor                = 8           // positions
	lastResortSpots             = 4000        // tried on a floor where the usual spread finds no allowed spot
	cellsPerSpacing             = 3           // of the pool's index: its neighbours then span one antenna's patch

	// A grid is turned, in radians, so that its rows follow no wall; the two ranges do not overlap.
	coarseTurn, fineTurn, turnRange = 0.2, 0.95, 0.4
)

// How effort falls as a site grows, and rises where a near miss is likely to be made good.
const (
	fullEffortAntennas   = 30
	antennasPerPatience  = 7
	mostPatience         = 3
	highPatience         = 2 // above it, the finest rays and the deepest search are worth their time
	leastEffort          = 0.3
	smoothSigmaDB        = 3 // one wall's loss: from here on, shadowing blurs the edges that walls make
	smoothSaving         = 3 // a share that fades needs this many times fewer places, steps and hope
	leastRounds          = 3
	nearMiss             = 0.004 // of the coarse board: about its own sampling error, so the fine one may disagree
	antennasPerExtraDrop = 100   // a very large design is cut, or grown, by a share and not by one
)

// resolution is how finely the two boards count. A search learns to slip its rays through gaps, so the closer the
// contest, the more rays it needs.
type resolution struct {
	finePerCoarse        float64
	coarseRays, fineRays int
}

var (
	usualResolution  = resolution{5, 256, 1024}
	largeResolution  = resolution{3, 256, 512}
	smoothResolution = resolution{5, 128, 256}
	closeResolution  = resolution{5, 256, 2048}
)

// Annealing.
const (
	chains                  = 4           // fixed, and not the number of cores, so that the result is the same on any machine
	annealSteps, probeMoves = 150, 16     // for each antenna in a round
	hotShare, coldShare     = 0.03, 0.002 // the temperature, as a share of what one antenna serves
	maxRounds, hopeShare    = 12, 0.03    // for one count of antennas on the coarse board
	stepsPerGapVisit        = 8           // the other steps stay near the antenna that they move
	stepsPerContextCheck    = 256
	idleRoundsPerPatience   = 2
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
