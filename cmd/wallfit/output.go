package main

import (
	"fmt"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/console"
	"github.com/wallfit/wallfit/internal/base/plainjson"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/project"
)

// printf writes results to standard output; cobra's own Printf goes to standard error.
func printf(cmd *cobra.Command, format string, args ...any) {
	_, _ = fmt.Fprintf(cmd.OutOrStdout(), format, args...)
}

func printJSON(cmd *cobra.Command, value any) error { return plainjson.Write(cmd.OutOrStdout(), value) }

const allWarningsFlag = "all-warnings"

// warn keeps each kind of warning to three lines, unless the user asks for all.
func warn(cmd *cobra.Command, warnings ...string) {
	if all, _ := cmd.Flags().GetBool(allWarningsFlag); !all {
		warnings = words.Brief(warnings, "--"+allWarningsFlag+" lists them")
	}
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
}

// nextStep tells the user what to do now. Quote the paths in it with shellWord.
func nextStep(cmd *cobra.Command, format string, args ...any) {
	printf(cmd, "\nNext: "+format+"\n", args...)
}

// shellWord quotes a path or a name if it could not be pasted into a shell as it is.
func shellWord(word string) string {
	plain := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(`-_./\:`, r)
	}
	switch {
	case word != "" && strings.TrimFunc(word, plain) == "":
		return word
	case strings.ContainsAny(word, "\"$`!"):
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return `"` + word + `"`
}

// openProject opens a project folder and passes on what is odd about its site.
func openProject(cmd *cobra.Command, dir string) (*project.Project, error) {
	p, err := project.Open(dir)
	if err == nil {
		warn(cmd, p.Site.Warnings...)
	}
	return p, err
}

// newProgress returns a function that shows what long work is doing, and one that clears it away.
// A terminal gets one line that is rewritten; a log gets a line every few seconds. Quick work shows nothing.
func newProgress(cmd *cobra.Command) (show func(text string), done func()) {
	live, interval := console.IsTerminal(cmd.ErrOrStderr()), 2*time.Second
	if live {
		interval = 200 * time.Millisecond
	}
	var mutex sync.Mutex
	last, width := time.Now(), 0
	show = func(text string) {
		mutex.Lock()
		defer mutex.Unlock()
		if time.Since(last) < interval {
			return
		}
		last = time.Now()
		if !live {
			cmd.PrintErrln(text)
			return
		}
		width = min(max(width, len(text)), 79)
		cmd.PrintErrf("\r%-*.79s", width, text)
	}
	return show, func() {
		mutex.Lock()
		defer mutex.Unlock()
		if width > 0 {
			cmd.PrintErrf("\r%*s\r", width, "")
			width = 0
		}
	}
}
