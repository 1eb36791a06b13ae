// Package demo builds a simulated office as a project folder, and walks it through the real driver on the emulator:
// once to fit the model, and once more to test the system that was planned.
package demo

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/internal/simulate/scratch"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	seed   = 1
	points = 240

	// TestName is that of the demo's acceptance test.
	TestName = "handover"
)

var shadowing = simulate.Shadowing{SigmaDB: 2.5, CorrelationM: 2}

// Walk is what the demo did, and the truth that it hid from the fit.
type Walk struct {
	Instrument       string
	Points, Readings int
	Truth            pathloss.Model
}

// Build fills dir with the building and a walk of it. dir must be new, empty or an earlier demo.
func Build(ctx context.Context, dir string, progress func(done, total int)) (Walk, error) {
	if err := scratch.Clear(dir, "name a new folder for the demo"); err != nil {
		return Walk{}, err
	}
	if err := sitefile.Save(dir, building()); err != nil {
		return Walk{}, err
	}
	p, err := project.Open(dir)
	if err != nil {
		return Walk{}, err
	}
	config := walk.Config{Dir: dir, Site: p.Site}
	for _, tx := range p.Site.Transmitters {
		config.Tx = append(config.Tx, tx.ID)
	}
	hidden := hiddenIn(p.Site)
	session, err := walk.StartSimulated(ctx, config, hidden)
	if err != nil {
		return Walk{}, err
	}
	done := Walk{Instrument: session.Instrument(), Points: points, Truth: hidden.World.Truth}
	err = done.follow(ctx, session, progress)
	if err = errors.Join(err, session.Close()); err != nil {
		return Walk{}, err
	}
	return done, writeExamples(p)
}

func hiddenIn(s *site.Site) walk.Simulation {
	return walk.Simulation{World: simulate.NewWorld(s, seed, shadowing), Seed: seed}
}

// Accept installs the project's plan and feed in the same hidden building, walks the test grid and judges it.
func Accept(ctx context.Context, p *project.Project, say progress.Func) (*project.Accepted, error) {
	installed, err := p.Practised(ctx)
	if err != nil {
		return nil, err
	}
	config := walk.Config{Dir: p.Dir, Site: p.Site, Acceptance: &walk.Acceptance{Name: TestName, Installed: installed}}
	if err := walk.SimulateAcceptance(ctx, config, hiddenIn(p.Site), say); err != nil {
		return nil, err
	}
	return p.Accept(ctx, project.AcceptOptions{Table: TestName, Progress: say})
}

// KeepCoveragePicture copies the ground floor's map to coverage.png, where scripts look for the demo's picture.
func KeepCoveragePicture(p *project.Project) error {
	path := p.Path(p.PictureFile("coverage", 0))
	picture, err := os.ReadFile(path)
	if err != nil {
		return fault.Reading(path, err)
	}
	return atomicfile.Write(p.Path("coverage.png"), picture)
}

// writeExamples leaves tables to try the other commands on.
func writeExamples(p *project.Project) error {
	const (
		route  = "point,tx,x,y,floor\ncorridor west,T1,10,7,ground\ncorridor east,T1,40,7,ground\nnorth wing,T1,20,21,ground\n"
		design = "id,x,y,floor,eirp_dbm\nD1,14,7,ground,9\nD2,42,7,ground,9\nD3,14,21,ground,9\nD4,42,21,ground,9\n" +
			"D5,14,7,first,9\nD6,42,7,first,9\nD7,14,21,first,9\nD8,42,21,first,9\n"
	)
	return errors.Join(atomicfile.Write(p.Path("route.csv"), []byte(route)), atomicfile.Write(p.Path("my-antennas.csv"), []byte(design)))
}

func building() *site.Site {
	const frequencyMHz, widthM, wings, transmitters = 880, 56, 2, 4
	s := simulate.Office(seed, frequencyMHz, widthM, wings, transmitters)
	upstairs := simulate.Office(seed+1, frequencyMHz, widthM, wings, 0).Floors[0]
	upstairs.Name, upstairs.WallsFile = "first", "walls-first.csv"
	s.Floors = append(s.Floors, upstairs)
	for i := range s.Transmitters {
		s.Transmitters[i].EIRPDBm, s.Transmitters[i].Floor = new(-13.0), s.Floors[i%2].Name
	}
	s.Target.LevelDBm, s.Antennas.MaxEIRPDBm = -65, new(9.0)
	s.Feed = &site.Feed{
		Source: site.FeedSource{Place: site.Place{X: 28, Y: 7, Floor: "ground"}, FeedOutput: site.FeedOutput{PowerDBm: 30, Carriers: 2}},
		Risers: []site.Point{{X: 30, Y: 7}},
	}
	s.Acceptance = &site.Acceptance{PassPercent: new(90.0)}
	s.Report = site.Report{Client: "Example Ltd", Engineer: "Radio team"}
	return s
}

func (w *Walk) follow(ctx context.Context, session *walk.Session, progress func(done, total int)) error {
	for i, place := range simulate.Route(session.Site, points, seed) {
		taken, err := session.Take(ctx, walk.Point{ID: fmt.Sprintf("demo%d", i+1), Name: fmt.Sprintf("P%d", i+1), Place: place}, nil)
		if err != nil {
			return err
		}
		w.Readings += len(taken.Readings)
		progress(i+1, points)
	}
	return nil
}
