package connect

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/instrument/internal/port"
)

const slowestBaud = 2400

// uart turns bytes to nonsense unless it is set to the unit's speed, and at the slowest
// takes time to carry them. A pseudo-terminal does neither.
type uart struct {
	io.ReadWriteCloser
	unitBaud int
	matched  atomic.Bool
}

func (u *uart) SetLine(line port.Line) error {
	u.matched.Store(line.Baud == u.unitBaud)
	return nil
}

func (u *uart) Write(p []byte) (int, error) {
	if !u.matched.Load() {
		p = bytes.Repeat([]byte{0xf8}, len(p))
	}
	return u.ReadWriteCloser.Write(p)
}

func (u *uart) Read(p []byte) (int, error) {
	n, err := u.ReadWriteCloser.Read(p)
	if !u.matched.Load() {
		copy(p, bytes.Repeat([]byte{0x80}, n))
	}
	if u.unitBaud == slowestBaud {
		const bitsPerByte = 10
		time.Sleep(time.Duration(n*bitsPerByte) * time.Second / slowestBaud)
	}
	return n, err
}

func newUnit(t *testing.T, model string) *emulator.Emulator {
	unit, err := emulator.New(emulator.Config{Model: model})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unit.Close() })
	return unit
}

func TestSpeedAndFamilyAreFoundOrExplained(t *testing.T) {
	t.Parallel()
	var group sync.WaitGroup
	for _, c := range []struct {
		model    string
		unitBaud int
		options  Options
		want     string
	}{
		{"rfexplorer", 500000, Options{}, "RF Explorer WSUB1G+ 03.39-emulated"},
		{"rfexplorer", 2400, Options{}, "RF Explorer WSUB1G+ 03.39-emulated"},
		{"rfexplorer", 2400, Options{Driver: "rfexplorer"}, "RF Explorer WSUB1G+ 03.39-emulated"},
		{"gw-instek", 9600, Options{}, "GWINSTEK GSP-9300"},
		{"gw-instek", 57600, Options{Driver: "scpi"}, "GWINSTEK GSP-9300"},
		{"gw-instek", 4800, Options{Baud: 4800}, "GWINSTEK GSP-9300"},
		{"gw-instek", 4800, Options{}, "with --baud"},
		{"gw-instek", 9600, Options{Baud: 19200}, "set to 19200 baud"},
		{"rfexplorer", 9600, Options{}, "baud rate may be wrong"},
		{"tinysa", 115200, Options{Driver: "scpi"}, "needs --driver tinysa"},
	} {
		unit := newUnit(t, c.model)
		unit.Inject(emulator.RunningStream)
		c.options.Dial = func() (io.ReadWriteCloser, error) {
			link, err := unit.Dial()
			line := &uart{ReadWriteCloser: link, unitBaud: c.unitBaud}
			line.matched.Store(c.unitBaud == c.options.Baud)
			return line, err
		}
		group.Go(func() {
			var got string
			if analyser, err := Analyser(t.Context(), c.options); err != nil {
				got = err.Error()
			} else {
				got, _ = analyser.Name(), analyser.Close()
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("%s at %d baud: got %q, want %q", c.model, c.unitBaud, got, c.want)
			}
		})
	}
	group.Wait()
}

func TestPortsThatCannotBeOpened(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "notes.txt")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	cases := map[string]string{file + "-missing": "no such port", "tcp://127.0.0.1": "tcp://host:port"}
	if runtime.GOOS == "linux" {
		held, err := newUnit(t, "tinysa").ServePTY()
		if err != nil {
			t.Fatal(err)
		}
		first, err := Analyser(t.Context(), Options{Port: held})
		if err != nil {
			t.Fatal(err)
		}
		defer first.Close()
		cases[held], cases[file] = "another program is using it", "not a serial port"
	}
	for name, want := range cases {
		if _, err := Analyser(t.Context(), Options{Port: name}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestLikelyAnalysersAreListedFirst(t *testing.T) {
	ports := describePorts([]port.Device{
		{Name: "COM1"}, {Name: "COM2", USBID: "10C4:EA60"}, {Name: "COM3", USBID: "0483:5740", Product: "tinySA4\x1b"},
	})
	if ports[0] != (Port{"COM3", "tinySA Ultra (USB 0483:5740 tinySA4)", "tinysa"}) || ports[1].Driver != "rfexplorer" || ports[2].Name != "COM1" {
		t.Errorf("got %+v", ports)
	}
}
