package tinysa

import (
	"bytes"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/internal/wire"
	"github.com/wallfit/wallfit/internal/dev/testenv"
)

// replyFrom plays a real unit's capture a byte at a time, in answer to the command that it echoes.
func replyFrom(t *testing.T, name string) string {
	capture, err := os.ReadFile(testenv.Data(t, "captures", name))
	if err != nil {
		t.Fatal(err)
	}
	near, far := net.Pipe()
	defer near.Close()
	command, _, _ := strings.Cut(string(capture), "\r")
	go func() {
		_, _ = io.CopyN(io.Discard, far, int64(len(command)+1))
		for i := range capture {
			_, _ = far.Write(capture[i : i+1])
		}
	}()
	reply, err := shell{wire.New(near)}.exchange(t.Context(), command, 5*time.Second, true)
	if err != nil {
		t.Fatal(err)
	}
	return reply
}

func TestRealCaptures(t *testing.T) {
	if m, err := parseVersion(replyFrom(t, "tinysa-ultra-version.bin")); err != nil || m.name != "tinySA Ultra ZS405 v1.4-143-g864bb27" {
		t.Errorf("version: %+v, %v", m, err)
	}
	frequenciesHz, levels, _ := parseRows(replyFrom(t, "tinysa-ultra-scan.bin"))
	if !slices.Equal(frequenciesHz, []float64{0, 5e5, 1e6, 15e5, 2e6}) || !slices.Equal(levels, []float64{8.3125, -4.90625, -81.9375, -81.53125, -84.0625}) {
		t.Errorf("scan: %v, %v", frequenciesHz, levels)
	}
	frame := []byte(replyFrom(t, "tinysa-ultra-scanraw.bin"))
	if levels, _, err := decodeFrame(frame, 5, 174); !slices.Equal(levels, []float64{-87.34375, -90.25, -88.625, -89.46875, -80.875}) {
		t.Errorf("scanraw: %v, %v", levels, err)
	}
	for length := range frame {
		if levels, _, err := decodeFrame(frame[:length], 5, 174); levels != nil || err != nil {
			t.Errorf("the first %d bytes gave %v, %v", length, levels, err)
		}
	}
}

func TestRowsOfEveryFirmware(t *testing.T) {
	for reply, want := range map[string][]float64{
		"880000000 -:.000000e+01 0.000000000 \r\n":                        {-100},
		"880000000 -61.5 \r\n880000000 0 \r\n":                            {-61.5, 0},
		"880000000 -6.150000e+01 0.000000000 \r\n880000000 -6.1":          nil,
		"880000000 -6.150000e+01 0.000000000 \r\nCommand timeout\r\n":     nil,
		"880000000 1.070000e+02 0.000000000 \r\n880000000 nan 0.00000 \n": nil,
	} {
		if _, got, _ := parseRows(reply); !slices.Equal(got, want) {
			t.Errorf("%q gave %v, want %v", reply, got, want)
		}
	}
}

func TestNanoVNAIsRefused(t *testing.T) {
	if _, err := parseVersion("1.2.40"); err == nil || !strings.Contains(err.Error(), "NanoVNA") {
		t.Errorf("got %v", err)
	}
}

func FuzzReplies(f *testing.F) {
	for _, seed := range []string{"ch> {x\xd5\nxx\n}", "{x\xd5\n}ch> ", "1 -:.0e+01 0\r\n", "usage: zero {level}\r\n174dBm", "100kHz", "tinySA4_v1\r\nV0.5.4"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		levels, used, _ := decodeFrame(data, 2, 174)
		if levels != nil && (len(levels) != 2 || !bytes.HasSuffix(data[:used], []byte("}"))) {
			t.Errorf("a frame of %d bytes gave %v", used, levels)
		}
		_, rows, _ := parseRows(string(data))
		if slices.ContainsFunc(append(levels, rows...), func(level float64) bool { return !wire.Plausible(level) }) {
			t.Errorf("implausible levels: %v, %v", levels, rows)
		}
		parseBandwidth(string(data))
		parseZero(string(data))
		wire.HoldsScan(data)
		if m, err := parseVersion(string(data)); err == nil && strings.ContainsAny(m.name, "\x1b\r\n") {
			t.Errorf("the name %q is not safe to print", m.name)
		}
	})
}
