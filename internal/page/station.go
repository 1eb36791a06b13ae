package page

import (
	"context"
	"sync"
	"time"

	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/internal/walk/continuous"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// At a walk, sweeps closer than this are a few centimetres apart and mostly see the same fade.
	sweepInterval     = 20 * time.Millisecond
	reconnectInterval = time.Second
	liveSweeps        = 500 * time.Millisecond // the live level averages those of this long
)

// station is a connected analyser. It samples without pause, for the live level and for any leg being walked.
type station struct {
	workspace *workspace
	session   *walk.Session
	port      string
	log       *continuous.Log

	turn    chan struct{} // holds a value while the analyser is in use; unlike a mutex, it serves in order
	stop    context.CancelFunc
	stopped chan struct{}

	mutex   sync.Mutex
	lost    string
	samples int
	taking  *taking
}

type taking struct {
	site.Place
	Share float64 `json:"share"` // of its samples, so far
}

type analyserState struct {
	Port         string    `json:"port"`
	Instrument   string    `json:"instrument"`
	Lost         string    `json:"lost"`    // why it is not answering
	Samples      int       `json:"samples"` // of each transmitter, since it was connected
	TopPaceMPerS float64   `json:"top_pace_m_per_s"`
	Transmitters []channel `json:"transmitters"`
	Taking       *taking   `json:"taking"`
	Test         string    `json:"test"`     // that the readings go to; empty for the survey
	Advice       string    `json:"advice"`   // on holding the antenna
	Warnings     []string  `json:"warnings"` // of every check before the walk
}

type channel struct {
	ID           string   `json:"id"`
	FrequencyMHz float64  `json:"frequency_mhz"`
	LevelDBm     *float64 `json:"level_dbm"`
	FloorDBm     float64  `json:"floor_dbm"`
	Warnings     []string `json:"warnings"` // of the check before the walk
}

func startStation(ctx context.Context, w *workspace, session *walk.Session, port string) *station {
	st := &station{
		workspace: w, session: session, port: port, log: continuous.NewLog(len(session.Transmitters)),
		turn: make(chan struct{}, 1), stopped: make(chan struct{}),
	}
	ctx, st.stop = context.WithCancel(ctx)
	go st.sample(ctx)
	return st
}

// close waits for the reading under way.
func (st *station) close() error {
	st.stop()
	<-st.stopped
	return st.inTurn(st.session.Close)
}

func (st *station) inTurn(use func() error) error {
	st.turn <- struct{}{}
	defer func() { <-st.turn }()
	return use()
}

func (st *station) update(change func()) {
	st.mutex.Lock()
	defer st.mutex.Unlock()
	change()
}

func (st *station) sample(ctx context.Context) {
	defer close(st.stopped)
	var err error
	for ctx.Err() == nil {
		next := time.After(sweepInterval)
		if err == nil {
			err = st.inTurn(func() error { return st.sweep(ctx) })
		} else if err = st.session.Reconnect(ctx); err != nil {
			next = time.After(reconnectInterval)
		}
		st.update(func() {
			if st.lost = ""; err != nil && ctx.Err() == nil {
				st.lost = err.Error()
			}
		})
		select {
		case <-next:
		case <-ctx.Done():
		}
	}
}

func (st *station) sweep(ctx context.Context) error {
	for tx := range st.session.Transmitters {
		began := time.Now()
		levelDBm, err := st.session.Live(ctx, tx)
		if err != nil {
			return err
		}
		st.record(tx, began.Add(time.Since(began)/2), levelDBm)
	}
	st.update(func() { st.samples++ })
	return nil
}

// record drops the monotonic part of the time, as the marks that it is compared with have none.
func (st *station) record(tx int, moment time.Time, levelDBm float64) {
	st.log.Add(tx, continuous.Sample{Time: moment.Round(0), LevelDBm: levelDBm})
}

// windowM is one length for all the transmitters, so that they share their points.
func (st *station) windowM(wavelengths float64) (longestM float64) {
	for _, tx := range st.session.Transmitters {
		longestM = max(longestM, continuous.WindowM(st.session.Site.FrequencyOfMHz(tx), wavelengths))
	}
	return longestM
}

func (st *station) state() *analyserState {
	const recent = 5 * time.Second
	now := time.Now()
	samples := st.log.Between(now.Add(-recent), now)
	state := &analyserState{Port: st.port, Instrument: st.session.Instrument(), Test: st.session.Acceptance(), Advice: st.session.Advice(), Warnings: st.session.Warnings}
	st.update(func() { state.Lost, state.Samples, state.Taking = st.lost, st.samples, st.taking })
	if first := samples[0]; len(first) > 1 {
		state.TopPaceMPerS = continuous.TopPaceMPerS(st.windowM(0), float64(len(first)-1)/now.Sub(first[0].Time).Seconds())
	}
	for i, tx := range st.session.Transmitters {
		check := st.session.Checks[i]
		live := channel{ID: tx.ID, FrequencyMHz: check.FrequencyHz / 1e6, FloorDBm: check.FloorDBm, Warnings: check.Warnings}
		var levelsDBm []float64
		for _, sample := range samples[i] {
			if samples[i][len(samples[i])-1].Time.Sub(sample.Time) < liveSweeps {
				levelsDBm = append(levelsDBm, sample.LevelDBm)
			}
		}
		if len(levelsDBm) > 0 && state.Lost == "" {
			live.LevelDBm = new(power.MeanDBm(levelsDBm))
		}
		state.Transmitters = append(state.Transmitters, live)
	}
	return state
}
