package emulator

import (
	"fmt"
	"slices"
	"strings"
)

const (
	tinySAPrompt = "ch> "
	tinySABanner = "\r\ntinySA Shell\r\n" + tinySAPrompt
)

type tinySABuild struct {
	tinySABoard
	version string
	// modern firmware has `zero`, reads back `rbw`, prints levels with an exponent and listens during a scan.
	modern bool
}

// tinySA follows the shell in the firmware's main.c and sa_cmd.c.
type tinySA struct {
	*Emulator
	tinySABuild
	line     *line
	scanning scanState

	// These survive a change of mode.
	ultraOn        bool
	externalGainDB float64
	zeroDB         int

	tinySAMode
}

// tinySAMode is what a change of mode resets.
type tinySAMode struct {
	high, generating bool
	startHz, stopHz  float64
	bandwidthKHz     float64 // 0 is automatic
	attenuationDB    float64
	unitOffsetDB     float64
	maxHold          bool
	held             []float64
	paused           bool
	triggerOn        bool
	outputOn         bool
	outputDBm        float64
}

func newTinySA(build tinySABuild) func(*Emulator) firmware {
	return func(e *Emulator) firmware { return &tinySA{Emulator: e, tinySABuild: build} }
}

func (t *tinySA) boot() {
	t.ultraOn, t.zeroDB, t.scanning = false, 128, notScanning
	if t.ultra {
		t.zeroDB = 174
	}
	t.enterMode(false, false)
	// The last user's preset: an amplifier's gain, dBµV and max hold.
	t.externalGainDB, t.unitOffsetDB, t.maxHold = 12, 107, true
}

func (t *tinySA) enterMode(high, generating bool) {
	t.tinySAMode = tinySAMode{high: high, generating: generating, outputDBm: -30}
	t.startHz, t.stopHz = t.limits()
	if !t.ultra && !high {
		t.attenuationDB = 30
	}
}

func (t *tinySA) limits() (lowHz, highHz float64) {
	switch {
	case t.high:
		return 240e6, 959e6
	case !t.ultra:
		return 0, 350e6
	case t.ultraOn || t.generating:
		return 0, 12e9
	}
	return 0, 800e6
}

func (t *tinySA) serve(l *line) {
	const longestLine = 47
	t.line = l
	l.send(tinySABanner)
	var typed, echo []byte
	for {
		if len(l.pending) == 0 {
			l.send(string(echo))
			echo = echo[:0]
			t.playLeftovers(&typed)
			t.streamUntilSpokenTo()
		}
		b, ok := l.next()
		switch {
		case !ok:
			return
		case b == '\r':
			l.send(string(echo) + "\r\n")
			t.execute(strings.Fields(string(typed)))
			typed, echo = typed[:0], echo[:0]
		case (b == '\b' || b == 0x7f) && len(typed) > 0:
			typed, echo = typed[:len(typed)-1], append(echo, "\b \b"...)
		case b >= ' ' && b != 0x7f && len(typed) < longestLine:
			typed, echo = append(typed, b), append(echo, b)
		}
	}
}

func (t *tinySA) execute(words []string) {
	reply, interrupted := "", false
	if t.strikes(TriggerLeftOn) {
		t.triggerOn = true
	}
	if len(words) > 0 {
		t.endScanFor(words[0])
	}
	switch {
	case len(words) == 0:
	case len(words) > 5:
		reply = "too many arguments, max 4\r\n"
	case words[0] == "scan":
		reply, interrupted = t.scan(words[1:])
	case words[0] == "scanraw":
		reply, interrupted = t.scanRaw(words[1:])
	default:
		reply = t.command(words[0], words[1:])
		t.setOutput(Carrier{t.startHz, t.sentDBm()}, t.generating && t.outputOn)
	}
	if interrupted {
		return // with no prompt
	}
	t.line.send(reply + tinySAPrompt)
	if t.suffers(DoubledPrompt) {
		t.line.send(tinySAPrompt)
	}
}

