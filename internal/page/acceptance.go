package page

import (
	"context"
	"net/http"
	"path/filepath"
	"slices"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/accept/codes"
	"github.com/wallfit/wallfit/internal/accept/record"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// laidOut is the grid of one revision of the site.
type laidOut struct {
	*accept.Layout
	revision string
}

func (w *workspace) layout(ctx context.Context, snap *snapshot) (*accept.Layout, error) {
	if known := w.grid.Load(); known != nil && known.revision == snap.siteRevision {
		return known.Layout, nil
	}
	layout, err := accept.Lay(ctx, snap.Site)
	if err == nil {
		w.grid.Store(&laidOut{layout, snap.siteRevision})
	}
	return layout, err
}

type acceptanceReply struct {
	Verdict proof.Verdict `json:"verdict"`
	accept.Share
	ShareBand     int           `json:"share_band"` // the band that is covered least
	Floors        []shownGrid   `json:"floors"`     // each floor in the first band, then in the next
	Route         []string      `json:"route"`      // the points that are still to be read, in walking order
	Points        int           `json:"points"`     // read or not
	Reasons       []string      `json:"reasons"`
	Scope         string        `json:"scope"` // what the verdict leaves open
	Rules         []accept.Rule `json:"rules"`
	VoiceRequired bool          `json:"voice_required"`
	Presets       []string      `json:"presets"`
	Simulated     bool          `json:"simulated"`
	Warnings      []string      `json:"warnings"`
}

type shownGrid struct {
	Floor   string        `json:"floor"`
	Band    int           `json:"band"`
	Verdict proof.Verdict `json:"verdict"`
	Cells   []shownCell   `json:"cells"`
}

type shownCell struct {
	accept.CellResult
	Label      string       `json:"label"`
	Polygon    site.Polygon `json:"polygon"` // may reach beyond the floor
	Critical   bool         `json:"critical"`
	ReadingIDs []string     `json:"reading_ids"`
}

// getAcceptance gives the grid, judged on the readings so far of the test that is named.
func (s *Server) getAcceptance(r *http.Request) (any, error) {
	w := s.workspace()
	snap, err := w.snapshot()
	if err != nil {
		return nil, err
	}
	test, err := accept.Load(snap.Dir, snap.Site, r.URL.Query().Get("test"))
	if err != nil {
		return nil, err
	}
	layout, err := w.layout(r.Context(), snap)
	if err != nil {
		return nil, err
	}
	result := layout.Judge(test)
	reply := acceptanceReply{
		Verdict: result.Verdict, Share: result.Share, ShareBand: result.ShareBand, Reasons: result.Reasons, Rules: layout.RulesInWords(), VoiceRequired: layout.Rules.VoiceRequired,
		Scope: record.Record{Result: result}.Scope(), Presets: codes.Names(), Simulated: result.Simulated, Warnings: slices.Concat(layout.Warnings, result.Warnings),
	}
	unread := map[string]bool{}
	for _, floor := range result.Floors {
		grid := shownGrid{floor.Floor, floor.BandIndex, floor.Verdict, cellsToShow(floor, layout.Floors[floor.FloorIndex])}
		for _, cell := range grid.Cells {
			unread[cell.Point] = unread[cell.Point] || cell.State == accept.Unread
		}
		reply.Floors = append(reply.Floors, grid)
	}
	for _, cell := range slices.Concat(layout.Route(), result.RetestRoute()) {
		if reply.Points++; unread[cell.Name] {
			reply.Route = append(reply.Route, cell.Name)
		}
	}
	return reply, nil
}

// cellsToShow gives the grid that decides a floor, and then its critical areas. Once a retest is earned, that is its grid.
func cellsToShow(result *accept.FloorResult, floor *accept.Floor) (cells []shownCell) {
	deciding := result.Deciding()
	if result.Retest == nil && deciding.Verdict == accept.Retest {
		deciding = &accept.GridResult{}
		for _, cell := range floor.RetestRoute() {
			deciding.Results = append(deciding.Results, accept.CellResult{Cell: cell, Point: cell.Name, X: cell.At.X, Y: cell.At.Y, State: accept.Unread})
		}
	}
	for _, grid := range append([]*accept.GridResult{deciding}, result.Critical...) {
		for _, cell := range grid.Results {
			shown := shownCell{CellResult: cell, Label: cell.Label, Polygon: cell.Polygon, Critical: grid != deciding}
			for _, reading := range cell.Readings {
				shown.ReadingIDs = append(shown.ReadingIDs, reading.ID)
			}
			cells = append(cells, shown)
		}
	}
	return cells
}

// postScores withdraws readings of a test, or adds to them what a person has judged. Both only append.
func (s *Server) postScores(r *http.Request) (any, error) {
	var asked struct {
		Test         string   `json:"test"`
		Readings     []string `json:"readings"`
		Withdraw     bool     `json:"withdraw"`
		VoiceQuality *float64 `json:"voice_quality"`
		UplinkDBm    *float64 `json:"uplink_dbm"`
	}
	if err := readJSON(r, &asked); err != nil {
		return nil, err
	}
	if len(asked.Readings) == 0 || len(asked.Readings) > maxCorrected || asked.Withdraw == (asked.VoiceQuality != nil || asked.UplinkDBm != nil) {
		return nil, refuse(http.StatusBadRequest, "give readings, and either withdraw or a voice_quality or uplink_dbm")
	}
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, err
	}
	if !slices.Contains(accept.Names(snap.Dir), asked.Test) {
		return nil, refuse(http.StatusNotFound, "there is no test named %q", asked.Test)
	}
	if asked.Withdraw {
		store, err := surveys.OpenAcceptance(snap.Dir, asked.Test)
		if err != nil {
			return nil, err
		}
		return done, store.Withdraw(asked.Readings...)
	}
	var readings []*surveys.Reading
	for _, id := range asked.Readings {
		readings = append(readings, &surveys.Reading{ID: id})
	}
	_, err = accept.Score(snap.Dir, asked.Test, readings, accept.Scores{VoiceQuality: asked.VoiceQuality, UplinkDBm: asked.UplinkDBm})
	return done, err
}

