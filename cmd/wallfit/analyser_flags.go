package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/instrument/connect"
	"github.com/wallfit/wallfit/internal/radio/rbw"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// analyserFlags say where a unit is, for every command that talks to one.
type analyserFlags struct {
	port, driver, record string
	baud                 int
	rbw                  bandwidthFlag
	// cmd is where a long wait is explained.
	cmd *cobra.Command
}

func (f *analyserFlags) register(cmd *cobra.Command) {
	f.registerLink(cmd)
	cmd.Flags().Var(&f.rbw, "rbw", "resolution bandwidth, 10kHz to 300kHz (default 100kHz)")
}

// registerLink leaves out what only a receiver has.
func (f *analyserFlags) registerLink(cmd *cobra.Command) {
	f.cmd = cmd
	flags := cmd.Flags()
	flags.StringVar(&f.port, "port", "", "the unit's serial `PORT`, tcp://host:port, or replay://FILE")
	flags.StringVar(&f.driver, "driver", "", strings.Join(connect.Drivers(), ", ")+" (default: found by trial)")
	flags.IntVar(&f.baud, "baud", 0, "the serial port's speed (default: found by trial)")
	flags.StringVar(&f.record, "record", "", "save the bytes exchanged in `FILE`, for a bug report")
}

// config checks the flags. It needs --port.
func (f *analyserFlags) config() (meter.Config, error) {
	driver := strings.ToLower(f.driver)
	switch {
	case f.port == "":
		return meter.Config{}, usageErrorf("--port is missing; `wallfit ports` lists the ports")
	case driver != "" && !slices.Contains(connect.Drivers(), driver):
		return meter.Config{}, usageErrorf("there is no driver %q; choose from %s, or leave --driver out", f.driver, strings.Join(connect.Drivers(), ", "))
	case f.baud < 0:
		return meter.Config{}, usageErrorf("--baud must be a speed such as 115200")
	}
	var once sync.Once
	busy := func(why string) { once.Do(func() { warn(f.cmd, why) }) }
	return meter.Config{Port: f.port, Driver: driver, Baud: f.baud, BandwidthHz: f.rbw.hz, RecordPath: f.record, Busy: busy}, nil
}

// bandwidthFlag is a resolution bandwidth. A bare number can only mean one of kHz and Hz.
type bandwidthFlag struct{ hz float64 }

func (f *bandwidthFlag) Set(text string) error {
	var typed frequencyFlag
	if number, err := strconv.ParseFloat(text, 64); err == nil && number < 1000 {
		text += "kHz"
	} else if err == nil {
		text += "Hz"
	}
	if typed.Set(text) != nil || typed.hz < rbw.MinHz || typed.hz > rbw.MaxHz {
		return errors.New("write a bandwidth from 10kHz to 300kHz")
	}
	f.hz = typed.hz
	return nil
}

func (f *bandwidthFlag) Type() string { return "bandwidth" }

func (f *bandwidthFlag) String() string {
	if f.hz == 0 {
		return ""
	}
	return strconv.FormatFloat(f.hz/1e3, 'f', -1, 64) + "kHz"
}
