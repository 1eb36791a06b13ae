package main

import (
	"fmt"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/walk/meter"
)

// usualOutputDBm is sent without --level, by every unit that can.
const usualOutputDBm = -20

func newTransmitCommand() *cobra.Command {
	var unit analyserFlags
	var frequency frequencyFlag
	var level, antennaGain, cableLoss numberFlag
	var transmission meter.Transmission
	cmd := &cobra.Command{
		Use:   "transmit",
		Short: "Make a second unit the test transmitter",
		Long: `Makes a tinySA, or an analyser's tracking generator, send a plain carrier until Ctrl-C,
and prints the EIRP to enter in site.yaml. Transmitting may need a licence.`,
		Example: "  wallfit transmit --port /dev/ttyACM1 --frequency 868MHz --level -20 --antenna-gain 2.15 --for 2h",
		Args:    arguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := unit.config()
			switch {
			case err != nil:
				return err
			case frequency.hz == 0:
				return usageErrorf("--frequency is missing; give one that you may transmit on, such as 868MHz")
			case cableLoss.or(0) < 0:
				return usageErrorf("--cable-loss is a loss, so give it as a positive number of dB")
			case transmission.For < 0:
				return usageErrorf("--for must be a time such as 90m")
			}
			// Neither a closed pipe nor Ctrl-\ may end the program with the output on.
			signal.Ignore(syscall.SIGPIPE)
			ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGQUIT)
			defer stop()
			warn(cmd, "transmitting may need a licence; check that you may use "+frequency.String()+" here")
			transmission.FrequencyHz, transmission.LevelDBm = frequency.hz, level.or(usualOutputDBm)
			transmission.OrNearest = level.value == nil
			transmission.Started = func(name, socket string, levelDBm float64) {
				if levelDBm != transmission.LevelDBm {
					warn(cmd, fmt.Sprintf("this unit cannot send the usual %d dBm at %s, so it sends %g dBm", usualOutputDBm, &frequency, levelDBm))
				}
				eirpDBm := levelDBm + antennaGain.or(0) - cableLoss.or(0)
				printf(cmd, "%s is transmitting %g dBm at %s from its %s socket.\n", name, levelDBm, &frequency, socket)
				printf(cmd, "EIRP %.4g dBm, with %g dBi of antenna gain and %g dB of cable loss.\n", eirpDBm, antennaGain.or(0), cableLoss.or(0))
				nextStep(cmd, "give this transmitter `eirp_dbm: %.4g` in site.yaml, and walk. Ctrl-C switches the output off.", eirpDBm)
			}
			if err := meter.Transmit(ctx, config, transmission); err != nil {
				return err
			}
			printf(cmd, "The output is off.\n")
			return nil
		},
	}
	unit.registerLink(cmd)
	flags := cmd.Flags()
	flags.Var(&frequency, "frequency", "the carrier's frequency, such as 868MHz")
	flags.Var(&level, "level", "the level at the unit's socket in dBm (default -20, or the nearest that it can send)")
	flags.Var(&antennaGain, "antenna-gain", "the transmit antenna's gain in dBi (default 0)")
	flags.Var(&cableLoss, "cable-loss", "the loss between unit and antenna in dB (default 0)")
	flags.DurationVar(&transmission.For, "for", 0, "switch off after this long, such as 90m")
	return cmd
}
