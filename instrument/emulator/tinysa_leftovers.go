package emulator

import (
	"slices"
	"time"
)

// sweepCommands take the sweep's lock, which ends a scan under way. The shell runs the others itself.
var sweepCommands = []string{"scan", "scanraw", "hop", "sweep", "pause", "resume", "mode", "level"}

// playLeftovers acts out what an earlier program left behind.
func (t *tinySA) playLeftovers(typed *[]byte) {
	if t.strikes(Banner) {
		t.line.send("1 17 30000000 -2.50e+01\r\n" + tinySAPrompt + tinySABanner + "swee")
		*typed = []byte("swee")
	}
	if t.strikes(RunningStream) {
		t.playLongScan()
	}
}

// playLongScan repeats until it is ended. Old firmware cannot repeat a scan, but
// reads nothing until its one scan is over.
func (t *tinySA) playLongScan() {
	const sweepsInOldScan = 100
	if t.modern {
		t.scanning = streaming
		return
	}
	for range sweepsInOldScan {
		t.sendBurst()
		t.line.work(t.burstTime())
	}
	t.line.send("}" + tinySAPrompt)
}

// scanState is what a scan that has not ended is doing.
type scanState int

const (
	notScanning scanState = iota
	streaming
	awaitingTrigger
)

// streamUntilSpokenTo sends at least one burst, so that each reply lies among the scan's data.
func (t *tinySA) streamUntilSpokenTo() {
	for t.scanning == streaming {
		t.sendBurst()
		if t.line.hears(t.burstTime()) {
			return
		}
	}
}

func (t *tinySA) burstTime() time.Duration { return max(t.config.SweepTime, 5*time.Millisecond) }

func (t *tinySA) sendBurst() {
	const points, startHz, stepHz = 20, 1e6, 1e6
	t.line.send(t.rawPoints(t.sweep(t.receiver(startHz), startHz, stepHz, points)))
}

// endScanFor closes the frame of a scan that the command interrupts.
func (t *tinySA) endScanFor(command string) {
	if t.scanning != notScanning && slices.Contains(sweepCommands, command) {
		t.line.send("}")
		t.scanning = notScanning
	}
}

// awaitsTrigger reports whether a scan will never start: no carrier here crosses the trigger's level.
func (t *tinySA) awaitsTrigger(startHz, stopHz float64) bool {
	if t.triggerOn && startHz == stopHz {
		t.scanning = awaitingTrigger
	}
	return t.scanning == awaitingTrigger
}
