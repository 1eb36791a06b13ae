package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/render/planpictures"
	"github.com/wallfit/wallfit/planner"
)

// picturesFlag is --pictures, whose list may be left out.
type picturesFlag struct {
	planpictures.Choice
	cmd *cobra.Command

	// pflag joins an optional value only with "=", so one after a space arrives among the arguments.
	bare      bool
	followsAt int
}

func (f *picturesFlag) register(cmd *cobra.Command) {
	f.cmd = cmd
	cmd.Flags().VarPF(f, "pictures", "", "draw into DIR/pictures all, or some of "+strings.Join(planpictures.Names(), ",")).NoOptDefVal = planpictures.All
	cmd.Args = func(cmd *cobra.Command, args []string) error { return arguments(cmd, f.others(args)) }
}

func (f *picturesFlag) Set(list string) error {
	if list != planpictures.All {
		return f.Add(list)
	}
	f.bare, f.followsAt = true, f.cmd.Flags().NArg()
	return nil
}

func (f *picturesFlag) Type() string   { return "list" }
func (f *picturesFlag) String() string { return "" }

// others returns the arguments without the list.
func (f *picturesFlag) others(args []string) []string {
	if f.bare && len(args) > 1 && f.followsAt < len(args) {
		return slices.Delete(slices.Clone(args), f.followsAt, f.followsAt+1)
	}
	return args
}

// parse completes the choice, and returns the project folder.
func (f *picturesFlag) parse(args []string) (dir string, err error) {
	others := f.others(args)
	if len(others) < len(args) {
		err = f.Add(args[f.followsAt])
	} else if f.bare {
		err = f.Add(planpictures.All)
	}
	if err != nil {
		return "", usageErrorf("--pictures: %w", err)
	}
	return others[0], nil
}

// draw returns the files that it wrote, even if it then failed. An interrupted search gets no pictures.
func (f *picturesFlag) draw(p *project.Project, plan *project.StoredPlan, options planner.Options) ([]string, error) {
	if !f.Any() || plan.Stopped == "interrupted" {
		return nil, nil
	}
	show, done := newProgress(f.cmd)
	saved, err := planpictures.Save(f.cmd.Context(), p, plan, options, f.Choice, func(text string) { show("pictures: " + text) })
	done()
	warn(f.cmd, saved.Warnings...)
	switch {
	case errors.Is(err, context.Canceled):
		err = errors.New("stopped before all the pictures were drawn; the plan is complete and written")
	case err != nil:
		err = fmt.Errorf("the plan is written, but not all its pictures: %w", err)
	}
	return saved.Files, err
}
