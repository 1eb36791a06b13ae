// Package demo builds a simulated office as a project folder, and walks it through the real driver on the emulator.
package demo

import (
	"context"
	"errors"
	"fmt"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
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
	world := simulate.NewWorld(p.Site, seed, shadowing)
	session, err := walk.StartSimulated(ctx, config, walk.Simulation{World: world, Seed: seed})
	if err != nil {
		return Walk{}, err
	}
	done := Walk{Instrument: session.Instrument(), Points: points, Truth: world.Truth}
	err = done.follow(ctx, session, progress)
	if err = errors.Join(err, session.Close()); err != nil {
		return Walk{}, err
	}
	return done, writeExamples(p)
}

// writeExamples leaves tables to try the other commands on.
func writeExamples(p *project.Project) error {
	const (
		route  = "point,tx,x,y\ncorridor west,T1,10,7\ncorridor east,T1,40,7\nnorth wing,T1,20,21\n"
		design = "id,x,y,eirp_dbm\nD1,14,7,9\nD2,42,7,9\nD3,14,21,9\nD4,42,21,9\n"
	)
	return errors.Join(atomicfile.Write(p.Path("route.csv"), []byte(route)), atomicfile.Write(p.Path("my-antennas.csv"), []byte(design)))
}

func building() *site.Site {
	s := simulate.Office(seed, 880, 56, 2, 4)
	for i := range s.Transmitters {
		s.Transmitters[i].EIRPDBm = new(-13.0)
	}
	s.Target.LevelDBm, s.Antennas.MaxEIRPDBm = -65, new(9.0)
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
