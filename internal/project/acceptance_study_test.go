package project

import (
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

func install(t *testing.T, p *Project, world *simulate.World, seed uint64) installation {
	planning, err := p.Planning()
	succeed(t, err)
	plan, err := planning.Search(t.Context(), planner.Options{Seed: 1})
	succeed(t, err)
	in := installation{system: planning.systemOf(plan, "the plan"), world: world, random: rand.New(rand.NewPCG(seed, 8))}
	in.layout, err = p.Lay(t.Context())
	succeed(t, err)
	in.chance, err = planning.ChanceOfPassing(t.Context(), in.layout, plan)
	succeed(t, err)
	return in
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

// tally counts the outcomes of many installations.
type studyTally struct {
	sound, passed, passedAtOnce, wronglyBlamed float64
	stated, statedAtOnce                       float64
	failing, namedFirst                        float64
}

func (s *studyTally) add(t *testing.T, in installation) {
	test := &accept.Test{Readings: in.read(in.layout.Route(), -1)}
	first := in.layout.Judge(test)
	succeed(t, first.Diagnose(t.Context(), in.system))
	test.Readings = append(test.Readings, in.read(first.RetestRoute(), -1)...)
	count := func(total *float64, happened bool) {
		if happened {
			*total++
		}
	}
	s.sound, s.stated, s.statedAtOnce = s.sound+1, s.stated+in.chance.Percent, s.statedAtOnce+in.chance.FirstTimePercent
	count(&s.passedAtOnce, first.Verdict == proof.Pass)
	count(&s.passed, in.layout.Judge(test).Verdict == proof.Pass)
	count(&s.wronglyBlamed, len(first.Diagnosis.Blamed) > 0)
	if len(first.Diagnosis.Blamed) > 0 {
		t.Logf("DUMP sound %s %g %v", first.Verdict, first.Diagnosis.Blamed[0].Odds, first.Diagnosis.Blamed[0].Dead)
	}

	for dead := range in.system.IDs {
		result := in.layout.Judge(&accept.Test{Readings: in.read(in.layout.Route(), dead)})
		succeed(t, result.Diagnose(t.Context(), in.system))
		if blamed := result.Diagnosis.Blamed; result.Verdict != proof.Pass {
			s.failing++
			count(&s.namedFirst, len(blamed) > 0 && blamed[0].ID == in.system.IDs[dead])
			if len(blamed) > 0 {
				t.Logf("DUMP dead %s %g %v", result.Verdict, blamed[0].Odds, blamed[0].ID == in.system.IDs[dead])
			} else {
				t.Logf("DUMP dead %s 0 false", result.Verdict)
			}
		}
	}
}

func (s *studyTally) check(t *testing.T) {
	t.Helper()
	stated, passed := s.stated/s.sound, 100*s.passed/s.sound
	statedAtOnce, passedAtOnce := s.statedAtOnce/s.sound, 100*s.passedAtOnce/s.sound
	t.Logf("one dead: named first in %g of the %g that do not pass; none dead: %g of %g get a blame", s.namedFirst, s.failing, s.wronglyBlamed, s.sound)
	t.Logf("chance of passing: stated %.1f%%, passed %.1f%%; with no retest, stated %.1f%%, passed %.1f%%", stated, passed, statedAtOnce, passedAtOnce)
	if s.namedFirst < 0.9*s.failing || s.wronglyBlamed > 0.06*s.sound || max(math.Abs(stated-passed), math.Abs(statedAtOnce-passedAtOnce)) > 10 {
		t.Error("a figure is missed")
	}
}

// The thresholds of the diagnosis were chosen on seeds under 1000.
const firstStudySeed = 1

func TestLongInstallationsOfFittedOffices(t *testing.T) {
	testenv.Long(t)
	var tally studyTally
	for seed := uint64(firstStudySeed); seed < firstStudySeed+50; seed++ {
		b := walkBuilding(t, seed, 60, 100)
		b.fit(t, "")
		tally.add(t, install(t, b.Project, b.world, seed))
	}
	tally.check(t)
}

func TestLongInstallationsInTheReferenceBuildings(t *testing.T) {
	testenv.Long(t)
	const sigmaDB = 6.0
	for _, name := range []string{"campus", "school", "office", "ward"} {
		t.Run(name, func(t *testing.T) {
			p := mustOpen(t, testenv.CopyOfData(t, "buildings", name))
			p.Site.Target.SigmaDB, p.Site.Acceptance = new(sigmaDB), &site.Acceptance{}
			truth, _ := pathloss.Starting(p.Site)
			in := install(t, p, nil, firstStudySeed)
			var tally studyTally
			for seed := uint64(firstStudySeed); seed < firstStudySeed+50; seed++ {
				in.world = simulate.WorldOf(p.Site, truth, seed, simulate.Shadowing{SigmaDB: sigmaDB, CorrelationM: 5})
				tally.add(t, in)
			}
			t.Logf("%d antennas", len(in.system.IDs))
			tally.check(t)
		})
	}
}
