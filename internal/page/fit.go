package page

import (
	"context"
	"errors"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	watchInterval   = 150 * time.Millisecond
	maxHistory      = 200
	suggestedPoints = 5
)

// fitting keeps model.json up to date with the readings. It shares no lock with the taking of readings.
type fitting struct {
	turn chan struct{} // holds a value while a fit runs

	mutex    sync.Mutex
	revision string // of the files that the reply is for
	reply    fitReply
}

type fitReply struct {
	Problem string `json:"problem"` // why there is no model, or why it is out of date
	Model   string `json:"model"`   // empty if there is none
	fitFigures
	Exponent    float64            `json:"exponent"`
	StartRMSEDB float64            `json:"start_rmse_db"`
	Warnings    []string           `json:"warnings"`
	Blunders    []string           `json:"blunders"`  // those of the warnings to act on while on site
	ErrorsDB    map[string]float64 `json:"errors_db"` // by reading: measured minus held out
	Suspects    []string           `json:"suspects"`
	Next        []site.Place       `json:"next"`
	MoveTo      *site.Transmitter  `json:"move_to"` // the transmitter that would tell more from another place, in that place
	Unproven    []string           `json:"unproven"`
	Enough      bool               `json:"enough"`
	Advice      string             `json:"advice"`
	Bands       []bandFit          `json:"bands"`
	History     []fitFigures       `json:"history"` // since wallfit was started
}

// bandFit is the fit in one of the site's bands.
type bandFit struct {
	fitFigures
	Model          string  `json:"model"`
	Exponent       float64 `json:"exponent"`
	StartRMSEDB    float64 `json:"start_rmse_db"`
	CarriedFromMHz float64 `json:"carried_from_mhz"` // 0 if it was walked
}

type fitFigures struct {
	Readings      int                  `json:"readings"`
	HeldOutRMSEDB float64              `json:"held_out_rmse_db"`
	Materials     []calibrate.Material `json:"materials"`
}

// fitRevision also changes when `wallfit fit` is run beside the page, and when other transmitters are walked.
func (w *workspace) fitRevision(snap *snapshot) string {
	return digest(snap.readingsRevision, w.marks(project.ModelFile), w.walked.Load())
}

func (f *fitting) latest() (revision string, reply fitReply) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.revision, f.reply
}

func (s *Server) followReadings() {
	for rest := time.Duration(0); ; {
		select {
		case <-s.life.Done():
			return
		case <-time.After(rest):
		}
		began := time.Now()
		if s.following.Load() {
			_, _ = s.workspace().fitted(s.life) // the state reports a project that cannot be read
		}
		// Resting as long as it worked spares the battery on a survey that takes long to fit.
		rest = min(max(watchInterval, time.Since(began)), 10*time.Second)
	}
}

