package page

import (
	"errors"
	"net/http"
	"path/filepath"
	"time"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
)

// state is what the page polls for.
type state struct {
	TimeMS   int64  `json:"time_ms"` // the clock that taps are stamped by
	Project  string `json:"project"`
	Folder   string `json:"folder"`
	Practice bool   `json:"practice"`
	Problem  string `json:"problem"` // why the project cannot be read

	// Each changes when the answer of its route does, and is empty while there is none.
	Revisions struct {
		Site       string `json:"site"`
		Readings   string `json:"readings"`
		Fit        string `json:"fit"`
		Plan       string `json:"plan"`
		Acceptance string `json:"acceptance"`
	} `json:"revisions"`

	Tests       []string       `json:"tests"` // the acceptance tests that have readings
	Analyser    *analyserState `json:"analyser"`
	Following   bool           `json:"following"` // the fit follows the readings
	Fitting     bool           `json:"fitting"`
	Planning    *progress      `json:"planning"` // null if the planner is not running
	PlanProblem string         `json:"plan_problem"`
}

func (s *Server) getState(*http.Request) (any, error) {
	now := state{Following: s.following.Load()}
	w := s.real
	if st := s.station.Load(); st != nil {
		w, now.Analyser = st.workspace, st.state()
	}
	absolute, _ := filepath.Abs(s.config.Dir)
	now.Project, now.Folder, now.Practice = w.id, filepath.Base(absolute), w.practice
	// Before the revisions, so that a planner which is seen to have ended has its plan seen too.
	now.Planning, now.PlanProblem = w.planning.state()
	switch snap, err := w.snapshot(); {
	case err == nil:
		now.Revisions.Site, now.Revisions.Readings = snap.siteRevision, snap.readingsRevision
		now.Revisions.Fit, _ = w.fits.latest()
		now.Fitting = now.Revisions.Fit != w.fitRevision(snap)
		now.Revisions.Plan = digest(snap.readingsRevision, now.Revisions.Fit, w.marks(planFiles...), s.designsRevision())
		now.Tests, now.Revisions.Acceptance = accept.Names(w.dir), digest(snap.siteRevision, w.marks(w.filesIn(surveyfile.AcceptanceFolder)...))
	case !errors.Is(err, errNoProject):
		now.Problem = err.Error()
	}
	now.TimeMS = time.Now().UnixMilli()
	return now, nil
}
