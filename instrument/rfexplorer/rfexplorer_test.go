package rfexplorer

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// realConfig came from a WSUB1G+ in max hold (noted in github.com/Waayway/opencoord).
const realConfig = "#C2-F:0431000,0090090,-010,-120,0112,0,000,0000050,0960000,0959950,00110,0000,004"

func TestConfigurationLines(t *testing.T) {
	want := config{
		startHz: 431e6, stepHz: 90090, topDBm: -10, bottomDBm: -120, points: 112,
		band: wire.Band{LowHz: 50e3, HighHz: 960e6}, maxSpanHz: 959.95e6, bandwidthHz: 110e3, calculator: 4,
	}
	if got, ok := parseConfig(realConfig); !ok || got != want {
		t.Errorf("got %+v", got)
	}
	got, ok := parseConfig("#C2-f:0015000,24189189,0005,-120,04096,1,000,0015000,2700000,0600000")
	if !ok || got.stepHz != 24189189 || got.points != 4096 || !got.expansion || got.calculator != unreported {
		t.Errorf("got %+v", got)
	}
}

func sweepsIn(data string, chunk int) (sweeps []string) {
	var s stream
	var unread []byte
	for ; data != ""; data = data[min(chunk, len(data)):] {
		unread = append(unread, data[:min(chunk, len(data))]...)
		for {
			m, used := nextMessage(unread, s.config.points)
			if m.kind == incomplete {
				break
			}
			seen := s.sweeps
			if s.takeIn(m); s.sweeps > seen {
				sweeps = append(sweeps, string(s.sweep))
			}
			unread = unread[used:]
		}
	}
	return sweeps
}

func TestOnlyWholeSweepsGetThrough(t *testing.T) {
	good := strings.Repeat("\r\n$S\x70#C2-F:\xc8\xc8\xc8", 8) // every delimiter, and a frame's end and start
	frame, config := "$S\x70"+good+"\r\n", realConfig+"\r\n"
	for name, middle := range map[string]string{
		"clean":                  "",
		"aborted":                frame[:50] + string(abortMarker),
		"aborted to full length": frame[:110] + string(abortMarker) + "\r\n",
		"restarted to length":    frame[:93] + "(C) Ariel Rocholl 2022\r\n" + config,
		"screen dump":            "$D" + strings.Repeat(frame, 9)[:1024] + "\r\n",
		"calibration":            "$Cc\x09\r\n$S" + string(abortMarker) + "\r\n$Cd\x00\r\n",
		"memory dump":            "$Cb\x00\x07" + strings.Repeat(frame, 2)[:5+128] + "\r\n",
		"internal calibration":   "$q\x05" + string(abortMarker) + "\r\n$Q\x01\x01" + strings.Repeat(frame, 3)[:257] + "\r\n",
		"stray calibration":      "$Q\xff\xff$Cx" + config,
		"joined midway":          "\x00" + frame[20:] + frame + config,
		"stray long header":      "$z\xff\xff" + config,
	} {
		for _, chunk := range []int{1, 7, 1000} {
			got := sweepsIn(frame+config+frame+middle+"$s\x07"+good+"\r\n$z\x00\x70"+good+"\r\n", chunk)
			if len(got) != 3 || strings.Join(got, "") != strings.Repeat(good, 3) {
				t.Errorf("%s, in pieces of %d: got %d sweeps: %q", name, chunk, len(got), got)
			}
		}
	}
}

// stubborn is a unit that knows only C0 and C2-F, divides its span by 112, and loses any command
// sent within half a second of the last. Its carrier is -60 dBm at 880 MHz.
func stubborn(link net.Conn, tail string) {
	var mu sync.Mutex
	startKHz, stopKHz := 431000, 441000
	stepHz := func() int { return (stopKHz - startKHz) * 1000 / 112 }
	go func() {
		for err := error(nil); err == nil; time.Sleep(5 * time.Millisecond) {
			mu.Lock()
			frame := []byte("$S\x70")
			for i := range 112 {
				offset := float64(startKHz*1000+i*stepHz()-880e6) / float64(stepHz())
				frame = append(frame, byte(min(2*(60+30+7+12*offset*offset), 250))) // through a 30 dB attenuator, and before a 7 dB offset
			}
			_, err = link.Write(append(frame, lineEnd...))
			mu.Unlock()
		}
	}()
	var last time.Time
	for in := bufio.NewReader(link); ; {
		header, err := in.Peek(2)
		if err != nil {
			return
		}
		command := make([]byte, header[1])
		_, _ = io.ReadFull(in, command)
		if time.Since(last) < 500*time.Millisecond {
			continue
		}
		last = time.Now()
		mu.Lock()
		if n, _ := fmt.Sscanf(string(command[2:]), "C2-F:%d,%d", &startKHz, &stopKHz); n == 2 || string(command[2:]) == "C0" {
			fmt.Fprintf(link, "#CAL:10\r\n#C2-M:010,255,03.39\r\n#C2-F:%07d,%07d,-010,-120,0112,0,000,0000050,0960000,0959950,%s\r\n#a1\r\n", startKHz, stepHz(), tail)
		}
		mu.Unlock()
	}
}

func tuneStubborn(t *testing.T, tail string) (instrument.Analyser, instrument.Setup, error) {
	t.Parallel()
	near, far := net.Pipe()
	go stubborn(far, tail)
	a, err := Open(t.Context(), near)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = a.Close() })
	setup, err := a.Tune(t.Context(), instrument.Settings{FrequencyHz: 880e6})
	return a, setup, err
}

func TestSettingsThatWillNotChangeAreAllowedFor(t *testing.T) {
	a, setup, tuneErr := tuneStubborn(t, "00100,0007,000")
	level, err := a.Level(t.Context())
	if err := errors.Join(tuneErr, err); err != nil || math.Abs(level+60) > 0.5 || len(setup.Warnings) != 2 {
		t.Errorf("got %g dBm, %+v, %v", level, setup, err)
	}
}

func TestMaxHoldThatWillNotEndIsAnError(t *testing.T) {
	if _, _, err := tuneStubborn(t, "00100,0000,004"); err == nil || !strings.Contains(err.Error(), "max hold") {
		t.Errorf("got %v", err)
	}
}

func FuzzStream(f *testing.F) {
	f.Add("$S\x70"+strings.Repeat("\xc8", 112)+"\r\n#a1\r\n#CAL:10\r\n#C2-M:010,255,03.39\r\n", uint8(3))
	f.Add("$z\x00\x70\xff\xfe\xff\xfe\x00(C) Ariel Rocholl \r\n$q\x01a\r\n$Cc\x01a\r\n$Q\x01\x00a\r\n", uint8(0))
	f.Fuzz(func(t *testing.T, data string, chunk uint8) {
		for _, sweep := range sweepsIn(realConfig+"\r\n"+data, int(chunk)+1) {
			if !strings.Contains(data, sweep+"\r\n") || bytes.Contains([]byte(sweep), abortMarker) {
				t.Errorf("%q is not a whole sweep", sweep)
			}
		}
	})
}