func (t *tinySA) command(name string, args []string) string {
	if !t.ultra && (name == "ultra" || name == "lna") || !t.modern && name == "zero" {
		return name + "?\r\n"
	}
	switch name {
	case "version":
		return t.version + "\r\n"
	case "info":
		return map[bool]string{true: "tinySA ULTRA", false: "tinySA v0.3"}[t.ultra] + "\r\n"
	case "vbat":
		return "4154 mV\r\n"
	case "status":
		return map[bool]string{true: "Paused", false: "Resumed"}[t.paused] + "\r\n"
	case "pause", "resume":
		t.paused = name == "pause"
		return ""
	case "mode":
		return t.mode(args)
	case "sweep":
		return t.setSweep(args)
	case "hop":
		return t.hop(args)
	case "rbw", "attenuate", "ext_gain", "zero", "level":
		return t.setNumber(name, args)
	}
	return t.setChoice(name, args)
}

func (t *tinySA) mode(args []string) string {
	if t.ultra && len(args) == 1 {
		args = []string{"low", args[0]}
	}
	if len(args) != 2 || args[0] != "low" && (t.ultra || args[0] != "high") || args[1] != "input" && args[1] != "output" {
		return "usage: mode low|high input|output\r\n"
	}
	if high, generating := args[0] == "high", args[1] == "output"; high != t.high || generating != t.generating {
		t.enterMode(high, generating)
	}
	return ""
}

func (t *tinySA) setSweep(args []string) string {
	if len(args) == 0 {
		return fmt.Sprintf("%.0f %.0f %d\r\n", t.startHz, t.stopHz, t.maxPoints())
	}
	value := tinySANumber(args[len(args)-1])
	centre, halfSpan := (t.startHz+t.stopHz)/2, (t.stopHz-t.startHz)/2
	switch {
	case args[0] == "cw":
		t.startHz, t.stopHz = value, value
	case args[0] == "start", len(args) == 1:
		t.startHz = value
	case args[0] == "stop":
		t.stopHz = value
	case args[0] == "center":
		t.startHz, t.stopHz = value-halfSpan, value+halfSpan
	case args[0] == "span":
		t.startHz, t.stopHz = centre-value/2, centre+value/2
	default:
		t.startHz, t.stopHz = tinySANumber(args[0]), tinySANumber(args[1])
	}
	lowHz, highHz := t.limits()
	t.startHz = clamp(t.startHz, lowHz, highHz)
	t.stopHz = clamp(t.stopHz, t.startHz, highHz)
	return ""
}

func (t *tinySA) setNumber(name string, args []string) string {
	if len(args) != 1 {
		return t.numberUsage(name)
	}
	value := tinySANumber(args[0]) // "auto" reads as 0
	switch name {
	case "rbw":
		t.bandwidthKHz = clamp(value, 0, 850)
	case "attenuate":
		t.attenuationDB = clamp(value, 0, 31)
	case "ext_gain":
		t.externalGainDB = value
	case "zero":
		t.zeroDB = int(value)
	case "level":
		t.outputDBm = value
	}
	return ""
}

func (t *tinySA) numberUsage(name string) string {
	switch {
	case name == "zero":
		return fmt.Sprintf("usage: zero {level}\r\n%ddBm\r\n", t.zeroDB)
	case name == "rbw" && t.modern:
		return fmt.Sprintf("usage: rbw 0.2..850|auto\r\n%.1fkHz\r\n", t.receiver(t.startHz).bandwidthHz/1e3)
	}
	return "usage: " + name + " {value}\r\n"
}

func (t *tinySA) sentDBm() float64 {
	if t.high {
		return t.highOutputDBm(t.outputDBm)
	}
	return t.lowOutputDBm(t.startHz, t.outputDBm)
}

var tinySAChoices = map[string]string{
	"ultra": "off|on|auto", "lna": "off|on", "spur": "off|on|auto", "output": "on|off",
	"modulation": "off|am|fm", "calc": "off|minh|maxh|maxd|aver4|aver16", "trace": "dBm|dBmV|dBuV",
	"trigger": "auto|normal|single",
}

func (t *tinySA) setChoice(name string, args []string) string {
	choices, known := tinySAChoices[name]
	if !known {
		return name + "?\r\n"
	}
	if len(args) != 1 || !slices.Contains(strings.Split(choices, "|"), args[0]) {
		return "usage: " + name + " " + choices + "\r\n"
	}
	switch name {
	case "ultra":
		t.ultraOn = args[0] != "off"
	case "output":
		t.outputOn = args[0] == "on"
	case "trigger":
		t.triggerOn, t.paused = args[0] != "auto", false
	case "calc":
		t.maxHold, t.held = args[0] == "maxh", nil
	case "trace":
		t.unitOffsetDB = map[string]float64{"dBmV": 47, "dBuV": 107}[args[0]]
	}
	return ""
}
