package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/walk/meter"
)

type probeResult struct {
	Instrument    string   `json:"instrument"`
	FrequencyHz   int64    `json:"frequency_hz"`
	LevelDBm      float64  `json:"level_dbm"`
	NoiseFloorDBm *float64 `json:"noise_floor_dbm"`
	CarrierFound  bool     `json:"carrier_found"`
	Overloaded    bool     `json:"overloaded"`
	Settings      string   `json:"settings"`
	Warnings      []string `json:"warnings"`
}

func newProbeCommand() *cobra.Command {
	var analyser analyserFlags
	var frequency frequencyFlag
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "probe",
		Short: "Identify the analyser and read one level",
		Long: `Identifies the analyser on a port, sets it up as a walk would, and reads the level at
its socket and the noise floor beside it. Run it before you go on site.`,
		Example: `  wallfit probe --port /dev/ttyACM0 --frequency 880MHz
  wallfit probe --port tcp://192.168.1.20:5025 --frequency 2.44GHz --json`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := analyser.config()
			if err != nil {
				return err
			}
			if frequency.hz == 0 {
				return usageErrorf("--frequency is missing; give the test transmitter's, such as 880MHz")
			}
			result, err := probe(cmd, config, frequency.hz)
			if err != nil {
				return err
			}
			warn(cmd, result.Warnings...)
			if asJSON {
				return printJSON(cmd, result)
			}
			printf(cmd, "Instrument  %s\nSettings    %s\nLevel       %.1f dBm\n", result.Instrument, result.Settings, result.LevelDBm)
			nextStep(cmd, "wallfit walk DIR --port %s --tx ID", shellWord(config.Port))
			return nil
		},
	}
	analyser.register(cmd)
	cmd.Flags().Var(&frequency, "frequency", "the carrier's frequency, such as 880MHz")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func probe(cmd *cobra.Command, config meter.Config, frequencyHz float64) (probeResult, error) {
	found, err := meter.Probe(cmd.Context(), config, frequencyHz)
	if err != nil {
		return probeResult{}, err
	}
	hundredths := func(value float64) float64 { return math.Round(value*100) / 100 }
	result := probeResult{
		Instrument: found.Instrument, FrequencyHz: int64(frequencyHz), LevelDBm: hundredths(found.LevelDBm),
		CarrierFound: found.CarrierFound, Overloaded: found.Overloaded,
		Settings: found.Settings, Warnings: found.Warnings,
	}
	if !math.IsNaN(found.FloorDBm) {
		result.NoiseFloorDBm = new(hundredths(found.FloorDBm))
	}
	return result, nil
}
