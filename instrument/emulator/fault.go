package emulator

// Fault is something that goes wrong with a unit in the field.
type Fault string

// These faults last until the emulator is closed.
const (
	// SplitReplies sends every byte on its own, but for the middle of a long trace.
	SplitReplies Fault = "split-replies"
	// DoubledPrompt sends each prompt twice, or a blank line after each reply.
	DoubledPrompt Fault = "doubled-prompt"
	// Silence stops all output, with the link left open.
	Silence Fault = "silence"
)

// These faults strike once.
const (
	// Banner greets the next link with old output. An SCPI unit then also prompts, as on a telnet port.
	Banner Fault = "banner"
	// RunningStream starts the next link in the middle of earlier measurements.
	RunningStream Fault = "running-stream"
	// AbortedFrame cuts the next sweep short.
	AbortedFrame Fault = "aborted-frame"
	// Reboot restarts the unit during the next sweep, with the link left open.
	Reboot Fault = "reboot"
	// HangUp unplugs the unit in the middle of the next sweep's data.
	HangUp Fault = "hang-up"
	// GarbledFrame replaces the middle of the next sweep's data with a byte of noise.
	GarbledFrame Fault = "garbled-frame"
	// TriggerLeftOn sets a tinySA's trigger, so that a scan in zero span waits for ever.
	TriggerLeftOn Fault = "trigger-left-on"
)

// Faults lists every fault.
func Faults() []Fault {
	return []Fault{SplitReplies, DoubledPrompt, Silence, Banner, RunningStream, AbortedFrame, Reboot, HangUp, GarbledFrame, TriggerLeftOn}
}

// Inject arms a fault.
func (e *Emulator) Inject(fault Fault) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.faults[fault] = true
}

func (e *Emulator) suffers(fault Fault) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.faults[fault]
}

// strikes reports whether a fault is armed, and disarms it.
func (e *Emulator) strikes(fault Fault) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	armed := e.faults[fault]
	delete(e.faults, fault)
	return armed
}

// interrupt sends half of a sweep's data if a fault is armed, and says which
// fault the firmware has to play out. It gives "" if the sweep is to go whole.
func (e *Emulator) interrupt(l *line, data string) Fault {
	l.garbleNext = e.strikes(GarbledFrame)
	for _, fault := range []Fault{AbortedFrame, Reboot, HangUp} {
		if !e.strikes(fault) {
			continue
		}
		l.send(data[:len(data)/2])
		switch fault {
		case Reboot:
			e.firmware.boot()
		case HangUp:
			e.Unplug()
		}
		return fault
	}
	return ""
}
