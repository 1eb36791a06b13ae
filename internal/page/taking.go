package page

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/internal/walk/continuous"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// receipt is sent only once the readings are on disk.
type receipt struct {
	Saved    []string `json:"saved"` // their ids
	Warnings []string `json:"warnings"`
}

func (r *receipt) add(taken walk.Taken) {
	for _, reading := range taken.Readings {
		r.Saved = append(r.Saved, reading.ID)
	}
	r.Warnings = append(r.Warnings, taken.Warnings...)
}

// tap is where the user was, and when.
type tap struct {
	site.Place
	TimeMS int64 `json:"time_ms"`
}

func (t tap) mark() continuous.Mark {
	return continuous.Mark{At: t.Point(), Time: time.UnixMilli(t.TimeMS)}
}

// It has no hyphen, so that one id cannot be the start of another's readings' ids.
var idPattern = regexp.MustCompile(`^[A-Za-z0-9_]{1,40}$`)

// once does the work of a request unless its id has been seen: a repeat waits for the first, and gets its answer.
// test is the acceptance test that the readings are meant for, or empty for the survey.
func (s *Server) once(r *http.Request, test string, work func(st *station, id string) (receipt, error)) (any, error) {
	id, w, st := r.PathValue("id"), s.real, s.station.Load()
	if !idPattern.MatchString(id) {
		return nil, refuse(http.StatusBadRequest, "an id has 1 to 40 letters and digits")
	}
	if st != nil {
		w = st.workspace
	}
	first, _ := w.receipts.LoadOrStore(id, sync.OnceValues(func() (receipt, error) {
		// wallfit may have been restarted since it saved them.
		if known := w.receiptOnDisk(id, test); len(known.Saved) > 0 {
			return known, nil
		}
		switch {
		case st == nil:
			return receipt{}, refuse(http.StatusConflict, "the analyser is not connected")
		case st.session.Acceptance() == test:
			return work(st, id)
		case st.session.Acceptance() == "":
			return receipt{}, refuse(http.StatusConflict, "the analyser is connected for the survey; connect it again for the test")
		}
		return receipt{}, refuse(http.StatusConflict, "the analyser is connected for test %q; disconnect it, and connect again", st.session.Acceptance())
	}))
	return first.(func() (receipt, error))()
}

// receiptOnDisk does not read the folder again, which would delay a reading; the page's polling has.
func (w *workspace) receiptOnDisk(id, test string) (known receipt) {
	w.mutex.Lock()
	snap := w.latest
	w.mutex.Unlock()
	if snap == nil {
		if snap, _ = w.snapshot(); snap == nil {
			return known
		}
	}
	var readings []surveys.Reading
	if test == "" {
		readings, _, _ = snap.Readings()
	} else if loaded, err := accept.Load(snap.Dir, snap.Site, test); err == nil {
		readings = loaded.Readings
	}
	for _, reading := range readings {
		if strings.HasPrefix(reading.ID, id+"-") {
			known.Saved = append(known.Saved, reading.ID)
		}
	}
	return known
}

func (s *Server) putPoint(r *http.Request) (any, error) {
	var point struct {
		tap
		Replaces  []string `json:"replaces"`
		Reference bool     `json:"reference"` // it is near the transmitter and in plain sight of it
		Test      string   `json:"test"`
		Name      string   `json:"name"` // of the test's point
	}
	if err := readJSON(r, &point); err != nil {
		return nil, err
	}
	return s.once(r, point.Test, func(st *station, id string) (receipt, error) {
		if time.Since(time.UnixMilli(point.TimeMS)).Abs() > s.config.TapLife {
			return receipt{}, refuse(http.StatusConflict, "the tap arrived late, and you may have walked on; stand there and tap again")
		}
		taken := walk.Point{ID: id, Name: point.Name, Place: point.Place, Replaces: point.Replaces}
		if point.Reference {
			taken.Name = calibrate.ReferencePoint
		}
		return st.take(s.life, taken)
	})
}

func (st *station) checkFloor(name string) error {
	if _, err := st.session.Site.FloorIndex(name); err != nil {
		return fmt.Errorf("there was no floor %q when the analyser was connected; disconnect it, and connect again", name)
	}
	return nil
}

