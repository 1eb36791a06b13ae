// Package walk joins an analyser to a project folder: it reads each transmitter where the user stands, and has the
// readings on disk before it says so. The terminal, the page and the demo all walk through it.
package walk

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/wallfit/wallfit/internal/model/bandname"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// UsualSamplingTime lets an arm sweep the antenna through some tens of wavelengths.
const UsualSamplingTime = 2 * time.Second

// Config says what is walked, and with what.
type Config struct {
	Dir      string
	Site     *site.Site
	Tx       []string // the ids of the transmitters that are switched on
	Analyser meter.Config

	// Band names one of the site's bands, in which to read each transmitter that has no frequency of its own.
	Band string
	// Acceptance, if set, takes the place of Tx and Band.
	Acceptance *Acceptance

	// The receiving chain. It is stored beside each level, and the fit applies it.
	AntennaGainDBi float64
	CableLossDB    float64

	// Each reading averages Samples sweeps (0: the meter's usual number), spread across at least Over.
	Samples int
	Over    time.Duration
}

// Session is a walk in progress. It is safe for concurrent use.
type Session struct {
	Dir          string // where the readings go
	Site         *site.Site
	Transmitters []site.Transmitter
	Checks       []meter.Check // before the walk, one for each transmitter
	Warnings     []string      // what the checks found, each once

	config     Config
	meter      *meter.Meter
	store      *surveys.Store
	simulation *simulation // nil on a real walk

	mutex       sync.Mutex
	quietPoints []int // how many in a row were below the floor, by transmitter
}

// Start connects to the analyser, and checks the noise floor and each transmitter's carrier.
func Start(ctx context.Context, config Config) (*Session, error) { return start(ctx, config, nil) }

func start(ctx context.Context, config Config, simulated *simulation) (*Session, error) {
	transmitters, err := config.transmitters()
	if err != nil {
		return nil, err
	}
	s := &Session{
		Dir: config.Dir, Site: config.Site, Transmitters: transmitters,
		config: config, simulation: simulated, quietPoints: make([]int, len(transmitters)),
	}
	if test := config.Acceptance; test != nil {
		s.config.Analyser = test.meterConfig(config.Analyser)
		s.store, err = surveys.OpenAcceptance(config.Dir, test.Name)
	} else {
		s.store, err = surveys.Open(config.Dir)
	}
	if err != nil {
		return nil, err
	}
	if err := s.store.Admits(s.Simulated()); err != nil {
		return nil, err
	}
	if s.meter, err = meter.Connect(ctx, s.config.Analyser); err != nil {
		return nil, err
	}
	frequenciesHz := make([]float64, len(transmitters))
	for i := range transmitters {
		frequenciesHz[i] = s.frequencyHz(i)
	}
	if s.Checks, err = s.meter.Check(ctx, frequenciesHz...); err != nil {
		_ = s.meter.Close() // the failed check says more
		return nil, err
	}
	s.gatherWarnings()
	return s, nil
}

func (s *Session) gatherWarnings() {
	if !s.Simulated() && strings.HasSuffix(s.Instrument(), "-emulated") {
		s.Warnings = append(s.Warnings, "this analyser is an emulator, and its readings will be stored with the real ones; to practise, use walk --practice")
	}
	for _, check := range s.Checks {
		for _, warning := range check.Warnings {
			if !slices.Contains(s.Warnings, warning) {
				s.Warnings = append(s.Warnings, warning)
			}
		}
	}
	if s.config.Acceptance != nil {
		s.Warnings = append(s.Warnings, s.deafness()...)
	}
}

func (c Config) transmitters() ([]site.Transmitter, error) {
	if c.Acceptance != nil {
		return c.Acceptance.transmitters(c.Site)
	}
	if len(c.Tx) == 0 {
		return nil, errors.New("no transmitter was chosen; name those that are switched on")
	}
	var chosen []site.Transmitter
	for i, id := range c.Tx {
		if slices.Contains(c.Tx[:i], id) {
			continue
		}
		tx, err := c.Site.Transmitter(id)
		if err != nil {
			return nil, err
		}
		if tx, err = c.inBand(tx); err != nil {
			return nil, err
		}
		for _, other := range chosen {
			if frequencyMHz := c.Site.FrequencyOfMHz(tx); frequencyMHz == c.Site.FrequencyOfMHz(other) {
				return nil, fmt.Errorf("%s and %s both send on %g MHz, so an analyser cannot tell them apart; walk one at a time, or give each its own frequency_mhz in site.yaml",
					other.ID, tx.ID, frequencyMHz)
			}
		}
		chosen = append(chosen, tx)
	}
	return chosen, nil
}

// inBand gives a transmitter the frequency of the band that is walked.
func (c Config) inBand(tx site.Transmitter) (site.Transmitter, error) {
	if c.Band == "" {
		return tx, nil
	}
	band, ofSite, err := bandname.Find(c.Site, c.Band)
	switch {
	case err != nil:
		return tx, err
	case !ofSite:
		return tx, fmt.Errorf("%s is in none of the site's bands; add it under bands: in site.yaml", band.Label())
	case tx.FrequencyMHz == 0:
		tx.FrequencyMHz = band.FrequencyMHz
	case !band.Holds(tx.FrequencyMHz):
		return tx, fmt.Errorf("%s sends on %g MHz, which is not in the band %s; take frequency_mhz out of its entry in site.yaml, or leave out --band", tx.ID, tx.FrequencyMHz, band.Label())
	}
	return tx, nil
}

func (s *Session) frequencyHz(tx int) float64 { return s.Site.FrequencyOfMHz(s.Transmitters[tx]) * 1e6 }

// Simulated reports whether the levels come from the emulator in a simulated building.
func (s *Session) Simulated() bool { return s.simulation != nil }

// Instrument gives the analyser's model and firmware.
func (s *Session) Instrument() string { return s.meter.Instrument() }

// Live returns one fresh level of Transmitters[tx], noise and fading included.
func (s *Session) Live(ctx context.Context, tx int) (levelDBm float64, err error) {
	return s.meter.Sample(ctx, s.frequencyHz(tx))
}

// Average makes one reading of levels that Live gave for Transmitters[tx].
func (s *Session) Average(tx int, levelsDBm []float64) meter.Reading {
	return s.meter.Average(s.frequencyHz(tx), levelsDBm)
}

// StandAt moves the walker of a simulated walk. On a real one it does nothing.
func (s *Session) StandAt(place site.Place) {
	if s.simulation != nil {
		s.simulation.standAt(place)
	}
}

// Reconnect makes one attempt to get the analyser back after meter.ErrLinkLost, and sets it up again.
func (s *Session) Reconnect(ctx context.Context) error { return s.meter.Reconnect(ctx) }

// Close leaves the analyser usable. Every reading is on disk already.
func (s *Session) Close() error {
	err := s.meter.Close()
	if s.simulation != nil {
		err = errors.Join(err, s.simulation.unit.Close())
	}
	return err
}
