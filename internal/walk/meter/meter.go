// Package meter turns an analyser's levels into readings that can be trusted:
// it checks the set-up before a walk, averages as power, knows the noise floor,
// and sets the unit up again after a fault.
//
// Levels are those at the analyser's socket. Antenna gain and cable loss are
// for the caller to apply.
package meter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/connect"
	"github.com/wallfit/wallfit/internal/radio/rbw"
)

// ErrLinkLost marks an error that Reconnect may cure: a pulled cable, or a unit
// that has gone silent or keeps losing its settings. Test with errors.Is.
var ErrLinkLost = instrument.ErrLinkLost

// Config says where the analyser is.
type Config struct {
	// Port is a serial port, tcp://host:port or replay://FILE. With Dial, it only names the link.
	Port string
	// Dial, if set, gives the link instead, such as an emulator's in memory.
	Dial func() (io.ReadWriteCloser, error)
	// Driver and Baud are found by trial if they are left zero.
	Driver string
	Baud   int
	// BandwidthHz is the resolution bandwidth; zero means rbw.DefaultHz.
	BandwidthHz float64
	// SignalsHz gives, by its frequency, the bandwidth of each signal that is not a plain carrier. Its levels and
	// its noise floor are scaled up to that bandwidth.
	SignalsHz map[float64]float64
	// Peak makes a reading the highest of its samples and not their mean, for a signal that comes in bursts.
	Peak bool
	// RecordPath, if set, is a file in which to save the bytes exchanged.
	RecordPath string
	// Busy, if set, is told every few seconds why connecting is taking long.
	Busy func(why string)
}

// Meter is a connected analyser. It is safe for concurrent use: measurements take turns.
type Meter struct {
	config    Config
	options   connect.Options
	recording *tape

	// measuring is held while the analyser is in use, and guards the fields below it.
	measuring sync.Mutex
	analyser  instrument.Analyser // nil while the link is lost
	tunedHz   float64             // 0 if the analyser needs tuning
	closed    bool
	// sweepTime is how long the first level of the latest check took.
	sweepTime time.Duration

	// mu guards what can be asked without waiting for a measurement.
	mu        sync.Mutex
	name      string
	setups    map[float64]instrument.Setup
	floorsDBm map[float64]float64
	checkedHz []float64
}

// Connect opens the port and identifies the analyser.
func Connect(ctx context.Context, config Config) (*Meter, error) {
	config.BandwidthHz = cmp.Or(config.BandwidthHz, rbw.DefaultHz)
	options, recording, err := config.open()
	if err != nil {
		return nil, err
	}
	analyser, err := connect.Analyser(ctx, options)
	if err != nil {
		_ = recording.Close()
		if cancelled(ctx) {
			return nil, ctx.Err()
		}
		return nil, config.blame(err)
	}
	return &Meter{
		config: config, options: options, recording: recording, analyser: analyser, name: analyser.Name(),
		setups: map[float64]instrument.Setup{}, floorsDBm: map[float64]float64{},
	}, nil
}

// Reconnect makes one attempt to open the port again and set the unit up from
// the start. The noise floors are kept. Call it every second or so until it succeeds.
func (m *Meter) Reconnect(ctx context.Context) error {
	m.measuring.Lock()
	defer m.measuring.Unlock()
	if m.closed {
		return errors.New("the analyser has been closed")
	}
	_ = m.disconnect() // the old link is expected to be broken
	analyser, err := connect.Analyser(ctx, m.options)
	if err != nil {
		return m.lose(ctx, err)
	}
	m.analyser = analyser
	if analyser.Name() != m.name {
		return m.lose(ctx, fmt.Errorf("this is a %s, but the noise floor was measured on a %s; plug that one in, or start again", analyser.Name(), m.name))
	}
	for _, frequencyHz := range m.checked() {
		if err := m.persist(ctx, frequencyHz, func(context.Context, *effort) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

// Instrument gives the analyser's model and firmware.
func (m *Meter) Instrument() string { return m.name }

// Settings describes in one line how a frequency that has been measured is read.
func (m *Meter) Settings(frequencyHz float64) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	parts := []string{megahertz(frequencyHz)}
	if setup, ok := m.setups[frequencyHz]; ok {
		parts = append(parts, fmt.Sprintf("RBW %.4g kHz", setup.BandwidthHz/1e3), setup.Summary)
	}
	if signalHz := m.config.SignalsHz[frequencyHz]; signalHz > 0 {
		parts = append(parts, fmt.Sprintf("signal %.6g kHz wide (%+.1f dB)", signalHz/1e3, missedDB(signalHz, m.setups[frequencyHz].BandwidthHz)))
	}
	if floorDBm, ok := m.floorsDBm[frequencyHz]; ok {
		parts = append(parts, fmt.Sprintf("noise floor %.1f dBm", floorDBm))
	}
	return strings.Join(parts, ", ")
}

// Describe gives the instrument and its settings in one line.
func (m *Meter) Describe(frequencyHz float64) string {
	return m.Instrument() + ": " + m.Settings(frequencyHz)
}

// Warnings gives what the driver wants checked at a frequency that has been measured.
func (m *Meter) Warnings(frequencyHz float64) []string {
	return m.setup(frequencyHz).Warnings
}

// Close leaves the unit usable and closes the port. It can be called twice.
func (m *Meter) Close() error {
	m.measuring.Lock()
	defer m.measuring.Unlock()
	if m.closed {
		return nil
	}
	m.closed = true
	return m.config.blame(errors.Join(m.disconnect(), m.recording.Close()))
}

func (m *Meter) disconnect() error {
	analyser := m.analyser
	m.analyser, m.tunedHz = nil, 0
	if analyser == nil {
		return nil
	}
	return analyser.Close()
}

func (m *Meter) setup(frequencyHz float64) instrument.Setup {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.setups[frequencyHz]
}

func (m *Meter) checked() []float64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.checkedHz
}

func megahertz(frequencyHz float64) string { return fmt.Sprintf("%.10g MHz", frequencyHz/1e6) }
