package page

import (
	"context"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
)

const (
	maxAntennas = 1000
	keptScores  = 16 // enough to undo a few edits, or to go between designs, with no wait
)

// score evaluates antennas, or remembers having done so. The result must not be changed.
func (b *coverageBasis) score(ctx context.Context, antennas []planner.Antenna) (*project.StoredPlan, error) {
	if err := b.project.CheckAntennas(antennas, maxAntennas); err != nil {
		return nil, refuse(http.StatusBadRequest, "%v", err)
	}
	antennas = project.AsGiven(antennas)
	key := digest(antennas)
	b.scoring.Lock()
	defer b.scoring.Unlock()
	if known := b.scores[key]; known != nil {
		return known, nil
	}
	scored, err := b.Evaluate(ctx, antennas)
	if err != nil {
		return nil, err
	}
	if len(b.scores) == keptScores {
		clear(b.scores)
	}
	b.scores[key] = scored
	return scored, nil
}

// design is antennas in a request. With Plan, it is those of plan.json.
type design struct {
	Antennas []planner.Antenna `json:"antennas"`
	Plan     bool              `json:"plan"`
}

var errNoPlan = refuse(http.StatusNotFound, "there is no plan yet")

// scored gives a design's figures as things stand.
func (b *coverageBasis) scored(ctx context.Context, d design) (*project.StoredPlan, error) {
	if !d.Plan {
		return b.score(ctx, d.Antennas)
	}
	current, err := b.CurrentPlan(ctx)
	if current == nil && err == nil {
		err = errNoPlan
	}
	return current, err
}

// scoreAsked scores the design in a request's body.
func (s *Server) scoreAsked(r *http.Request) (*coverageBasis, *project.StoredPlan, error) {
	var asked design
	if err := readJSON(r, &asked); err != nil {
		return nil, nil, err
	}
	basis, err := s.workspace().coverageBasis()
	if err != nil {
		return nil, nil, err
	}
	scored, err := basis.scored(r.Context(), asked)
	return basis, scored, err
}

// postScore gives the figures of any antennas, and stores nothing.
func (s *Server) postScore(r *http.Request) (any, error) {
	_, scored, err := s.scoreAsked(r)
	if err != nil {
		return nil, err
	}
	return show(scored), nil
}

// putDesign scores the user's own antennas and keeps them, as `wallfit evaluate` does.
func (s *Server) putDesign(r *http.Request) (any, error) {
	basis, scored, err := s.scoreAsked(r)
	if err != nil {
		return nil, err
	}
	return done, basis.SaveDesign(scored)
}

// putNamedDesign stores a design. Designs are the user's own work, so those made in practice go to the real project.
func (s *Server) putNamedDesign(r *http.Request) (any, error) {
	var edit struct {
		Was      []planner.Antenna `json:"was"`
		Antennas []planner.Antenna `json:"antennas"`
	}
	if err := readJSON(r, &edit); err != nil {
		return nil, err
	}
	if edit.Antennas == nil {
		return nil, refuse(http.StatusBadRequest, "the request needs a list of antennas")
	}
	s.designing.Lock()
	defer s.designing.Unlock()
	defer s.designEdits.Add(1)
	snap, err := s.real.snapshot()
	if err != nil {
		return nil, err
	}
	if len(edit.Antennas) > 0 {
		if err := snap.CheckAntennas(edit.Antennas, maxAntennas); err != nil {
			return nil, err
		}
	}
	name, err := snap.SaveNamedDesign(r.PathValue("name"), edit.Was, edit.Antennas)
	if err != nil {
		return nil, err
	}
	_ = s.workspace().evaluate(s.life, edit.Antennas) // the design is safe, and asking for its figures says what is wrong
	return map[string]string{"name": name}, nil
}

func (s *Server) deleteNamedDesign(r *http.Request) (any, error) {
	var asked struct {
		Was    []planner.Antenna `json:"was"`
		KeptAs string            `json:"kept_as"`
	}
	if err := readJSON(r, &asked); err != nil {
		return nil, err
	}
	s.designing.Lock()
	defer s.designing.Unlock()
	defer s.designEdits.Add(1)
	snap, err := s.real.snapshot()
	if err != nil {
		return nil, err
	}
	return done, snap.DeleteNamedDesign(r.PathValue("name"), asked.Was, asked.KeptAs)
}

// evaluate makes antennas the design of design.json, which the workbook shows.
func (w *workspace) evaluate(ctx context.Context, antennas []planner.Antenna) error {
	basis, err := w.coverageBasis()
	if err != nil {
		return err
	}
	scored, err := basis.score(ctx, antennas)
	if err != nil {
		return err
	}
	return basis.SaveDesign(scored)
}

// useDesign brings up to date the files that the workbook takes a named design and its feed from.
// With no name, the feed is the plan's.
func (s *Server) useDesign(ctx context.Context, name string) error {
	w := s.workspace()
	if name == "" {
		return w.keepFeed(ctx, design{Plan: true})
	}
	s.designing.Lock()
	defer s.designing.Unlock()
	snap, err := s.real.snapshot()
	if err != nil {
		return err
	}
	if err := snap.KeepEvaluatedDesign(); err != nil {
		return err
	}
	designs := snap.Designs()
	at := slices.IndexFunc(designs, func(d project.NamedDesign) bool { return d.Name == name })
	if at < 0 {
		return refuse(http.StatusNotFound, "there is no design named %q", name)
	}
	if err := w.evaluate(ctx, designs[at].Antennas); err != nil {
		return err
	}
	return w.keepFeed(ctx, design{Antennas: designs[at].Antennas})
}

// designsRevision counts the page's own edits too, as two quick ones can leave a file the same size and time.
func (s *Server) designsRevision() string {
	snap, err := s.real.snapshot()
	if err != nil {
		return ""
	}
	return digest(s.designEdits.Load(), s.real.marks(append(snap.DesignFiles(), project.DesignFile)...))
}
