// Package progress lets long work say what it is doing.
package progress

import "fmt"

// Func is told what long work is doing now. It may be nil.
type Func func(text string)

// Sayf passes on a line, if anyone is listening.
func (f Func) Sayf(format string, args ...any) {
	if f != nil {
		f(fmt.Sprintf(format, args...))
	}
}
