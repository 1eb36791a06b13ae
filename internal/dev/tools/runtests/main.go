// Command runtests is `go test` that also says what was skipped and why, which plain `go test` hides.
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

func main() {
	command := exec.Command("go", append([]string{"test", "-json"}, os.Args[1:]...)...)
	command.Stderr = os.Stderr
	events, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		log.Fatal(err)
	}
	summarise(events)
	if command.Wait() != nil {
		os.Exit(1)
	}
}

var skipReason = regexp.MustCompile(`(?m)^\s+\w+\.go:\d+: (needs .*|a long simulation.*)$`)

func summarise(events io.Reader) {
	output, counts, reasons := map[string]string{}, map[string]int{}, map[string]int{}
	for decoder := json.NewDecoder(events); ; {
		var event struct{ Action, Package, Test, Output string }
		if decoder.Decode(&event) != nil {
			break
		}
		test := event.Package + " " + event.Test
		switch {
		case event.Test == "":
			if event.Output != "PASS\n" && !strings.HasPrefix(event.Output, "?") {
				fmt.Print(event.Output)
			}
		case event.Action == "output":
			output[test] += event.Output
		case event.Action == "pass", event.Action == "fail", event.Action == "skip":
			counts[event.Action]++
			switch event.Action {
			case "fail":
				fmt.Print(output[test])
			case "skip":
				reasons[reasonOf(test, output[test])]++
			}
			delete(output, test)
		}
	}
	// What is left belongs to tests that a crash or a timeout cut short.
	for _, test := range slices.Sorted(maps.Keys(output)) {
		fmt.Print(output[test])
	}
	for _, reason := range slices.Sorted(maps.Keys(reasons)) {
		fmt.Printf("skipped %d: %s\n", reasons[reason], reason)
	}
	fmt.Printf("%d passed, %d failed, %d skipped\n", counts["pass"], counts["fail"], counts["skip"])
}

func reasonOf(test, output string) string {
	if match := skipReason.FindStringSubmatch(output); match != nil {
		return match[1]
	}
	return test + "\n" + strings.TrimRight(output, "\n")
}
