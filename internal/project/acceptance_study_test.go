package project

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// installation is a plan, built in a world whose truth the plan did not know.
type installation struct {
	layout *accept.Layout
	system *accept.System
	chance *accept.Chance
	world  *simulate.World
	random *rand.Rand
}

// install gives a plan under the site's test, and under one whose level is so high that the chance is about even.
func install(t *testing.T, p *Project, world *simulate.World, seed uint64) (asPlanned, marginal installation) {
	planning, err := p.Planning()
	succeed(t, err)
	plan, err := planning.Search(t.Context(), planner.Options{Seed: 1})
	succeed(t, err)
	under := func(levelDBm float64) installation {
		in, view := installation{system: planning.systemOf(plan, "the plan"), world: world, random: rand.New(rand.NewPCG(seed, 8))}, *p.Site
		view.Acceptance = &site.Acceptance{LevelDBm: &levelDBm}
		in.layout, err = accept.Lay(t.Context(), &view)
		succeed(t, err)
		in.chance, err = planning.ChanceOfPassing(t.Context(), in.layout, plan)
		succeed(t, err)
		return in
	}
	const tooHighDB = 20
	tooHigh := under(p.Site.Target.LevelDBm + tooHighDB)
	shortDB, err := tooHigh.layout.ShortOfChanceDB(t.Context(), tooHigh.system, 50)
	succeed(t, err)
	return under(p.Site.Target.LevelDBm), under(p.Site.Target.LevelDBm + tooHighDB - shortDB)
}

// read gives what a walk would, with the antenna of that index dead.
func (in installation) read(cells []*accept.Cell, dead int) (readings []surveys.Reading) {
	const fadingLeftDB, noiseFloorDBm = 0.73, -100
	for _, c := range cells {
		totalMW := 0.0
		for a, source := range in.system.Bands[0].Sources {
			if a != dead {
				totalMW += power.Milliwatts(in.world.SourceLevelDBm(source, c.Place()))
			}
		}
		levelDBm := power.DBm(totalMW) + fadingLeftDB*in.random.NormFloat64()
		readings = append(readings, surveys.Reading{Point: c.Name, Place: c.Place(), LevelDBm: max(levelDBm, noiseFloorDBm), BelowFloor: levelDBm < noiseFloorDBm})
	}
	return readings
}

// studyTally counts the outcomes of many installations.
type studyTally struct {
	sound, passed, wronglyBlamed, stated float64
	failing, namedFirst                  float64
}

func (s *studyTally) add(t *testing.T, in installation) {
	count := func(total *float64, happened bool) {
		if happened {
			*total++
		}
	}
	test := &accept.Test{Readings: in.read(in.layout.Route(), -1)}
	first := in.layout.Judge(test)
	succeed(t, first.Diagnose(t.Context(), in.system))
	test.Readings = append(test.Readings, in.read(first.RetestRoute(), -1)...)
	s.sound, s.stated = s.sound+1, s.stated+in.chance.Percent
	count(&s.passed, in.layout.Judge(test).Verdict == proof.Pass)
	count(&s.wronglyBlamed, len(first.Diagnosis.Blamed) > 0)

	for dead, id := range in.system.IDs {
		if result := in.layout.Judge(&accept.Test{Readings: in.read(in.layout.Route(), dead)}); result.Verdict != proof.Pass {
			succeed(t, result.Diagnose(t.Context(), in.system))
			s.failing++
			count(&s.namedFirst, len(result.Diagnosis.Blamed) > 0 && result.Diagnosis.Blamed[0].ID == id)
		}
	}
}

func (s *studyTally) String() string {
	return fmt.Sprintf("one dead: named first in %g of the %g that do not pass; none dead: %g of %g get a blame; chance stated %.0f%%, passed %.0f%%",
		s.namedFirst, s.failing, s.wronglyBlamed, s.sound, s.stated/s.sound, 100*s.passed/s.sound)
}

func (s *studyTally) blamesRightly() bool {
	return s.namedFirst >= 0.9*s.failing && s.wronglyBlamed <= 0.06*s.sound
}

// overstated is by how many points the stated chance is above the share that passed.
func (s *studyTally) overstated() float64 { return (s.stated - 100*s.passed) / s.sound }

// The thresholds of the diagnosis were settled on seeds under 1000.
const firstStudySeed, studySeeds = 1001, 50

func TestLongInstallationsOfFittedOffices(t *testing.T) {
	testenv.Long(t)
	var asPlanned, marginal studyTally
	for seed := uint64(firstStudySeed); seed < firstStudySeed+studySeeds; seed++ {
		b := walkBuilding(t, seed, 60, 100)
		b.fit(t, "")
		easy, hard := install(t, b.Project, b.world, seed)
		asPlanned.add(t, easy)
		marginal.add(t, hard)
	}
	t.Logf("as planned: %s\nmarginal: %s", &asPlanned, &marginal)
	// A marginal system passes more often than stated, by a known 16 points, so there only a false promise fails.
	if !asPlanned.blamesRightly() || !marginal.blamesRightly() || math.Abs(asPlanned.overstated()) > 10 || marginal.overstated() > 10 {
		t.Error("a figure is missed")
	}
}

// With sigma_db all antennas are taken to err together. In these worlds they do not, so the chance errs low.
func TestLongInstallationsInTheReferenceBuildings(t *testing.T) {
	testenv.Long(t)
	const sigmaDB = 6.0
	var all studyTally
	for _, name := range []string{"campus", "school", "office", "ward", "hospital"} {
		t.Run(name, func(t *testing.T) {
			p := mustOpen(t, testenv.CopyOfData(t, "buildings", name))
			p.Site.Target.SigmaDB = new(sigmaDB)
			truth, _ := pathloss.Starting(p.Site)
			easy, hard := install(t, p, nil, firstStudySeed)
			var asPlanned, marginal studyTally
			for seed := uint64(firstStudySeed); seed < firstStudySeed+studySeeds; seed++ {
				easy.world = simulate.WorldOf(p.Site, truth, seed, simulate.Shadowing{SigmaDB: sigmaDB, CorrelationM: 5})
				hard.world = easy.world
				asPlanned.add(t, easy)
				marginal.add(t, hard)
			}
			all.sound, all.wronglyBlamed = all.sound+asPlanned.sound, all.wronglyBlamed+asPlanned.wronglyBlamed
			all.failing, all.namedFirst = all.failing+asPlanned.failing, all.namedFirst+asPlanned.namedFirst
			t.Logf("%d antennas\nas planned: %s\nmarginal: %s", len(easy.system.IDs), &asPlanned, &marginal)
			if math.Abs(asPlanned.overstated()) > 10 || marginal.overstated() > 10 {
				t.Error("the stated chance is off")
			}
		})
	}
	if !all.blamesRightly() {
		t.Errorf("in all: %s", &all)
	}
}
