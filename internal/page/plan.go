package page

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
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

// postPlanner starts the planner, unless it is running.
func (s *Server) postPlanner(*http.Request) (any, error) {
	w := s.workspace()
	if _, err := w.snapshot(); err != nil {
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
		err := w.plan(ctx)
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

func (w *workspace) plan(ctx context.Context) error {
	snap, err := w.fitted(ctx)
	if err != nil {
		return err
	}
	prepared, err := snap.Planning()
	if err != nil {
		return err
	}
	_, err = prepared.Plan(ctx, planner.Options{Seed: 1, Progress: w.planning.show})
	return err
}

func (s *Server) deletePlanner(*http.Request) (any, error) {
	s.workspace().planning.stop()
	return done, nil
}

// shownPlan is the part of a scored plan or design that the page shows.
type shownPlan struct {
	Antennas []planner.Antenna `json:"antennas"`
	planner.Coverage
	Verdict    proof.Verdict `json:"verdict"`
	Unproven   []string      `json:"unproven"`
	Shortfalls []string      `json:"shortfalls"`
	SigmaDB    float64       `json:"sigma_db"`
	Areas      []shownArea   `json:"areas"`
	Warnings   []string      `json:"warnings"`
	Stale      string        `json:"stale"` // what has changed since it was scored
}

type shownArea struct {
	planner.Area
	Verdict proof.Verdict `json:"verdict"`
}

func show(stored *project.StoredPlan) *shownPlan {
	shown := &shownPlan{
		Antennas: stored.Antennas, Coverage: stored.Coverage, Verdict: stored.Verdict(), Unproven: proof.Texts(stored.Reasons),
		Shortfalls: stored.Shortfalls, SigmaDB: stored.SigmaDB, Warnings: stored.Warnings, Stale: words.List(stored.Stale),
	}
	for _, area := range stored.Areas {
		shown.Areas = append(shown.Areas, shownArea{area, proof.Judge(area.TargetMet, stored.Reasons)})
	}
	return shown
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