// fitted returns the project once its readings have been fitted, or have been found too few to fit.
func (w *workspace) fitted(ctx context.Context) (*snapshot, error) {
	select {
	case w.fits.turn <- struct{}{}:
		defer func() { <-w.fits.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	snap, err := w.snapshot()
	if err != nil {
		return nil, err
	}
	revision, last := w.fits.latest()
	if revision == w.fitRevision(snap) {
		return snap, nil
	}
	model, err := refit(ctx, snap.Project)
	revision = w.fitRevision(snap)
	reply := describeFit(snap, model, err)
	reply.suggest(ctx, snap, model, w.transmittersOn(snap))
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	reply.History = extended(last.History, reply.fitFigures)
	w.fits.mutex.Lock()
	defer w.fits.mutex.Unlock()
	w.fits.revision, w.fits.reply = revision, reply
	return snap, nil
}

// refit repeats the stored fit, with its options, if that is stale. With an error it may return a model too.
func refit(ctx context.Context, p *project.Project) (*project.StoredFit, error) {
	stored, err := p.LoadFit()
	if err != nil || stored != nil && len(stored.Stale) == 0 {
		return stored, err
	}
	var options calibrate.Options
	if stored != nil {
		options = stored.Options()
	}
	model, err := p.Fit(ctx, options)
	if err != nil {
		return stored, err
	}
	return model, p.SaveFit(model)
}

func describeFit(snap *snapshot, model *project.StoredFit, problem error) fitReply {
	reply := fitReply{ErrorsDB: map[string]float64{}}
	if few, ok := errors.AsType[calibrate.TooFewError](problem); ok {
		reply.Problem = few.Error()
	} else if problem != nil {
		reply.Problem = problem.Error()
	}
	if model == nil {
		return reply
	}
	reply.Unproven = proof.Texts(snap.Unproven(model))
	reply.Model, reply.Exponent, reply.StartRMSEDB = model.Model, model.Exponent, model.StartRMSEDB
	reply.fitFigures = fitFigures{model.Readings, model.HeldOutRMSEDB, model.Materials}
	reply.Warnings, reply.Blunders = slices.DeleteFunc(slices.Clone(model.Warnings), listsOutliers), model.Blunders
	for _, band := range snap.Site.AllBands() {
		fit := model.InBand(snap.Site, band.FrequencyMHz)
		reply.Bands = append(reply.Bands, bandFit{fitFigures{fit.Readings, fit.HeldOutRMSEDB, fit.Materials}, fit.Model, fit.Exponent, fit.StartRMSEDB, fit.CarriedFromMHz})
	}
	if len(model.Stale) > 0 {
		reply.Problem = "this fit is out of date: " + reply.Problem
		return reply
	}
	reply.Suspects = model.Outliers
	readings, _, _ := snap.Readings() // they were fitted
	for _, r := range readings {
		censored := r.BelowFloor || model.NoiseFloorDBm != nil && r.LevelDBm <= *model.NoiseFloorDBm
		if heldOutDBm, fitted := model.HeldOutDBm[r.ID]; fitted && !censored {
			reply.ErrorsDB[r.ID] = math.Round(100*(r.LevelDBm-heldOutDBm)) / 100
		}
	}
	return reply
}

// listsOutliers finds the warning that the page has no use for, as it rings those readings on the plan.
func listsOutliers(warning string) bool { return strings.HasPrefix(warning, "outliers") }

// transmittersOn returns those that the analyser was last connected for, or else the last reading's.
func (w *workspace) transmittersOn(snap *snapshot) []string {
	if walked := w.walked.Load(); walked != nil {
		return *walked
	}
	if readings, _, _ := snap.Readings(); len(readings) > 0 {
		return []string{readings[len(readings)-1].Tx}
	}
	return nil
}

// suggest adds where to measure next, if there is a transmitter and a floor area to choose from.
// A blunder comes first: no walk is complete while one stands.
func (r *fitReply) suggest(ctx context.Context, snap *snapshot, model *project.StoredFit, txIDs []string) {
	if len(r.Blunders) > 0 {
		return
	}
	suggestion, err := snap.Suggest(ctx, model, txIDs, suggestedPoints)
	if err != nil {
		return
	}
	r.Next, r.Enough, r.Advice = suggestion.Places, suggestion.Enough, suggestion.Verdict
	if suggestion.MoveTo != nil {
		r.MoveTo = &site.Transmitter{ID: txIDs[0], Place: *suggestion.MoveTo}
	}
}

// extended adds a fit to the history, in place of any with as many readings or more.
func extended(history []fitFigures, now fitFigures) []fitFigures {
	history = slices.DeleteFunc(append([]fitFigures{}, history...), func(earlier fitFigures) bool { return earlier.Readings >= now.Readings })
	if len(history) >= maxHistory {
		for i := range maxHistory / 2 {
			history[i] = history[2*i]
		}
		history = history[:maxHistory/2]
	}
	if now.Readings == 0 {
		return history
	}
	return append(history, now)
}

func (s *Server) getFit(*http.Request) (any, error) {
	_, reply := s.workspace().fits.latest()
	return reply, nil
}
