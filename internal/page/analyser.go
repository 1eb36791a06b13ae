package page

import (
	"errors"
	"math"
	"net/http"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

type offeredPort struct {
	Port  string `json:"port"`
	About string `json:"about"`
}

func (s *Server) offeredPorts() ([]offeredPort, error) {
	offered, given := []offeredPort{}, s.config.Analyser.Port
	if given != "" {
		offered = append(offered, offeredPort{given, "given with --port"})
	}
	if s.config.Ports == nil {
		return offered, nil
	}
	listed, err := s.config.Ports()
	if err != nil && given == "" {
		return nil, err
	}
	for _, port := range listed {
		if port.Name != given {
			offered = append(offered, offeredPort{port.Name, port.Description})
		}
	}
	return offered, nil
}

func (s *Server) getPorts(*http.Request) (any, error) {
	offered, err := s.offeredPorts()
	return map[string]any{"ports": offered}, err
}

// connection is what an analyser is wanted for.
type connection struct {
	Port           string   `json:"port"`
	Practice       bool     `json:"practice"`
	Tx             []string `json:"tx"`
	Band           int      `json:"band"` // of the transmitters that have no frequency of their own
	AntennaGainDBi float64  `json:"antenna_gain_dbi"`
	CableLossDB    float64  `json:"cable_loss_db"`

	Acceptance *struct {
		Test        string            `json:"test"`
		BandwidthHz float64           `json:"bandwidth_hz"`
		Peak        bool              `json:"peak"`
		Antennas    []planner.Antenna `json:"antennas"` // that practice simulates
	} `json:"acceptance"`
}

func (s *Server) checkConnection(wanted connection) error {
	if math.Abs(wanted.AntennaGainDBi) > 40 || wanted.CableLossDB < 0 || wanted.CableLossDB > 100 {
		return errors.New("give an antenna gain from -40 to 40 dBi, and a cable loss from 0 to 100 dB")
	}
	if test := wanted.Acceptance; test != nil && (test.BandwidthHz < 0 || test.BandwidthHz > 200e6) {
		return errors.New("give a signal's bandwidth of up to 200 MHz, or none for a plain carrier")
	}
	if wanted.Practice {
		return nil
	}
	offered, err := s.offeredPorts()
	if err == nil && !slices.ContainsFunc(offered, func(port offeredPort) bool { return port.Port == wanted.Port }) {
		return refuse(http.StatusForbidden, "%q is not a listed serial port; plug the analyser in, or name its port with `wallfit serve --port`", wanted.Port)
	}
	return err
}

func (s *Server) walkConfig(wanted connection, snap *snapshot) (walk.Config, error) {
	config := walk.Config{
		Dir: s.config.Dir, Site: snap.Site, Tx: wanted.Tx, Analyser: s.config.Analyser,
		AntennaGainDBi: wanted.AntennaGainDBi, CableLossDB: wanted.CableLossDB, Samples: s.config.Samples, Over: s.config.Over,
	}
	config.Analyser.Port = wanted.Port
	band, err := bandAt(snap.Site, wanted.Band)
	if wanted.Band > 0 {
		config.Band = band.Label()
	}
	test := wanted.Acceptance
	if test == nil || err != nil {
		return config, err
	}
	config.Acceptance = &walk.Acceptance{Name: test.Test, Peak: test.Peak}
	for _, band := range snap.Site.AllBands() {
		config.Acceptance.Signals = append(config.Acceptance.Signals, walk.Signal{FrequencyMHz: band.FrequencyMHz, BandwidthHz: test.BandwidthHz})
	}
	if !wanted.Practice {
		return config, nil
	}
	if len(test.Antennas) == 0 {
		return config, errors.New("practice simulates the antennas of a plan, so make one first")
	}
	for _, a := range test.Antennas {
		config.Acceptance.Installed = append(config.Acceptance.Installed, pathloss.SourceOf(snap.Site, site.Transmitter{Place: a.Place, Aim: a.Aim, EIRPDBm: &a.EIRPDBm}))
	}
	return config, snap.CheckAntennas(test.Antennas, maxAntennas)
}

// putAnalyser connects and checks an analyser, or starts practice.
func (s *Server) putAnalyser(r *http.Request) (any, error) {
	var wanted connection
	if err := readJSON(r, &wanted); err != nil {
		return nil, err
	}
	if err := s.checkConnection(wanted); err != nil {
		return nil, err
	}
	s.connecting.Lock()
	defer s.connecting.Unlock()
	if s.station.Load() != nil {
		return nil, refuse(http.StatusConflict, "an analyser is connected already; disconnect it first")
	}
	snap, err := s.real.snapshot()
	if err != nil {
		return nil, err
	}
	config, err := s.walkConfig(wanted, snap)
	if err != nil {
		return nil, err
	}
	start := walk.Start
	if wanted.Practice {
		start = walk.StartPractice
	}
	session, err := start(s.life, config)
	if err != nil {
		return nil, err
	}
	w := s.real
	if wanted.Practice {
		w = newWorkspace(session.Dir, true)
	}
	if wanted.Acceptance == nil {
		w.walked.Store(&wanted.Tx)
	}
	s.station.Store(startStation(s.life, w, session, wanted.Port))
	return done, nil
}

func (s *Server) deleteAnalyser(*http.Request) (any, error) {
	s.connecting.Lock()
	defer s.connecting.Unlock()
	return done, s.closeStation()
}

// closeStation needs s.connecting held.
func (s *Server) closeStation() error {
	st := s.station.Swap(nil)
	if st == nil {
		return nil
	}
	if st.workspace.practice {
		st.workspace.planning.stop()
	}
	if err := st.close(); st.state().Lost == "" {
		return err
	}
	return nil // a unit whose cable is out cannot be left in order
}
