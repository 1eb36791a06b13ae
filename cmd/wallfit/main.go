// Command wallfit walks a floor with a spectrum analyser, refits the wall losses, plans antennas and reports.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

const (
	exitFailed     = 1
	exitUsage      = 2
	exitOutOfReach = 3
)

// exitError is a failure with an exit status of its own.
type exitError struct {
	error
	status int
}

func (e exitError) Unwrap() error { return e.error }

// usageErrorf reports flags or arguments that make no sense.
func usageErrorf(format string, args ...any) error {
	return exitError{fmt.Errorf(format, args...), exitUsage}
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	status := execute(ctx, newRootCommand())
	stop()
	os.Exit(status)
}

// execute runs the command line, prints any error and returns the exit status.
func execute(ctx context.Context, root *cobra.Command) int {
	// Whatever fails before a command's own work begins is cobra refusing the command line.
	began := false
	for _, command := range root.Commands() {
		work := command.RunE
		command.RunE = func(cmd *cobra.Command, args []string) error {
			began = true
			if err := checkOutputs(cmd, args); err != nil {
				return err
			}
			return work(cmd, args)
		}
	}
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	status := exitFailed
	if exit, ok := errors.AsType[exitError](err); ok {
		status = exit.status
	} else if !began {
		status = exitUsage
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("stopped before the work was done; nothing is half written")
	}
	root.PrintErrln("wallfit:", err)
	if status == exitUsage {
		root.PrintErrf("Run `%s --help` for an example.\n", command.CommandPath())
	}
	return status
}
