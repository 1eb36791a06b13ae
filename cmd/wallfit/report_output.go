package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report"
)

func addOutputFlags(cmd *cobra.Command, options *report.Options, outputHelp string) {
	cmd.Flags().StringVarP(&options.Output, "output", "o", "", outputHelp)
	cmd.Flags().BoolVar(&options.HTML, "html", false, "also write one self-contained web page, for readers without Excel")
}

// checkOutputName gives a bare name its extension, and refuses one that Excel would not open.
func checkOutputName(options *report.Options) error {
	if options.Output == "" {
		return nil
	}
	if info, err := os.Stat(options.Output); err == nil && info.IsDir() && filepath.Ext(options.Output) != ".xlsx" {
		options.Output = filepath.Join(options.Output, "report.xlsx")
	} else if filepath.Ext(options.Output) == "" {
		options.Output += ".xlsx"
	}
	if _, _, err := options.Paths(); err != nil {
		return usageErrorf("-o %v", err)
	}
	return nil
}

func printReport(cmd *cobra.Command, written *report.Written) {
	if written.Simulated {
		printf(cmd, "The readings are simulated.\n")
	}
	if len(written.Errors) > 0 {
		printf(cmd, "%-36s %7s %7s %7s %7s %8s\n", "Error, measured - simulated (dB)", "points", "mean", "RMSE", "sigma", "largest")
	}
	for _, e := range written.Errors {
		printf(cmd, "%-36s %7d %7s %7s %7s %8s\n", e.Label, e.Points, hundredthsDB(e.MeanDB), hundredthsDB(e.RMSEDB), hundredthsDB(e.SigmaDB), hundredthsDB(e.LargestDB))
	}
	if written.BelowFloor > 0 {
		printf(cmd, "Below the noise floor, and kept out: %d. The model agrees at %d of them.\n", written.BelowFloor, written.BelowFloorAgreeing)
	}
	printf(cmd, "Against the usual limits, which you can edit in the workbook: %s\n", strings.ToUpper(string(written.Verdict)))
	printVerdictReasons(cmd, slices.Concat(written.Failures, proof.Texts(written.Unproven)))
	for _, missing := range written.Missing {
		printf(cmd, "%s\n", missing)
	}
	for _, file := range written.Files {
		printf(cmd, "Wrote %s\n", file)
	}
}

// printVerdictReasons gives the first few reasons for a verdict.
func printVerdictReasons(cmd *cobra.Command, reasons []string) {
	const mostLines = 3
	if len(reasons) > mostLines {
		rest := fmt.Sprintf("and %d more, in the workbook and with --json", len(reasons)-mostLines+1)
		reasons = append(reasons[:mostLines-1], rest)
	}
	for _, reason := range reasons {
		printf(cmd, "  %s\n", reason)
	}
}

func hundredthsDB(value float64) string {
	if math.IsNaN(value) {
		return "-"
	}
	return strconv.FormatFloat(math.Round(value*100)/100+0, 'f', 2, 64)
}

// reportJSON gives the errors of the present model. A figure that the readings are too few for is null.
func reportJSON(written *report.Written) map[string]any {
	e := written.Present
	object := map[string]any{
		"points": e.Points, "below_floor": written.BelowFloor, "below_floor_agreeing": written.BelowFloorAgreeing,
		"verdict": written.Verdict, "failures": written.Failures, "unproven": proof.Texts(written.Unproven),
		"simulated": written.Simulated, "files": written.Files, "warnings": written.Warnings,
	}
	if written.PlanVerdict != "" {
		object["plan_verdict"] = written.PlanVerdict
	}
	for key, value := range map[string]float64{
		"mean_error_db": e.MeanDB, "mean_absolute_error_db": e.MeanAbsoluteDB, "rmse_db": e.RMSEDB, "sigma_db": e.SigmaDB,
		"percentile_95_db": e.Percentile95DB, "largest_error_db": e.LargestDB,
		"within_3_db_percent": e.WithinPercent[0], "within_6_db_percent": e.WithinPercent[1], "within_10_db_percent": e.WithinPercent[2],
	} {
		if object[key] = value; math.IsNaN(value) {
			object[key] = nil
		}
	}
	return object
}
