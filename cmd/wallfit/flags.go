package main

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wallfit/wallfit/internal/project"
)

// arguments accepts the positional arguments that the command's Use line names: DIR, [DIR] or TABLE...
func arguments(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	for i, name := range names {
		if i >= len(args) && !strings.HasPrefix(name, "[") {
			return usageErrorf("%s is missing: wallfit %s", strings.TrimSuffix(name, "..."), cmd.Use)
		}
	}
	if len(args) > len(names) && !strings.Contains(cmd.Use, "...") {
		return usageErrorf("%q is one argument too many: wallfit %s", args[len(names)], cmd.Use)
	}
	return nil
}

// frequencyFlag is a frequency typed with its unit. It is 0 until it is set.
type frequencyFlag struct{ hz float64 }

var frequencyPattern = regexp.MustCompile(`^([0-9.]+(?:e\+?[0-9]+)?)\s*([kmg]?)(hz)?$`)

func (f *frequencyFlag) Set(text string) error {
	malformed := errors.New("write a frequency with its unit, such as 880MHz or 2.44GHz")
	parts := frequencyPattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return malformed
	}
	number, err := strconv.ParseFloat(parts[1], 64)
	unitHz := map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[parts[2]]
	// A bare number is taken only where just one unit gives a frequency that is used indoors.
	if bare := parts[2]+parts[3] == ""; bare && number >= 100 && number <= 1e4 {
		unitHz = 1e6
	} else if bare && number < 1e7 {
		return malformed
	}
	if hz := math.Round(number * unitHz); err == nil && hz >= 1 && hz <= 1e12 {
		f.hz = hz
		return nil
	}
	return malformed
}

func (f *frequencyFlag) mhz() float64 { return f.hz / 1e6 }
func (f *frequencyFlag) Type() string { return "frequency" }

func (f *frequencyFlag) String() string {
	if f.hz == 0 {
		return ""
	}
	return strconv.FormatFloat(f.mhz(), 'f', -1, 64) + "MHz"
}

// numberFlag is a finite number that may be left out, in which case value is nil.
type numberFlag struct{ value *float64 }

func (f *numberFlag) Set(text string) error {
	number, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "\u2212", "-"), 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return errors.New("write a plain number, such as -12.5")
	}
	f.value = &number
	return nil
}

// or returns the number, or usual if the flag was left out.
func (f *numberFlag) or(usual float64) float64 {
	if f.value == nil {
		return usual
	}
	return *f.value
}

func (f *numberFlag) Type() string { return "number" }

func (f *numberFlag) String() string {
	if f.value == nil {
		return ""
	}
	return strconv.FormatFloat(*f.value, 'f', -1, 64)
}

// checkOutputs keeps every flag that names a file to write from overwriting an input or a part of a project.
func checkOutputs(cmd *cobra.Command, args []string) error {
	inputs := slices.Clone(args)
	var outputs []string
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Name == "output" || flag.Name == "record" {
			outputs = append(outputs, flag.Value.String())
		} else {
			inputs = append(inputs, flag.Value.String())
		}
	})
	for _, output := range outputs {
		if err := project.CheckOutput(output, inputs...); err != nil && cmd.Name() == "suggest" {
			return usageErrorf("%w", err) // scripts may count on its status
		} else if err != nil {
			return err
		}
	}
	return nil
}
