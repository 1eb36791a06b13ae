package page

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/connect"
	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
)

const (
	testPort = "/dev/emulated"

	siteYAML = `# Measured for the spring refit.
format: 1
name: Depot
frequency_mhz: 2400 # the band that is asked for
floors:
  - name: ground
    walls: walls.csv
transmitters:
  - {id: T1, x: 3, y: 7, eirp_dbm: 0} # on the tripod
target: {level_dbm: -70, coverage_percent: 95}
`
	wallsCSV = "x1,y1,x2,y2,material\n0,0,30,0,brick\n30,0,30,14,brick\n30,14,0,14,brick\n0,14,0,0,brick\n10,0,10,14,brick\n20,0,20,14,glass\n"
)

// fixture is a server on a loopback port, with an emulated analyser on its one serial port.
type fixture struct {
	testing.TB
	dir, url string
	server   *Server
	unit     *emulator.Emulator
	levelDBm atomic.Int64 // what the antenna picks up

	// While the link is cut no request arrives; while replies are lost, a PUT arrives and is not answered.
	linkCut, repliesLost atomic.Bool
}

func depot(tb testing.TB) string {
	dir := filepath.Join(tb.TempDir(), "dépôt 1")
	must(tb, os.Mkdir(dir, 0o777))
	must(tb, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(siteYAML), 0o666))
	must(tb, os.WriteFile(filepath.Join(dir, "walls.csv"), []byte(wallsCSV), 0o666))
	return dir
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func serve(tb testing.TB, dir string, adjust ...func(*Config)) *fixture {
	f := &fixture{TB: tb, dir: dir}
	f.levelDBm.Store(-50)
	var err error
	f.unit, err = emulator.New(emulator.Config{Model: "tinysa-ultra", Carriers: func() []emulator.Carrier {
		return []emulator.Carrier{{FrequencyHz: 2400e6, LevelDBm: float64(f.levelDBm.Load())}}
	}})
	must(tb, err)
	config := Config{
		Dir: dir, Samples: 6, TapLife: patience,
		Analyser: meter.Config{Driver: "tinysa", Dial: f.unit.Dial},
		Ports: func() ([]connect.Port, error) {
			return []connect.Port{{Name: testPort, Description: "tinySA"}}, nil
		},
	}
	for _, change := range adjust {
		change(&config)
	}
	server := New(config)
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if f.repliesLost.Load() && r.Method == http.MethodPut {
			server.ServeHTTP(httptest.NewRecorder(), r)
		} else if !f.linkCut.Load() {
			server.ServeHTTP(w, r)
			return
		}
		panic(http.ErrAbortHandler)
	}))
	f.url, f.server = listener.URL, server
	tb.Cleanup(func() {
		_ = server.Close() // the cable may be out
		listener.Close()
		_ = f.unit.Close()
	})
	return f
}

type object = map[string]any

// send makes a request, with headers given as name and value.
func (f *fixture) send(method, path string, body any, headers ...string) (status int, reply string) {
	f.Helper()
	data, raw := body.([]byte)
	if !raw && body != nil {
		data, _ = json.Marshal(body)
	}
	request, err := http.NewRequest(method, f.url+path, bytes.NewReader(data))
	must(f, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	must(f, err)
	defer response.Body.Close()
	data, err = io.ReadAll(response.Body)
	must(f, err)
	return response.StatusCode, string(data)
}

func ask[T any](f *fixture, method, path string, body any) (value T) {
	f.Helper()
	status, reply := f.send(method, path, body)
	if status != http.StatusOK {
		f.Fatalf("%s %s: %d %s", method, path, status, reply)
	}
	must(f, json.Unmarshal([]byte(reply), &value))
	return value
}

func (f *fixture) state() state { return ask[state](f, "GET", "/api/state", nil) }

func (f *fixture) await(what string, condition func() bool) {
	f.Helper()
	if !eventually(condition) {
		f.Fatalf("never came: %s", what)
	}
}

func (f *fixture) connect() {
	ask[object](f, "PUT", "/api/analyser", object{"port": testPort, "tx": []string{"T1"}})
}

func now() int64 { return time.Now().UnixMilli() }

func (f *fixture) take(id string, xM, yM float64) receipt {
	f.Helper()
	return ask[receipt](f, "PUT", "/api/points/"+id, object{"x": xM, "y": yM, "time_ms": now()})
}

// letSamplesIn stands in for the time that walking takes.
func (f *fixture) letSamplesIn(count int) {
	f.Helper()
	wanted := f.state().Analyser.Samples + count
	f.await(fmt.Sprint(count, " samples"), func() bool { return f.state().Analyser.Samples >= wanted })
}

// stored reads the folder as the commands do.
func stored(tb testing.TB, dir string) []surveys.Reading {
	tb.Helper()
	p, err := project.Open(dir)
	must(tb, err)
	readings, _, err := p.Readings()
	must(tb, err)
	return readings
}

func (f *fixture) file(name string) string {
	f.Helper()
	data, err := os.ReadFile(filepath.Join(f.dir, name))
	must(f, err)
	return string(data)
}
