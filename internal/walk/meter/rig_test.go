package meter_test

import (
	"errors"
	"flag"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// TestMain lets every test run at once, unless -parallel says otherwise. They
// mostly wait, so the usual limit of one for each processor would only slow them.
func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "64")
	m.Run()
}

const carrierHz, carrierDBm = 880e6, -60

// rig is an emulator on a real pseudo-terminal, or a loopback socket for the units that have one.
type rig struct {
	*emulator.Emulator
	tb     testing.TB
	config meter.Config

	mu       sync.Mutex
	carriers []emulator.Carrier
}

func newRig(tb testing.TB, config emulator.Config, faults ...emulator.Fault) *rig {
	tb.Helper()
	r := unservedRig(tb, config)
	for _, fault := range faults {
		r.Inject(fault)
	}
	r.serve(config.Model)
	return r
}

// unservedRig starts with one carrier, 4 kHz off.
func unservedRig(tb testing.TB, config emulator.Config) *rig {
	tb.Helper()
	r := &rig{tb: tb, carriers: []emulator.Carrier{{FrequencyHz: carrierHz + 4e3, LevelDBm: carrierDBm}}}
	if config.Carriers == nil {
		config.Carriers = func() []emulator.Carrier {
			r.mu.Lock()
			defer r.mu.Unlock()
			return r.carriers
		}
	}
	var err error
	if r.Emulator, err = emulator.New(config); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = r.Close() })
	return r
}

func (r *rig) serve(model string) {
	r.tb.Helper()
	var err error
	onSerial := strings.HasPrefix(model, "tinysa") || strings.HasPrefix(model, "rfexplorer") || model == "gw-instek"
	if onSerial {
		r.config.Port, err = r.ServePTY()
	}
	if !onSerial || errors.Is(err, errors.ErrUnsupported) {
		r.config.Port, err = r.ServeTCP("127.0.0.1:0")
	}
	if err != nil {
		r.tb.Fatal(err)
	}
}

func (r *rig) show(carriers ...emulator.Carrier) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.carriers = carriers
}

func (r *rig) connect() *meter.Meter {
	r.tb.Helper()
	m, err := meter.Connect(r.tb.Context(), r.config)
	if err != nil {
		r.tb.Fatal(err)
	}
	r.tb.Cleanup(func() { _ = m.Close() })
	return m
}

func (r *rig) expectReading(m *meter.Meter, frequencyHz, wantDBm float64) {
	r.tb.Helper()
	reading, err := m.Read(r.tb.Context(), frequencyHz, meter.Sampling{Samples: 4})
	if err != nil || math.Abs(reading.LevelDBm-wantDBm) > 0.5 || reading.BelowFloor {
		r.tb.Errorf("read %+v, %v; want %g dBm", reading, err, wantDBm)
	}
}

// together runs a subtest for each name at once.
func together(t *testing.T, names []string, test func(t *testing.T, name string)) {
	var group sync.WaitGroup
	for _, name := range names {
		group.Go(func() { t.Run(name, func(t *testing.T) { test(t, name) }) })
	}
	group.Wait()
}
