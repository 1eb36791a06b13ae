package meter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/connect"
	"github.com/wallfit/wallfit/internal/base/fault"
)

const (
	replayPrefix    = "replay://"
	recordingHeader = "# wallfit recording"
	sweepTimeNote   = "# that sweep took "
)

// tape is the recording being made and the one being replayed, either of which may be absent.
type tape struct {
	file *os.File
	// sweepTimes are those that the replayed recording has yet to give.
	sweepTimes []time.Duration
}

// sweepTime notes a time on which a decision rests, and in a replay gives the one noted.
// Otherwise a busier computer would take another number of samples.
func (t *tape) sweepTime(measured time.Duration) time.Duration {
	if len(t.sweepTimes) > 0 {
		measured, t.sweepTimes = t.sweepTimes[0], t.sweepTimes[1:]
	}
	if t.file != nil {
		_, _ = fmt.Fprintf(t.file, "%s%v\n", sweepTimeNote, measured) // a full disk is reported on closing the link
	}
	return measured
}

func (t *tape) Close() error {
	if t.file == nil {
		return nil
	}
	return t.file.Close()
}

// open gives the options for each connection, and the tape to close after the last.
func (c Config) open() (options connect.Options, t *tape, err error) {
	options, t = connect.Options{Port: c.Port, Dial: c.Dial, Driver: c.Driver, Baud: c.Baud, Busy: c.Busy}, &tape{}
	if path, isReplay := strings.CutPrefix(c.Port, replayPrefix); isReplay && c.Dial == nil {
		if options.Dial, err = t.load(path); err != nil {
			return options, nil, err
		}
	}
	if c.RecordPath == "" {
		return options, t, nil
	}
	if t.file, err = createRecording(c.RecordPath); err != nil {
		return options, nil, err
	}
	options.Record = t.file
	if _, err := fmt.Fprintf(t.file, "%s; driver %q, baud %d, bandwidth %.0f Hz\n", recordingHeader, c.Driver, c.Baud, c.BandwidthHz); err != nil {
		_ = t.Close()
		return options, nil, fault.Writing(c.RecordPath, err)
	}
	return options, t, nil
}

func (t *tape) load(path string) (func() (io.ReadWriteCloser, error), error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Reading(path, err)
	}
	defer file.Close()
	var text strings.Builder
	dial, err := connect.Replay(io.TeeReader(file, &text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for line := range strings.Lines(text.String()) {
		note, isNote := strings.CutPrefix(strings.TrimSpace(line), sweepTimeNote)
		if sweepTime, err := time.ParseDuration(note); isNote && err == nil {
			t.sweepTimes = append(t.sweepTimes, sweepTime)
		}
	}
	return dial, nil
}

// createRecording replaces an earlier recording, but no other file: a slip could name a survey.
func createRecording(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 && !isRecording(path) {
		return nil, fault.At(path, 0, "exists and is not a recording", "give --record another name")
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fault.Writing(path, err)
	}
	return file, nil
}

func isRecording(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, int64(len(recordingHeader))))
	return string(start) == recordingHeader
}

// blame names the port in an error.
func (c Config) blame(err error) error {
	if err == nil || c.Port == "" {
		return err
	}
	return fmt.Errorf("%s: %w", c.Port, err)
}

// stopped gives the error for work that ctx has ended: the user's wish, or a time limit with its cause.
func (c Config) stopped(ctx context.Context) error {
	if cause := context.Cause(ctx); errors.Is(cause, instrument.ErrNoReply) {
		return lostLink{c.blame(cause)}
	}
	return ctx.Err()
}
