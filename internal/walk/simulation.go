package walk

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys/site"
)

// Simulation is a hidden truth for the emulator to play.
type Simulation struct {
	World     *simulate.World
	Seed      uint64
	SweepTime time.Duration // 0: as fast as the driver asks
}

// simulation is an emulated analyser whose level follows the walker.
type simulation struct {
	unit           *emulator.Emulator
	world          *simulate.World
	site           *site.Site
	transmitters   []site.Transmitter
	acceptance     *Acceptance
	receiverGainDB float64

	mutex     sync.Mutex
	fading    *rand.Rand
	levelsDBm []float64 // the local mean of each transmitter
}

// StartSimulated is Start with the real driver on an emulated tinySA Ultra, in place of config.Analyser's port.
// Its readings are marked as simulated.
func StartSimulated(ctx context.Context, config Config, hidden Simulation) (*Session, error) {
	transmitters, err := config.transmitters()
	if err != nil {
		return nil, err
	}
	sim := &simulation{
		world: hidden.World, site: config.Site, transmitters: transmitters, acceptance: config.Acceptance,
		receiverGainDB: config.AntennaGainDBi - config.CableLossDB,
		fading:         rand.New(rand.NewPCG(hidden.Seed, 6)),
	}
	beside := transmitters[0].Place
	if config.Acceptance != nil {
		if len(config.Acceptance.Installed) == 0 {
			return nil, errors.New("there are no antennas to simulate; run `wallfit plan` first")
		}
		beside, config.Acceptance = config.Acceptance.Installed[0].Place, config.Acceptance.asCarriers()
	}
	beside.X += 3
	sim.standAt(beside)
	sim.unit, err = emulator.New(emulator.Config{Model: "tinysa-ultra", Carriers: sim.carriers, SweepTime: hidden.SweepTime, Seed: hidden.Seed})
	if err != nil {
		return nil, err
	}
	config.Analyser = meter.Config{Driver: "tinysa", BandwidthHz: config.Analyser.BandwidthHz, RecordPath: config.Analyser.RecordPath}
	if config.Analyser.Port, err = sim.unit.ServePTY(); err != nil {
		config.Analyser.Port, config.Analyser.Dial = "the emulator", sim.unit.Dial // a system without pseudo-terminals
	}
	session, err := start(ctx, config, sim)
	if err != nil {
		return nil, errors.Join(err, sim.unit.Close())
	}
	return session, nil
}

func (s *simulation) standAt(place site.Place) {
	levelsDBm := make([]float64, len(s.transmitters))
	for i, tx := range s.transmitters {
		levelsDBm[i] = s.levelDBm(tx, place) + s.receiverGainDB
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.levelsDBm = levelsDBm
}

// levelDBm is that of a transmitter, or of all the installed antennas together on its frequency.
func (s *simulation) levelDBm(tx site.Transmitter, place site.Place) float64 {
	if s.acceptance == nil {
		return s.world.LevelDBm(tx, place)
	}
	offsetDB, totalMW := 0.0, 0.0
	if band, holds := s.site.BandOf(tx.FrequencyMHz); holds {
		offsetDB = s.site.AllBands()[band].EIRPOffsetDB
	}
	for _, source := range s.acceptance.Installed {
		source.FrequencyMHz = tx.FrequencyMHz
		totalMW += power.Milliwatts(s.world.SourceLevelDBm(source, place) + offsetDB)
	}
	return power.DBm(totalMW)
}

func (s *simulation) carriers() []emulator.Carrier {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	carriers := make([]emulator.Carrier, len(s.transmitters))
	for i, tx := range s.transmitters {
		carriers[i] = emulator.Carrier{FrequencyHz: s.site.FrequencyOfMHz(tx) * 1e6, LevelDBm: s.levelsDBm[i]}
		if s.acceptance == nil || !s.acceptance.Peak { // for a peak the antenna is held still
			carriers[i].LevelDBm += simulate.FadingDB(s.fading)
		}
	}
	return carriers
}
