package main

import "github.com/spf13/cobra"

// stepsAfter says what follows each command that writes files.
var stepsAfter = map[string]string{
	"demo":     "open DIR/report.xlsx, or see it on the plan with `wallfit serve DIR`",
	"init":     "check the preview, then walk the floor with `wallfit serve DIR` or `wallfit walk DIR`",
	"serve":    "open the link that it prints in a browser",
	"walk":     "wallfit fit DIR, or after --acceptance, wallfit accept DIR NAME",
	"import":   "wallfit fit DIR",
	"suggest":  "wallfit walk DIR --route FILE",
	"fit":      "wallfit plan DIR",
	"plan":     "wallfit report DIR",
	"evaluate": "wallfit report DIR",
	"grid":     "wallfit walk DIR --acceptance NAME",
	"accept":   "print and sign DIR/acceptance-NAME.xlsx",
	"feed":     "wallfit report DIR",
	"report":   "open DIR/report.xlsx",
	"compare":  "open the workbook named with -o",
	"run":      "open DIR/report.xlsx",
}

// endHelpWithNextStep must follow the adding of the commands.
func endHelpWithNextStep(root *cobra.Command) {
	for _, command := range root.Commands() {
		if step, writes := stepsAfter[command.Name()]; writes {
			command.SetUsageTemplate(root.UsageTemplate() + "\nNext: " + step + "\n")
		}
	}
}