// judge does what `wallfit accept` does, for the test that a request names.
func (s *Server) judge(r *http.Request, withRecord bool) (*workspace, *project.Accepted, error) {
	w, name := s.workspace(), r.URL.Query().Get("test")
	snap, err := w.snapshot()
	if err != nil {
		return nil, nil, err
	}
	if !slices.Contains(accept.Names(snap.Dir), name) {
		return nil, nil, refuse(http.StatusNotFound, "test %q has no readings yet", name)
	}
	layout, err := w.layout(r.Context(), snap)
	if err != nil {
		return nil, nil, err
	}
	accepted, err := snap.Accept(r.Context(), project.AcceptOptions{Table: accept.PathOf(snap.Dir, name), Layout: layout, NoRecord: !withRecord})
	return w, accepted, err
}

// getDiagnosis names what best explains a test's failures. It is slower than the verdict, so it is asked for apart.
func (s *Server) getDiagnosis(r *http.Request) (any, error) {
	_, accepted, err := s.judge(r, false)
	if err != nil {
		return nil, err
	}
	return map[string]any{"diagnosis": accepted.Diagnosis}, nil
}

// postRecord writes a test's record, and sends it in the format asked for.
func (s *Server) postRecord(r *http.Request) (any, error) {
	extension := "." + r.URL.Query().Get("format")
	if downloadTypes[extension] == "" {
		return nil, refuse(http.StatusBadRequest, "the formats are xlsx and html")
	}
	w, accepted, err := s.judge(r, true)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(accepted.Files, func(path string) bool { return filepath.Ext(path) == extension })
	return w.download(filepath.Base(accepted.Files[at]))
}
