package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/project"
)

// printProjectFit prints each band that was walked, the losses of any that was not, and what is unproven.
func printProjectFit(cmd *cobra.Command, p *project.Project, fit *project.StoredFit) {
	fits := slices.DeleteFunc(append([]*calibrate.Result{&fit.Result}, fit.Further...), func(r *calibrate.Result) bool { return r.CarriedFromMHz != 0 })
	for i, walked := range fits {
		if i > 0 {
			printf(cmd, "\n")
		}
		if len(fit.Further) > 0 || len(fit.Bands) > 1 {
			printf(cmd, "At %g MHz: ", walked.PathLoss.FrequencyMHz)
		}
		printFit(cmd, walked)
	}
	for _, band := range fit.Bands {
		if !band.Walked {
			printValues(cmd, fmt.Sprintf("At %g MHz, not walked", band.FrequencyMHz), wallValues(band.Materials))
			printf(cmd, "Plans allow for an error of %.2f dB there, which is an estimate.\n", band.NewTransmitterRMSEDB)
		}
	}
	for i, reason := range p.Unproven(fit) {
		if i == 0 {
			printf(cmd, "\nThe model is unproven:\n")
		}
		printf(cmd, "  %s\n", reason)
	}
}

func wallValues(materials []calibrate.Material) []calibrate.Value {
	walls := make([]calibrate.Value, len(materials))
	for i, m := range materials {
		walls[i] = calibrate.Value{Name: m.Name + " (dB)", Start: m.StartDB, Value: m.LossDB, Low: m.LowDB, High: m.HighDB, Paths: m.Paths, Note: m.Note}
	}
	return walls
}

func printFit(cmd *cobra.Command, r *calibrate.Result) {
	kind := "readings"
	if r.Simulated {
		kind = "simulated readings"
	}
	printf(cmd, "Model %s, from %d %s (%d below the noise floor)\n\n", r.Model, r.Readings, kind, r.BelowFloor)
	newTransmitter := "whole transmitters held out; plans allow for this"
	if r.Evidence != nil && r.Evidence.Thin != "" {
		newTransmitter = "a cautious value, as this walk cannot measure it"
	} else if !r.NewTransmitterMeasured {
		newTransmitter = "an estimate, for want of 3 transmitter positions"
	}
	errors := []string{
		fmt.Sprintf("Held-out RMSE\t%5.2f dB\ton %s that the fit had not seen", r.HeldOutRMSEDB, r.HeldOutBy),
		fmt.Sprintf("Before the fit\t%5.2f dB\tthe starting model on the same readings", r.StartRMSEDB),
		fmt.Sprintf("New transmitter\t%5.2f dB\t%s", r.NewTransmitterRMSEDB, newTransmitter),
		fmt.Sprintf("Fitted readings\t%5.2f dB\tflattering, as the fit has seen them", r.RMSEDB),
	}
	if len(r.EIRPDBm) == 0 { // a table of paths has no transmitters
		errors = slices.Delete(errors, 2, 3)
	}
	printTabbed(cmd, errors)
	printValues(cmd, "Multi-wall fit", append(wallValues(r.Materials), r.Values...))
	if r.Evidence != nil && r.Evidence.ReferencePlaces > 0 {
		printf(cmd, "The level rests on %s. The intervals of the loss at 1 m and of the EIRPs leave out its error; plans allow for it.\n",
			words.Count(r.Evidence.ReferencePlaces, "reference reading"))
	}
	if len(r.OwnValues) > 0 {
		printValues(cmd, "Chosen: "+r.Model, r.OwnValues)
	}
	if len(r.Compared) > 1 {
		rows := []string{"Model\tHeld-out RMSE"}
		if r.NewTransmitterMeasured {
			rows[0] += "\tHeld-out transmitters"
		}
		for _, c := range r.Compared {
			errors := fmt.Sprintf("%5.2f dB", c.HeldOutRMSEDB)
			if r.NewTransmitterMeasured {
				errors += fmt.Sprintf("\t%5.2f dB", c.NewTransmitterRMSEDB)
			}
			rows = append(rows, fmt.Sprintf("%s\t%s%s", c.Model, errors, map[bool]string{true: "  chosen"}[c.Model == r.Model]))
		}
		printf(cmd, "\n")
		printTabbed(cmd, rows)
	}
}

func printValues(cmd *cobra.Command, title string, values []calibrate.Value) {
	rows := []string{title + "\t Start\tFitted\t  95% interval\tPaths"}
	for _, v := range values {
		digits := 1
		if strings.HasSuffix(v.Name, "exponent") && v.Unit == "" {
			digits = 2
		}
		start, interval := fmt.Sprintf("%6.*f", digits, v.Start), fmt.Sprintf("%5.*f to %5.*f", digits, v.Low, digits, v.High)
		if v.Unit == "dBm" || v.Unit == "m" {
			start = "" // nothing was believed of it beforehand
		}
		if v.Low == v.High {
			interval = ""
		}
		rows = append(rows, strings.TrimRight(fmt.Sprintf("%s\t%s\t%6.*f\t%s\t%5d  %s", v.Name, start, digits, v.Value, interval, v.Paths, v.Note), " "))
	}
	printf(cmd, "\n")
	printTabbed(cmd, rows)
}
