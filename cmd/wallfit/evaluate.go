package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

type evaluateResult struct {
	*project.StoredPlan
	TotalPowerMW float64             `json:"total_power_mw"`
	Beside       *project.StoredPlan `json:"plan,omitempty"`
	Points       []servedPoint       `json:"points,omitempty"`
	pictures     []string
}

type servedPoint struct {
	Name string `json:"point"`
	planner.Service
	Bands []pointInBand `json:"bands,omitempty"` // where the site has several; the first too
}

type pointInBand struct {
	name          string
	FrequencyMHz  float64 `json:"frequency_mhz"`
	Antenna       string  `json:"antenna"`
	LevelDBm      float64 `json:"level_dbm"`
	ServedPercent float64 `json:"served_percent"`
}

func newEvaluateCommand() *cobra.Command {
	var tables tableFlags
	var pointsFile string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "evaluate DIR ANTENNAS.csv",
		Short: "Score your own design beside the plan",
		Long: `Scores a design with the model that plan uses. The table needs x, y and eirp_dbm, and
may have id, floor, z, type, azimuth_deg and tilt_deg. It writes the design's coverage and
best-server maps, and keeps the result for the workbook. A design that misses the target
is a result like any other: the exit status is 0.`,
		Example: `  wallfit evaluate office mine.csv
  wallfit evaluate office mine.csv --points corners.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := openProject(cmd, args[0])
			if err != nil {
				return err
			}
			result, err := evaluate(cmd, p, args[1], pointsFile, tables.options)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd, result)
			}
			printEvaluation(cmd, result)
			printf(cmd, "\nWrote %s\n", strings.Join(append([]string{p.Path(project.DesignFile)}, result.pictures...), ", "))
			if result.Beside == nil {
				nextStep(cmd, "wallfit plan %s", shellWord(p.Dir))
			} else {
				nextStep(cmd, "wallfit report %s", shellWord(p.Dir))
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&pointsFile, "points", "", "a `table` of x and y: show each point's antenna, distance, walls, level and chance of service")
	tables.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func evaluate(cmd *cobra.Command, p *project.Project, antennasFile, pointsFile string, options table.Options) (*evaluateResult, error) {
	antennas, notes, err := p.ReadAntennas(antennasFile, options)
	if err != nil {
		return nil, err
	}
	var names []string
	var places []site.Place
	if pointsFile != "" {
		options.Columns, options.Sheet = nil, "" // these are about the antennas' table
		var points *placetable.Table
		if names, points, err = p.ReadServedPoints(pointsFile, options); err != nil {
			return nil, err
		}
		places, notes = points.Places, append(notes, points.Notes...)
	}
	warn(cmd, notes...)
	planning, err := p.Planning()
	if err != nil {
		return nil, err
	}
	design, err := planning.Evaluate(cmd.Context(), antennas)
	if err != nil {
		return nil, err
	}
	warn(cmd, design.Warnings...)
	result := &evaluateResult{StoredPlan: design, TotalPowerMW: design.TotalPowerMW()}
	if result.Beside, err = planning.CurrentPlan(cmd.Context()); err != nil {
		warn(cmd, "the plan is left out: "+err.Error())
	} else if result.Beside != nil && len(result.Beside.Stale) > 0 {
		warn(cmd, result.Beside.StaleWarning(project.PlanFile)+"; its antennas are scored here as things are now")
	}
	if result.Points, err = servePoints(cmd.Context(), planning, design, names, places); err != nil {
		return nil, err
	}
	if result.pictures, err = planning.SaveDesignMaps(cmd.Context(), design); err != nil {
		return nil, err
	}
	return result, planning.SaveDesign(design)
}

func servePoints(ctx context.Context, planning *project.Planning, design *project.StoredPlan, names []string, places []site.Place) (points []servedPoint, err error) {
	for b, band := range design.Bands {
		services, err := planning.InBand(b).Serve(ctx, design.Antennas, places)
		if err != nil {
			return nil, err
		}
		for i, s := range services {
			if b == 0 {
				points = append(points, servedPoint{Name: names[i], Service: s})
			}
			if len(design.Bands) > 1 {
				points[i].Bands = append(points[i].Bands, pointInBand{band.Name, band.FrequencyMHz, s.Antenna, s.LevelDBm, s.ServedPercent})
			}
		}
	}
	return points, nil
}

func printEvaluation(cmd *cobra.Command, result *evaluateResult) {
	if result.Beside == nil {
		printTabbed(cmd, planSummary(result.StoredPlan))
	} else {
		printTabbed(cmd, append([]string{"\tYour design\tThe plan"}, planSummary(result.StoredPlan, result.Beside)...))
	}
	printUnproven(cmd, result.StoredPlan)
	for _, shortfall := range result.Shortfalls {
		printf(cmd, "\nIn your design, %s.\n", shortfall)
	}
	if len(result.Points) == 0 {
		return
	}
	rows := []string{"\nPoint\tFloor\tx (m)\ty (m)\tAntenna\tDistance (m)\tLevel (dBm)\tServed\tCrossed"}
	for _, p := range result.Points {
		rows = append(rows, fmt.Sprintf("%s\t%s\t%.2f\t%.2f\t%s\t%.1f\t%.2f\t%.1f%%\t%s", p.Name, p.Floor, p.X, p.Y, p.Antenna, p.DistanceM, p.LevelDBm, p.ServedPercent, crossedOnTheWay(p.Service)))
		for _, band := range p.Bands[min(1, len(p.Bands)):] {
			rows = append(rows, fmt.Sprintf("  %s\t\t\t\t%s\t\t%.2f\t%.1f%%\t", band.name, band.Antenna, band.LevelDBm, band.ServedPercent))
		}
	}
	printTabbed(cmd, rows)
}

func crossedOnTheWay(service planner.Service) string {
	var materials, parts []string
	counts := map[string]int{}
	for _, material := range service.Walls {
		if counts[material]++; counts[material] == 1 {
			materials = append(materials, material)
		}
	}
	for _, material := range materials {
		parts = append(parts, fmt.Sprintf("%d %s", counts[material], material))
	}
	if service.Floors > 0 {
		parts = append(parts, words.Count(service.Floors, "floor"))
	}
	if len(parts) == 0 {
		return "nothing"
	}
	return strings.Join(parts, ", ")
}
