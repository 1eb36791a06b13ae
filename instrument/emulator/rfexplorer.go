package emulator

import (
	"fmt"
	"math"
	"strings"
	"time"
)

const rfExplorerAbort = "\xff\xfe\xff\xfe\x00"

type rfExplorerModule struct {
	code                      int
	lowHz, highHz             float64
	narrowestHz, widestSpanHz float64
}

type rfExplorerBuild struct {
	modules []rfExplorerModule
	version string
	// plus models have an input stage. Early firmware ends its configuration line at the widest span.
	plus, early bool
}

var (
	rfExplorerPlus  = rfExplorerBuild{modules: []rfExplorerModule{{10, 50e3, 960e6, 112e3, 959.95e6}}, version: "03.39-emulated", plus: true}
	rfExplorerCombo = rfExplorerBuild{modules: []rfExplorerModule{{6, 4850e6, 6100e6, 2e6, 600e6}, {5, 15e6, 2700e6, 112e3, 600e6}}, version: "01.26-emulated"}
	rfExplorerEarly = rfExplorerBuild{modules: []rfExplorerModule{{3, 240e6, 960e6, 112e3, 100e6}}, version: "01.08-emulated", early: true}
)

// rfExplorer follows the maker's UART protocol. It streams sweeps unasked.
type rfExplorer struct {
	*Emulator
	rfExplorerBuild
	line *line

	active                      int
	startHz, stopHz             float64
	points, topDBm, bottomDBm   int
	calculator, stage, offsetDB int
	held                        []float64
	streaming                   bool
	// deafUntil is the end of the time after retuning in which commands are lost.
	deafUntil time.Time
}

func newRFExplorer(build rfExplorerBuild) func(*Emulator) firmware {
	return func(e *Emulator) firmware { return &rfExplorer{Emulator: e, rfExplorerBuild: build} }
}

// boot restores the last user's max hold, and attenuator or offset.
func (r *rfExplorer) boot() {
	r.points, r.topDBm, r.bottomDBm, r.calculator, r.held, r.streaming = 112, -10, -120, 4, nil, false
	r.activate(0)
	if r.plus {
		r.stage = 1
	} else if !r.early {
		r.offsetDB = 5
	}
}

func (r *rfExplorer) activate(module int) {
	r.active = module
	r.startHz = max(r.modules[module].lowHz, 431e6)
	r.stopHz = r.startHz + 10e6
}

func (r *rfExplorer) stepHz() float64 {
	return math.Floor((r.stopHz - r.startHz) / float64(r.points-1))
}

func (r *rfExplorer) bandwidthHz() float64 { return clamp(1.22*r.stepHz(), 3e3, 600e3) }

func (r *rfExplorer) serve(l *line) {
	r.line = l
	if r.strikes(Banner) {
		l.send("\x8c\x90\r\n$S" + rfExplorerAbort + "(C) Ariel Rocholl 2010-2022\r\n")
	}
	if r.strikes(RunningStream) {
		r.streaming = true
		l.send(r.frame()[40:])
	}
	sweepTime := max(r.config.SweepTime, 5*time.Millisecond)
	for due := time.Now().Add(sweepTime); ; {
		if r.streaming && !l.hears(time.Until(due)) {
			r.sendSweep()
			due = time.Now().Add(sweepTime)
			continue
		}
		command, ok := r.readCommand()
		if !ok {
			return
		}
		if command != "" && time.Now().After(r.deafUntil) {
			r.execute(command)
			due = time.Now().Add(sweepTime)
		}
	}
}

// readCommand gives "" for a byte outside any command.
func (r *rfExplorer) readCommand() (command string, ok bool) {
	if b, ok := r.line.next(); b != '#' {
		return "", ok
	}
	length, ok := r.line.next()
	var body []byte
	for ok && len(body)+2 < int(length) && r.line.hears(100*time.Millisecond) {
		var b byte
		b, ok = r.line.next()
		body = append(body, b)
	}
	return string(body), ok
}

