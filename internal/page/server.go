// Package page serves the field page: one prepares a floor on it, walks, watches the fit and plans.
//
// The project's files are the only store. The page polls one small state, and fetches each part of the project
// again when its revision changes, so any number of tabs, reloads and outside edits see the same thing.
package page

import (
	"cmp"
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wallfit/wallfit/instrument/connect"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// Config says what is served, and to whom.
type Config struct {
	Dir string

	// Token, unless it is empty, must come with every request.
	Token string
	// HostNames are the names that a browser may reach the page by, beyond localhost and addresses.
	HostNames []string

	// Analyser is how to talk to a unit. Its Port, if set, is offered beside those that Ports lists.
	Analyser meter.Config
	Ports    func() ([]connect.Port, error)

	// A reading at a point averages Samples sweeps (0: the usual number), spread across at least Over.
	Samples int
	Over    time.Duration
	// TapLife is how old a tap may be and still start a reading: later, the user may have walked on. 0 is 4 s.
	TapLife time.Duration
}

// Server is the page of one project folder.
type Server struct {
	config Config
	routes *http.ServeMux

	// Readings, fits and plans run under life and not under a request, so that a reload stops none of them.
	life    context.Context
	end     context.CancelFunc
	workers sync.WaitGroup

	real *workspace

	// following is set by the first request that is not a GET. Until then, model.json is left as it is.
	following atomic.Bool

	designing   sync.Mutex // held from reading the named designs to saving one
	designEdits atomic.Int64

	connecting sync.Mutex              // held while station is replaced
	station    atomic.Pointer[station] // nil with no analyser
}

// New starts following a folder, which need not hold a project yet or even exist. Close the result.
func New(config Config) *Server {
	config.TapLife = cmp.Or(config.TapLife, 4*time.Second)
	s := &Server{config: config, routes: http.NewServeMux(), real: newWorkspace(config.Dir, false)}
	s.life, s.end = context.WithCancel(context.Background())
	for _, r := range routes {
		s.routes.HandleFunc(r.pattern, s.handler(r))
	}
	s.workers.Go(s.followReadings)
	return s
}

// Close finishes the reading under way, stops the fit and the planner, and leaves the analyser usable.
func (s *Server) Close() error {
	s.connecting.Lock()
	defer s.connecting.Unlock()
	err := s.closeStation()
	s.end()
	s.real.planning.stop()
	s.workers.Wait()
	return err
}

// workspace returns the folder that the page shows now: the project, or its practice copy.
func (s *Server) workspace() *workspace {
	if st := s.station.Load(); st != nil {
		return st.workspace
	}
	return s.real
}
