// Package emulator stands in for an analyser. It speaks each unit's own
// protocol, bad habits included, and starts with the settings that a careless
// last user would have left. Its levels are simulated, and its firmware
// version ends in "-emulated".
//
// It shares no protocol code with the drivers.
package emulator

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"time"
)

// Carrier is an unmodulated signal.
type Carrier struct {
	FrequencyHz, LevelDBm float64
}

// Config describes the unit and what its antenna picks up.
type Config struct {
	// Model is one of Models.
	Model string
	// Carriers is called once for each sweep, from the emulator's goroutine.
	// Nil means that there is only noise.
	Carriers func() []Carrier
	// NoiseFloorDBm is the mean noise power in 100 kHz; zero means -105 dBm.
	NoiseFloorDBm float64
	// SweepTime is how long a sweep takes. With zero, a unit that is polled answers at once.
	SweepTime time.Duration
	// Seed fixes the noise.
	Seed uint64
}

// firmware is the protocol of one family.
type firmware interface {
	// boot puts the unit in its power-on state.
	boot()
	// serve talks on the line until it closes.
	serve(*line)
}

var models = map[string]func(*Emulator) firmware{
	"tinysa":           newTinySA(tinySABuild{tinySABoard: basicBoard, version: "tinySA_v1.4-175-emulated", modern: true}),
	"tinysa-old":       newTinySA(tinySABuild{tinySABoard: earlyBasicBoard, version: "tinySA_v1.2-31-emulated"}),
	"tinysa-ultra":     newTinySA(tinySABuild{tinySABoard: zs405Board, version: "tinySA4_v1.4-143-emulated\r\nHW Version:V0.4.5.1.1 ", modern: true}),
	"tinysa-ultra-old": newTinySA(tinySABuild{tinySABoard: zs405Board, version: "tinySA4_v1.3-390-emulated"}),
	"tinysa-zs406":     newTinySA(tinySABuild{tinySABoard: zs406Board, version: "tinySA4_v1.4-200-emulated\r\nHW Version:V0.4.6 ", modern: true}),
	"tinysa-zs407":     newTinySA(tinySABuild{tinySABoard: zs407Board, version: "tinySA4_v1.4-200-emulated\r\nHW Version:V0.5.4 max2871", modern: true}),
	"rfexplorer":       newRFExplorer(rfExplorerPlus),
	"rfexplorer-combo": newRFExplorer(rfExplorerCombo),
	"rfexplorer-old":   newRFExplorer(rfExplorerEarly),
	"rigol":            newSCPI(rigol),
	"siglent":          newSCPI(siglent),
	"rohde-schwarz":    newSCPI(rohdeSchwarz),
	"keysight":         newSCPI(keysight),
	"gw-instek":        newSCPI(gwInstek),
	"gw-instek-818":    newSCPI(gwInstek818),
	"anritsu":          newSCPI(anritsu),
	"scpi":             newSCPI(otherSCPI),
}

// Models lists the units that can be emulated.
func Models() []string { return slices.Sorted(maps.Keys(models)) }

// Emulator is one unit. It serves one link at a time: a new one replaces the last.
type Emulator struct {
	config Config

	// serving is held by the goroutine that uses the firmware and the noise.
	serving  sync.Mutex
	firmware firmware
	noise    *rand.Rand

	mu         sync.Mutex
	link       io.Closer
	listener   net.Listener
	ptyPath    string
	unplugged  bool
	poweredOff bool
	closed     bool
	faults     map[Fault]bool
	output     *Carrier
}

// New switches a unit on. Reach it with Dial, ServePTY or ServeTCP.
func New(config Config) (*Emulator, error) {
	build, ok := models[config.Model]
	if !ok {
		return nil, fmt.Errorf("there is no emulator of %q; choose from %s", config.Model, strings.Join(Models(), ", "))
	}
	config.NoiseFloorDBm = cmp.Or(config.NoiseFloorDBm, -105)
	e := &Emulator{config: config, noise: rand.New(rand.NewPCG(config.Seed, 0)), faults: map[Fault]bool{}, poweredOff: true}
	e.firmware = build(e)
	return e, nil
}

var errUnplugged = errors.New("the emulator is unplugged")

// Dial gives a link in memory, which works on every system.
func (e *Emulator) Dial() (io.ReadWriteCloser, error) {
	near, far := net.Pipe()
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.attach(far) {
		return nil, errUnplugged
	}
	return near, nil
}

// ServeTCP listens on host:port, where port 0 picks a free one, and gives the
// port's name as tcp://host:port.
func (e *Emulator) ServeTCP(address string) (string, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return "", err
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.listener = listener
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			e.mu.Lock()
			e.attach(conn)
			e.mu.Unlock()
		}
	}()
	return "tcp://" + listener.Addr().String(), nil
}

// attach serves link, or closes it if the cable is out. The caller holds e.mu.
func (e *Emulator) attach(link io.ReadWriteCloser) bool {
	if e.unplugged || e.closed {
		_ = link.Close()
		return false
	}
	e.detach()
	e.link = link
	l := newLine(e, link)
	go func() {
		e.serving.Lock()
		defer e.serving.Unlock()
		defer l.hangUp()
		if e.powerOn() {
			e.firmware.boot()
		}
		e.firmware.serve(l)
	}()
	return true
}

func (e *Emulator) detach() {
	if e.link != nil {
		_ = e.link.Close()
		e.link = nil
	}
}

func (e *Emulator) powerOn() (wasOff bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	wasOff, e.poweredOff = e.poweredOff, false
	return wasOff
}

// Unplug pulls the cable. The unit loses its settings.
func (e *Emulator) Unplug() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.unplugged, e.poweredOff, e.output = true, true, nil
	e.removePTY()
	e.detach()
}

// Plug puts the cable back, so that the same port name works again.
func (e *Emulator) Plug() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.unplugged || e.closed {
		return nil
	}
	e.unplugged = false
	if e.ptyPath == "" {
		return nil
	}
	return e.createPTY()
}

// Output gives what the unit's generator is sending, if it is on.
func (e *Emulator) Output() (carrier Carrier, on bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.output == nil {
		return Carrier{}, false
	}
	return *e.output, true
}

func (e *Emulator) setOutput(carrier Carrier, on bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.output = nil
	if on {
		e.output = &carrier
	}
}

// Close switches the unit off for good.
func (e *Emulator) Close() error {
	e.Unplug()
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil
	}
	e.closed = true
	if e.listener != nil {
		return errors.Join(e.listener.Close(), e.removePTYFolder())
	}
	return e.removePTYFolder()
}
