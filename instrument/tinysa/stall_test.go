package tinysa

import (
	"bufio"
	"errors"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// A touch ends a scan with no prompt, which must not be taken for a dead unit.
func TestReplyThatStopsPartWayIsABadFrame(t *testing.T) {
	for reply, zeroDB := range map[string]float64{"{x\xd5\nx}": 174, "{x\xd5\n": 174, "880000000 -61.5 \r\n": 0} {
		synctest.Test(t, func(t *testing.T) {
			near, far := net.Pipe()
			defer near.Close()
			go func() {
				command, _ := bufio.NewReader(far).ReadString('\r')
				_, _ = io.WriteString(far, command+"\n"+reply)
			}()
			a, started := analyser{unit: unit{shell: shell{wire.New(near)}, frequencyHz: 880e6}, zeroDB: zeroDB}, time.Now()
			if _, err := a.Level(t.Context()); !errors.Is(err, instrument.ErrDisturbed) || time.Since(started) > stall {
				t.Errorf("%q gave %v after %v", reply, err, time.Since(started))
			}
		})
	}
}

func TestScanThatNeverEndsIsGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		go func() { _, _ = io.Copy(io.Discard, far) }()
		go func() {
			for err := error(nil); err == nil; time.Sleep(100 * time.Millisecond) {
				_, err = io.WriteString(far, "x\xd5\nx\xd5\nx\xd5\nx\xd5\n")
			}
		}()
		started := time.Now()
		if _, err := Open(t.Context(), near); !errors.Is(err, errStillScanning) || time.Since(started) < longestScan {
			t.Errorf("got %v after %v", err, time.Since(started))
		}
		time.Sleep(time.Second) // for the stream to notice
	})
}
