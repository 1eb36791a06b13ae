// Package port opens serial ports and TCP sockets, and explains why not.
package port

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	bugst "go.bug.st/serial"
)

const (
	// pollInterval is tarm/serial's shortest read timeout.
	pollInterval = 100 * time.Millisecond
	// readPatience is how long closing waits for a pending read, whose timeout not every system keeps.
	readPatience = 3 * pollInterval
	// closePatience is how long the system may take to close a device.
	closePatience = time.Second
)

var errBusy = errors.New("another program is using it")

// Device is an entry in the system's list of serial ports.
type Device struct {
	Name string
	// USBID is vendor:product in hexadecimal. It and Product are empty if unknown.
	USBID, Product string
}

// Line is the setting of a serial port, which is always 8N1.
type Line struct {
	Baud int
	// NeedsRTS is for RS-232 units that stay silent until RTS is raised.
	NeedsRTS bool
}

// Serial is a serial port whose speed can change while it is being read. Opening, SetLine and Write
// last as long as the system takes, so callers set their own deadlines. No lock is held meanwhile:
// Close returns, and ends a Read, whatever the system does.
type Serial struct {
	open    func(Line) (io.ReadWriteCloser, error)
	release func()
	// Each opening of the device writes what it reads to this pipe.
	received *io.PipeReader
	feed     *io.PipeWriter

	mu      sync.Mutex
	current *opening // nil while the speed changes, and once closed
	closed  bool
}

// An opening is the device from one open to its close.
type opening struct {
	line    Line
	device  io.ReadWriteCloser // Read gives 0, nil after pollInterval
	retired atomic.Bool
	idle    chan struct{} // closed once no more is read
}

// OpenSerial opens and locks a port.
func OpenSerial(name string, line Line) (*Serial, error) {
	release, err := claim(name)
	if err != nil {
		return nil, explain(name, err)
	}
	s := newSerial(release, func(line Line) (io.ReadWriteCloser, error) {
		device, err := openDevice(name, line)
		if err != nil {
			return nil, explain(name, fmt.Errorf("at %d baud: %w", line.Baud, err))
		}
		return device, nil
	})
	if err := s.SetLine(line); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

func newSerial(release func(), open func(Line) (io.ReadWriteCloser, error)) *Serial {
	received, feed := io.Pipe()
	return &Serial{open: open, release: release, received: received, feed: feed}
}

// SetLine changes the speed, which tarm/serial can do only by reopening.
func (s *Serial) SetLine(line Line) error {
	if now := s.opened(); now != nil && line.Baud == now.line.Baud && (line == now.line || runtime.GOOS != "windows") {
		return nil
	}
	if err := s.replace(nil).close(); errors.Is(err, ErrStuck) {
		return err
	}
	device, err := s.open(line)
	if err != nil {
		return err
	}
	next := &opening{line: line, device: device, idle: make(chan struct{})}
	go next.copyTo(s.feed)
	if unwanted := s.replace(next); unwanted != nil {
		_ = unwanted.close()
		return io.ErrClosedPipe
	}
	return nil
}

func (s *Serial) opened() *opening {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current
}

// replace gives the opening that is left over, which is next itself if the port has been closed.
func (s *Serial) replace(next *opening) (unwanted *opening) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed && next != nil {
		return next
	}
	unwanted, s.current = s.current, next
	return unwanted
}

// Read waits for bytes, until the port is closed or hangs up.
func (s *Serial) Read(p []byte) (int, error) { return s.received.Read(p) }

func (s *Serial) Write(p []byte) (int, error) {
	now := s.opened()
	if now == nil {
		return 0, io.ErrClosedPipe
	}
	n, err := now.device.Write(p)
	return max(n, 0), err
}

// Close closes and unlocks the port.
func (s *Serial) Close() error {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	_ = s.received.Close()
	err := s.replace(nil).close()
	return cmp.Or(err, Do(context.Background(), closePatience, func() error {
		s.release()
		return nil
	}))
}

func (o *opening) copyTo(feed *io.PipeWriter) {
	defer close(o.idle)
	chunk := make([]byte, 16<<10)
	for !o.retired.Load() {
		n, err := o.device.Read(chunk)
		if n > 0 {
			if _, err := feed.Write(chunk[:n]); err != nil {
				return
			}
		}
		if err != nil && !o.retired.Load() {
			feed.CloseWithError(err)
			return
		}
	}
}

// close lets a pending read end first if it will, as the next opening may be given the same handle.
func (o *opening) close() error {
	if o == nil {
		return nil
	}
	o.retired.Store(true)
	select {
	case <-o.idle:
	case <-time.After(readPatience):
	}
	return Do(context.Background(), closePatience, o.device.Close)
}

// explain adds the likely fix to a failure to open.
func explain(name string, err error) error {
	var portErr *bugst.PortError
	hasCode := func(code bugst.PortErrorCode) bool { return errors.As(err, &portErr) && portErr.Code() == code }
	denied := errors.Is(err, fs.ErrPermission) || hasCode(bugst.PermissionDenied)
	switch {
	case errors.Is(err, fs.ErrNotExist), hasCode(bugst.PortNotFound):
		return errors.New("there is no such port; plug the analyser in, switch it on, and look for it with `wallfit ports`")
	case errors.Is(err, errBusy), errors.Is(err, syscall.EBUSY), hasCode(bugst.PortBusy), denied && runtime.GOOS == "windows":
		return errors.New("the port is busy: another program is using it; close the maker's software, any serial terminal and any other wallfit")
	case denied:
		return errors.New("permission denied; on Linux, join the port's group with `sudo usermod -aG dialout $USER` (uucp on Arch), then log in again")
	case errors.Is(err, syscall.ENOTTY), errors.Is(err, syscall.EISDIR), hasCode(bugst.InvalidSerialPort), isPlainFile(name):
		return errors.New("this is not a serial port; `wallfit ports` lists them")
	}
	return fmt.Errorf("cannot open the port: %w; check the cable and --baud", err)
}

func isPlainFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}
