package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/radio/pattern"
	"github.com/wallfit/wallfit/internal/render/planpictures"
	"github.com/wallfit/wallfit/internal/table"
)

func newPatternCommand() *cobra.Command {
	var output string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "pattern FILE",
		Short: "Read an antenna's pattern file, and say what it is",
		Long: `Reads an MSI/Planet, NSMA or Radio Mobile file. An MSI gain with no unit is in dBd.
To plan with it, copy it into the project and name it under antenna_types: in site.yaml.
An antenna's azimuth_deg runs clockwise from the top of the plan. Indoors, reflections
lower a pattern's peak and fill in its back.`,
		Example: `  wallfit pattern panel.msi -o panel.png`,
		Args:    arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			if output != "" && !strings.EqualFold(filepath.Ext(output), ".png") {
				return usageErrorf("-o %s: the picture is a PNG, so end its name in .png", output)
			}
			p, err := pattern.Read(args[0])
			if err != nil {
				return err
			}
			warn(cmd, p.Warnings...)
			if output != "" {
				if err := drawPattern(p, output); err != nil {
					return err
				}
			}
			if asJSON {
				return printJSON(cmd, patternJSON(p))
			}
			printPattern(cmd, p)
			if output != "" {
				printf(cmd, "\nWrote %s\n", output)
			}
			nextStep(cmd, "copy it into the project, and add to site.yaml: antenna_types: {panel: {pattern: %q}}", filepath.Base(args[0]))
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "draw both cuts in this `FILE.png`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func drawPattern(p *pattern.Pattern, path string) error {
	picture, err := planpictures.Pattern(p, fmt.Sprintf("Gain %s; %s", gainInWords(p), beamInWords(p)))
	if err != nil {
		return err
	}
	return atomicfile.Write(path, picture)
}

func gainInWords(p *pattern.Pattern) string {
	if p.GainDBi == nil {
		return "not given"
	}
	return fmt.Sprintf("%.2f dBi", *p.GainDBi)
}

func beamInWords(p *pattern.Pattern) string {
	if !p.Directional() {
		return "omnidirectional"
	}
	return fmt.Sprintf("%d° wide, toward %d°, with %.0f dB front to back", p.Horizontal.BeamwidthDeg(), p.Horizontal.PeakDeg(), p.FrontToBackDB())
}

func printPattern(cmd *cobra.Command, p *pattern.Pattern) {
	rows := []string{"Name\t" + table.OneLine(p.Name), "Format\t" + p.Format}
	if p.FrequencyMHz > 0 {
		rows = append(rows, fmt.Sprintf("Frequency\t%g MHz", p.FrequencyMHz))
	}
	aheadDB, behindDB := p.IndoorsAheadAndBehindDB()
	printTabbed(cmd, append(rows,
		"Gain\t"+gainInWords(p),
		"Horizontal\t"+beamInWords(p),
		fmt.Sprintf("Vertical\t%d° wide, with %d° of downtilt", p.Vertical.BeamwidthDeg(), p.DowntiltDeg()),
		fmt.Sprintf("Indoors\ttaken as %.1f dB under the peak ahead, and %.1f dB under it behind", -aheadDB, -behindDB),
	))
}

func patternJSON(p *pattern.Pattern) map[string]any {
	return map[string]any{
		"name": p.Name, "format": p.Format, "frequency_mhz": p.FrequencyMHz, "gain_dbi": p.GainDBi,
		"horizontal_db": p.Horizontal, "vertical_db": p.Vertical, "directional": p.Directional(),
		"beamwidth_deg": p.Horizontal.BeamwidthDeg(), "vertical_beamwidth_deg": p.Vertical.BeamwidthDeg(),
		"peak_deg": p.Horizontal.PeakDeg(), "downtilt_deg": p.DowntiltDeg(), "warnings": p.Warnings,
	}
}
