package emulator

import (
	"io"
	"sync"
	"time"
)

// line is the unit's end of a link.
type line struct {
	emulator *Emulator
	link     io.ReadWriteCloser
	input    chan []byte // closed after the last bytes
	pending  []byte
	gone     chan struct{}
	hangUp   func()
	// garbleNext spoils the next text that is sent.
	garbleNext bool
}

func newLine(e *Emulator, link io.ReadWriteCloser) *line {
	l := &line{emulator: e, link: link, input: make(chan []byte, 256), gone: make(chan struct{})}
	l.hangUp = sync.OnceFunc(func() {
		close(l.gone)
		_ = link.Close()
	})
	go l.receive()
	return l
}

func (l *line) receive() {
	defer l.hangUp()
	defer close(l.input)
	buffer := make([]byte, 256)
	for {
		n, err := l.link.Read(buffer)
		if err != nil {
			return
		}
		select {
		case l.input <- append([]byte(nil), buffer[:n]...):
		case <-l.gone:
			return
		}
	}
}

// next waits for a byte; ok is false once the line has closed.
func (l *line) next() (b byte, ok bool) {
	for len(l.pending) == 0 {
		if l.pending, ok = <-l.input; !ok {
			return 0, false
		}
	}
	b, l.pending = l.pending[0], l.pending[1:]
	return b, true
}

// hears reports whether next would return within the time given.
func (l *line) hears(within time.Duration) bool {
	if len(l.pending) > 0 {
		return true
	}
	select {
	case l.pending = <-l.input:
		return true
	case <-time.After(within):
		return false
	}
}

// work keeps the unit busy and deaf.
func (l *line) work(duration time.Duration) {
	if duration <= 0 {
		return
	}
	select {
	case <-time.After(duration):
	case <-l.gone:
	}
}

// send ignores errors: a closed line shows in next.
func (l *line) send(text string) {
	if text == "" || l.emulator.suffers(Silence) {
		return
	}
	if l.garbleNext {
		text, l.garbleNext = text[:len(text)/3]+"\xff"+text[2*len(text)/3:], false
	}
	if !l.emulator.suffers(SplitReplies) {
		_, _ = io.WriteString(l.link, text)
		return
	}
	// The middle of a long trace goes in larger pieces, or it would crawl.
	const head, tail, piece = 128, 8, 61
	for sent := 0; sent < len(text); {
		size := 1
		if sent >= head {
			size = max(min(piece, len(text)-tail-sent), 1)
		}
		_, _ = io.WriteString(l.link, text[sent:sent+size])
		sent += size
		if sent <= head/2 || size == 1 && len(text)-sent < tail { // so that the reader really sees the pieces
			l.work(100 * time.Microsecond)
		}
	}
}
