package page

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
)

// planFiles are those that the answer of GET /api/plan is made from, beside the site.
var planFiles = []string{project.PlanFile, project.DesignFile, project.ModelFile}

// planning is the planner's run in the background.
type planning struct {
	mutex   sync.Mutex
	cancel  context.CancelFunc // nil if it is not running
	ended   chan struct{}
	doing   progress
	problem string // of the last run
}

type progress struct {
	Text  string  `json:"text"`
	Share float64 `json:"share"`
}

func (p *planning) state() (doing *progress, problem string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.cancel != nil {
		doing = new(p.doing)
	}
	return doing, p.problem
}

func (p *planning) show(text string, share float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.doing = progress{text, share}
}

// stop returns once the best plan so far is saved.
func (p *planning) stop() {
	p.mutex.Lock()
	cancel, ended := p.cancel, p.ended
	p.mutex.Unlock()
	if cancel != nil {
		cancel()
		<-ended
	}
}

// postPlanner starts the planner, unless it is running. The request needs no body.
func (s *Server) postPlanner(r *http.Request) (any, error) {
	var asked struct {
		Locked []planner.Antenna `json:"locked"`
	}
	if r.ContentLength != 0 {
		if err := readJSON(r, &asked); err != nil {
			return nil, err
		}
	}
	w := s.workspace()
	snap, err := w.snapshot()
	if err == nil && len(asked.Locked) > 0 {
		err = snap.CheckAntennas(asked.Locked, maxAntennas)
	}
	if err != nil {
		return nil, err
	}
	p := &w.planning
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.cancel != nil {
		return done, nil
	}
	ctx, cancel := context.WithCancel(s.life)
	p.cancel, p.ended, p.doing, p.problem = cancel, make(chan struct{}), progress{Text: "Bringing the fit up to date"}, ""
	go func() {
		defer cancel()
		err := w.plan(ctx, asked.Locked)
		p.mutex.Lock()
		defer p.mutex.Unlock()
		if p.cancel = nil; errors.Is(err, context.Canceled) {
			p.problem = "the planner was stopped before it had a plan"
		} else if err != nil {
			p.problem = err.Error()
		}
		close(p.ended)
	}()
	return done, nil
}

func (w *workspace) plan(ctx context.Context, locked []planner.Antenna) error {
	snap, err := w.fitted(ctx)
	if err != nil {
		return err
	}
	prepared, err := snap.Planning()
	if err != nil {
		return err
	}
	_, err = prepared.Plan(ctx, planner.Options{Seed: 1, Locked: locked, Progress: w.planning.show})
	return err
}

func (s *Server) deletePlanner(*http.Request) (any, error) {
	s.workspace().planning.stop()
	return done, nil
}

type planReply struct {
	Plan     *shownPlan            `json:"plan"`
	Design   *shownPlan            `json:"design"` // the one that was last evaluated
	Designs  []project.NamedDesign `json:"designs"`
	Warnings []string              `json:"warnings"`
}

func (s *Server) getPlan(*http.Request) (any, error) {
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, err
	}
	owner, err := s.real.snapshot()
	if err != nil {
		return nil, err
	}
	warnings := []string{}
	shown := func(stored *project.StoredPlan, err error) *shownPlan {
		if err != nil {
			warnings = append(warnings, err.Error())
		}
		if stored == nil {
			return nil
		}
		return show(stored)
	}
	plan, design := shown(snap.LoadPlan()), shown(snap.LoadDesign())
	return planReply{plan, design, owner.Designs(), slices.Compact(warnings)}, nil
}