func (r *rfExplorer) execute(command string) {
	name, argument := command[:len(command)-1], int(command[len(command)-1])
	switch {
	case command == "C0":
		r.introduce()
	case command == "CH":
		r.streaming = false
		r.line.send(rfExplorerAbort)
	case strings.HasPrefix(command, "C2-F:"):
		r.retune(command)
	case name == "C+":
		r.calculator, r.held = argument, nil
	case name == "CO" && !r.early:
		r.offsetDB = int(int8(argument))
	case name == "CJ" && r.plus:
		r.points = max((argument+1)*16, 112)
		r.sendConfig()
	case len(name) == 3 && strings.HasPrefix(name, "Cj") && r.plus:
		r.points = max(int(name[2])<<8|argument, 112)
		r.sendConfig()
	case name == "CM" && argument < len(r.modules):
		r.activate(argument)
		r.sendConfig()
	case name == "a" && r.plus && argument >= '0' && argument <= '2':
		r.stage = argument - '0'
		r.sendLine("#a%d", r.stage)
	}
}

func (r *rfExplorer) sendLine(format string, args ...any) {
	r.line.send(fmt.Sprintf(format, args...) + "\r\n")
	if r.suffers(DoubledPrompt) {
		r.line.send("\r\n")
	}
}

func (r *rfExplorer) introduce() {
	expansion := 255
	if len(r.modules) > 1 {
		expansion = r.modules[1].code
	}
	r.sendLine("RF Explorer %s 21-Jun-22 17:00:00", r.version)
	if r.plus {
		r.sendLine("#SnEMULATED00000000\r\n#CAL:10")
	}
	r.sendLine("#C2-M:%03d,%03d,%s", r.modules[0].code, expansion, r.version)
	r.sendConfig()
	if r.plus {
		r.sendLine("#a%d", r.stage)
		r.sendCalibration()
	}
}

// sendCalibration sends signed bytes, which can look like any delimiter.
func (r *rfExplorer) sendCalibration() {
	const data = "\x01\r\n$S\x70#" + rfExplorerAbort + "\x02"
	r.line.send("$Cc" + string([]byte{byte(len(data))}) + data + "\r\n")
}

func (r *rfExplorer) sendConfig() {
	m, tail := r.modules[r.active], ""
	if !r.early {
		tail = fmt.Sprintf(",%05.0f,%04d,%03d", r.bandwidthHz()/1e3, r.offsetDB, r.calculator)
	}
	r.sendLine("#C2-F:%07.0f,%07.0f,%04d,%04d,%04d,%d,000,%07.0f,%07.0f,%07.0f%s",
		r.startHz/1e3, r.stepHz(), r.topDBm, r.bottomDBm, r.points, r.active, m.lowHz/1e3, m.highHz/1e3, m.widestSpanHz/1e3, tail)
	r.streaming = true
}

func (r *rfExplorer) retune(command string) {
	var startKHz, stopKHz int
	if _, err := fmt.Sscanf(command, "C2-F:%d,%d,%d,%d", &startKHz, &stopKHz, &r.topDBm, &r.bottomDBm); err != nil {
		return
	}
	if r.streaming { // one more sweep with the old settings is on its way
		r.line.send(r.frame())
	}
	m := r.modules[r.active]
	spanHz := clamp(float64(stopKHz-startKHz)*1e3, m.narrowestHz, m.widestSpanHz)
	r.startHz = clamp(float64(startKHz)*1e3, m.lowHz, m.highHz-spanHz)
	r.stopHz, r.held = r.startHz+spanHz, nil
	r.deafUntil = time.Now().Add(2 * time.Millisecond)
	r.sendConfig()
}

func (r *rfExplorer) frame() string {
	stageDB := map[int]float64{1: 30, 2: -25}[r.stage]
	levels := r.sweep(receiver{bandwidthHz: r.bandwidthHz(), attenuationDB: stageDB}, r.startHz, r.stepHz(), r.points)
	if r.calculator == 4 {
		holdMaximum(&r.held, levels)
	}
	frame := []byte{'$', 'S', byte(r.points)}
	if r.points > math.MaxUint8 {
		frame = []byte{'$', 'z', byte(r.points >> 8), byte(r.points)}
	}
	for _, level := range levels {
		frame = append(frame, byte(clamp(math.Round(-2*(level-stageDB)), 0, 253)))
	}
	return string(frame) + "\r\n"
}

func (r *rfExplorer) sendSweep() {
	frame := r.frame()
	switch r.interrupt(r.line, frame) {
	case "":
		r.line.send(frame)
	case AbortedFrame:
		r.line.send(rfExplorerAbort)
	case Reboot:
		r.sendLine("(C) Ariel Rocholl 2010-2022")
		r.introduce()
	}
}