func (st *station) take(ctx context.Context, point walk.Point) (saved receipt, err error) {
	if err := st.checkFloor(point.Place.Floor); err != nil {
		return saved, err
	}
	st.update(func() {
		switch {
		case st.lost != "":
			err = refuse(http.StatusConflict, "the analyser is not answering; check its cable, and tap again")
		case st.taking != nil:
			err = refuse(http.StatusConflict, "another point is being read; tap again when it is done")
		default:
			st.taking = &taking{Place: point.Place}
		}
	})
	if err != nil {
		return saved, err
	}
	defer st.update(func() { st.taking = nil })
	err = st.inTurn(func() error {
		taken, err := st.session.Take(ctx, point, func(p walk.Progress) {
			share := (float64(p.Tx) + float64(p.Done)/float64(p.Total)) / float64(len(st.session.Transmitters))
			st.record(p.Tx, time.Now(), p.LevelDBm)
			st.update(func() { st.taking = &taking{point.Place, share} })
		})
		saved.add(taken)
		return err
	})
	if errors.Is(err, meter.ErrLinkLost) {
		err = refuse(http.StatusConflict, "the analyser stopped answering during the reading; check its cable, and tap again")
	}
	return saved, err
}

func (s *Server) putLeg(r *http.Request) (any, error) {
	var walked struct {
		From        tap     `json:"from"`
		To          tap     `json:"to"`
		Wavelengths float64 `json:"wavelengths"` // in a window; 0 is the usual number
	}
	if err := readJSON(r, &walked); err != nil {
		return nil, err
	}
	leg := continuous.Leg{From: walked.From.mark(), To: walked.To.mark()}
	switch err := leg.Check(); {
	case err != nil:
		return nil, err
	case walked.From.Floor != walked.To.Floor:
		return nil, errors.New("a leg stays on one floor; start a new one on each")
	case walked.Wavelengths != 0 && (walked.Wavelengths < 2 || walked.Wavelengths > 200):
		return nil, errors.New("a window has 2 to 200 wavelengths")
	case time.Until(leg.To.Time) > s.config.TapLife:
		return nil, errors.New("the leg ends in the future; reload the page, and walk it again")
	}
	return s.once(r, "", func(st *station, id string) (saved receipt, err error) {
		if err := st.checkFloor(walked.To.Floor); err != nil {
			return saved, err
		}
		windowM := st.windowM(walked.Wavelengths)
		samples, err := st.samplesOf(s.life, leg, walked.To.Place, windowM)
		if err != nil {
			return saved, err
		}
		stretches, warnings := leg.Divide(samples, windowM)
		if len(stretches) == 0 {
			return saved, errors.New(strings.Join(warnings, ". "))
		}
		saved.Warnings = warnings
		for _, stretch := range stretches {
			taken, err := st.save(fmt.Sprintf("%s-%d", id, stretch.Index+1), stretch, walked.To.Place)
			if err != nil {
				return saved, err
			}
			saved.add(taken)
		}
		return saved, nil
	})
}

// save takes the floor and the height from on.
func (st *station) save(id string, stretch continuous.Stretch, on site.Place) (walk.Taken, error) {
	measured := make([]meter.Reading, len(stretch.LevelsDBm))
	for tx, levelsDBm := range stretch.LevelsDBm {
		measured[tx] = st.session.Average(tx, levelsDBm)
	}
	on.X, on.Y = math.Round(stretch.At.X*1000)/1000, math.Round(stretch.At.Y*1000)/1000
	return st.session.Save(walk.Point{ID: id, Place: on}, measured)
}

// samplesOf returns what was heard along a leg. In practice the emulator learns of the walker's way only at the end
// of the leg, so its samples are taken then, each at the place that its time gives.
func (st *station) samplesOf(ctx context.Context, leg continuous.Leg, on site.Place, windowM float64) ([][]continuous.Sample, error) {
	if !st.session.Simulated() {
		return st.log.Between(leg.From.Time, leg.To.Time), nil
	}
	const mostInWindow = 20
	duration := leg.To.Time.Sub(leg.From.Time)
	count := min(int(duration/sweepInterval), mostInWindow*leg.Stretches(windowM))
	samples := make([][]continuous.Sample, len(st.session.Transmitters))
	return samples, st.inTurn(func() error {
		defer st.session.StandAt(on)
		for tx := range samples {
			for i := range count {
				moment := leg.From.Time.Add(duration / time.Duration(2*count) * time.Duration(2*i+1))
				at := leg.At(moment)
				st.session.StandAt(site.Place{X: at.X, Y: at.Y, Z: on.Z, Floor: on.Floor})
				levelDBm, err := st.session.Live(ctx, tx)
				if err != nil {
					return err
				}
				samples[tx] = append(samples[tx], continuous.Sample{Time: moment, LevelDBm: levelDBm})
			}
		}
		return nil
	})
}
