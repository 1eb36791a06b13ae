package main

import (
	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/version"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "wallfit",
		Short: "Walk a floor, refit its wall losses, plan the antennas",
		Long: `wallfit reads levels from a spectrum analyser as you walk a floor, refits the wall
losses to them, plans antennas with the refined model, and writes measured against
simulated to Excel. To see the whole job with no hardware, run: wallfit demo`,
		Example: `  wallfit init office --plan office.dxf --frequency 880MHz
  wallfit serve office
  wallfit run office`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().Bool(allWarningsFlag, false, "print every warning in full, and not only the worst cases")
	cobra.EnableCommandSorting = false
	addGroup(root, "Start", newDemoCommand(), newInitCommand(), newServeCommand())

	addGroup(root, "Measure", newPortsCommand(), newProbeCommand(), newWalkCommand(), newTransmitCommand(), newEmulateCommand(), newImportCommand())

	addGroup(root, "Fit", newFitCommand(), newPredictCommand(), newSuggestCommand(), newMaterialsCommand())

	addGroup(root, "Plan", newPlanCommand(), newEvaluateCommand(), newFeedCommand(), newPatternCommand())

	addGroup(root, "Accept", newGridCommand(), newAcceptCommand())

	addGroup(root, "Report", newReportCommand(), newCompareCommand(), newRunCommand())
	endHelpWithNextStep(root)
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}
