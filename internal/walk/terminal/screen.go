package terminal

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/wallfit/wallfit/internal/base/console"
)

// screen prints results and, on a terminal, keeps a status line just above the line that the user types on.
// The terminal stays in its ordinary mode, so even a killed walk leaves it usable.
type screen struct {
	results  io.Writer
	messages io.Writer
	live     *os.File // nil if there is no terminal to draw on
}

func newScreen(in io.Reader, results, messages io.Writer) screen {
	s := screen{results: results, messages: messages}
	if file, ok := messages.(*os.File); ok && console.IsTerminal(in) && console.IsTerminal(file) && os.Getenv("TERM") != "dumb" && allowEscapes(file) {
		s.live = file
	}
	return s
}

// A walk goes on when its output is gone: the readings are what matters.
func write(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func (s screen) result(format string, args ...any) {
	s.progress("")
	write(s.results, format+"\n", args...)
}

func (s screen) say(format string, args ...any) {
	s.progress("")
	write(s.messages, format+"\n", args...)
}

func (s screen) warn(warnings ...string) {
	for _, warning := range warnings {
		s.say("warning: %s", warning)
	}
}

// prompt leaves a blank line above itself for status.
func (s screen) prompt(text string) {
	if s.live != nil {
		write(s.live, "\n\n%s", s.clip(text))
	} else {
		write(s.messages, "%s\n", text)
	}
}

// status rewrites the line above the prompt, and puts the cursor back (ECMA-48, with DEC's save and restore).
func (s screen) status(text string) {
	if s.live != nil {
		write(s.live, "\x1b7\x1b[A\r\x1b[K%s\x1b8", s.clip(text))
	}
}

// progress rewrites the line that the cursor is on.
func (s screen) progress(text string) {
	if s.live != nil {
		write(s.live, "\r\x1b[K%s", s.clip(text))
	}
}

// clip keeps text on one line, as a line that wraps cannot be rewritten.
func (s screen) clip(text string) string {
	width, _, err := term.GetSize(int(s.live.Fd()))
	if err != nil || width < 2 {
		width = 80
	}
	return fmt.Sprintf("%.*s", width-1, text)
}
