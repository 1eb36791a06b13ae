package walk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/radio/rbw"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// Acceptance makes a walk read an installed system as a whole, into acceptance/NAME.csv. Each signal stands in for a
// transmitter of the Session, named after its band.
type Acceptance struct {
	Name    string
	Signals []Signal // none: a plain carrier at the frequency of each of the site's bands
	Peak    bool     // a reading is the highest of its samples, not their mean power

	// Installed is what a simulated walk hears, as its antennas are in the first band.
	Installed []pathloss.Source
}

// Signal is what the system sends in one band.
type Signal struct {
	FrequencyMHz float64
	BandwidthHz  float64 // 0 for a plain carrier
}

func (a *Acceptance) signals(s *site.Site) []Signal {
	signals := slices.Clone(a.Signals)
	for _, band := range s.AllBands() {
		if len(a.Signals) == 0 {
			signals = append(signals, Signal{FrequencyMHz: band.FrequencyMHz})
		}
	}
	return signals
}

func (a *Acceptance) transmitters(s *site.Site) (standIns []site.Transmitter, err error) {
	for _, signal := range a.signals(s) {
		tx := site.Transmitter{ID: site.Band{FrequencyMHz: signal.FrequencyMHz}.Label(), FrequencyMHz: signal.FrequencyMHz}
		if band, holds := s.BandOf(signal.FrequencyMHz); holds {
			tx.ID = s.AllBands()[band].Label()
		}
		if twin := slices.IndexFunc(standIns, func(other site.Transmitter) bool { return other.ID == tx.ID }); twin >= 0 {
			return nil, fmt.Errorf("%g and %g MHz are both in the band %s, which is judged as one; walk each as a test of its own", standIns[twin].FrequencyMHz, tx.FrequencyMHz, tx.ID)
		}
		standIns = append(standIns, tx)
	}
	return standIns, nil
}

// asCarriers is for the emulator, which sends only those.
func (a *Acceptance) asCarriers() *Acceptance {
	plain := *a
	plain.Signals = nil
	for _, signal := range a.Signals {
		plain.Signals = append(plain.Signals, Signal{FrequencyMHz: signal.FrequencyMHz})
	}
	return &plain
}

// meterConfig narrows the resolution bandwidth round a narrow signal, to keep out the next channel and hear deeper.
func (a *Acceptance) meterConfig(config meter.Config) meter.Config {
	config.Peak, config.SignalsHz = a.Peak, map[float64]float64{}
	fittingHz := float64(rbw.DefaultHz)
	for _, signal := range a.Signals {
		if signal.BandwidthHz > 0 {
			config.SignalsHz[signal.FrequencyMHz*1e6] = signal.BandwidthHz
			fittingHz = min(fittingHz, max(2*signal.BandwidthHz, rbw.MinHz))
		}
	}
	config.BandwidthHz = cmp.Or(config.BandwidthHz, fittingHz)
	return config
}

// Acceptance returns the name of the test that the readings go to, or "" on an ordinary walk.
func (s *Session) Acceptance() string {
	if s.config.Acceptance == nil {
		return ""
	}
	return s.config.Acceptance.Name
}

// Advice says what to do with the antenna while a reading is taken.
func (s *Session) Advice() string {
	if s.config.Analyser.Peak {
		return "hold the antenna still while it samples"
	}
	return meter.MoveAdvice
}

// detector is what a reading's settings say of how its samples became one level.
func (s *Session) detector() string {
	switch {
	case s.config.Acceptance == nil:
		return ""
	case s.config.Acceptance.Peak:
		return ", peak of the samples"
	}
	return ", mean power"
}

// deafness warns, before the day is spent, of an analyser that cannot hear down to the level that the test needs.
func (s *Session) deafness() (warnings []string) {
	for i, check := range s.Checks {
		band := site.Band{FrequencyMHz: s.Transmitters[i].FrequencyMHz}
		if index, holds := s.Site.BandOf(band.FrequencyMHz); holds {
			band = s.Site.AllBands()[index]
		}
		heardDBm := check.FloorDBm + s.meter.MarginDB(cmp.Or(s.config.Samples, meter.DefaultSamples)) - s.config.AntennaGainDBi + s.config.CableLossDB
		if neededDBm := accept.NeededDBm(s.Site, band); heardDBm > neededDBm {
			warnings = append(warnings, fmt.Sprintf("at %g MHz the analyser hears only down to %.0f dBm, and the test needs %g dBm, so a cell between the two will fail; use a narrower --rbw with a carrier, or a better antenna",
				check.FrequencyHz/1e6, heardDBm, neededDBm))
		}
	}
	return warnings
}

// Score adds an uplink level or a voice quality to readings of an acceptance walk, and returns them with new ids.
func (s *Session) Score(ids []string, scores accept.Scores) ([]surveys.Reading, error) {
	return s.store.Score(ids, scores.UplinkDBm, scores.VoiceQuality)
}

// RouteOf turns test points into a walk's.
func RouteOf(cells []*accept.Cell) []Point {
	route := make([]Point, len(cells))
	for i, c := range cells {
		route[i] = Point{Name: c.Name, Place: c.Place()}
	}
	return route
}

// SimulateAcceptance walks a site's grid on the emulator, through config.Acceptance.Installed in a hidden world, and
// then the retest of each floor that earns one. The readings are marked as simulated.
func SimulateAcceptance(ctx context.Context, config Config, hidden Simulation, say progress.Func) (err error) {
	layout, err := accept.Lay(ctx, config.Site)
	if err != nil {
		return err
	}
	session, err := StartSimulated(ctx, config, hidden)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, session.Close()) }()
	follow := func(cells []*accept.Cell) error {
		for i, point := range RouteOf(cells) {
			if _, err := session.Take(ctx, point, nil); err != nil {
				return err
			}
			say.Sayf("Testing the installed system: point %d of %d", i+1, len(cells))
		}
		return nil
	}
	if err := follow(layout.Route()); err != nil {
		return err
	}
	test, err := accept.Load(config.Dir, config.Site, config.Acceptance.Name)
	if err != nil {
		return err
	}
	return follow(layout.Judge(test).RetestRoute())
}
