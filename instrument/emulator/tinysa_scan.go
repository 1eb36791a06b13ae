package emulator

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var tinySANumberPattern = regexp.MustCompile(`^(-?\d+(?:\.\d+)?)([kMG]?)`)

// tinySANumber stops at the first character it does not know, so 880e6 is 880.
func tinySANumber(word string) float64 {
	match := tinySANumberPattern.FindStringSubmatch(word)
	if match == nil {
		return 0
	}
	value, _ := strconv.ParseFloat(match[1], 64) // the pattern admits only numbers
	return value * map[string]float64{"": 1, "k": 1e3, "M": 1e6, "G": 1e9}[match[2]]
}

func (t *tinySA) maxPoints() int {
	if t.ultra {
		return 450
	}
	return 290
}

// receiver does not refuse a frequency out of range; it just hears nothing there.
func (t *tinySA) receiver(frequencyHz float64) receiver {
	lowHz, highHz := t.limits()
	return receiver{
		bandwidthHz:   t.filterKHz(cmp.Or(t.bandwidthKHz, 600)) * 1e3,
		attenuationDB: t.attenuationDB,
		deaf:          t.generating || frequencyHz < lowHz || frequencyHz > highHz,
	}
}

func (t *tinySA) measure(startHz, stepHz float64, points int) []float64 {
	t.line.work(t.config.SweepTime)
	levels := t.sweep(t.receiver(startHz), startHz, stepHz, points)
	for i := range levels {
		levels[i] = math.Round((levels[i]-t.externalGainDB)*32) / 32
	}
	return levels
}

// scanArguments reads START STOP [POINTS [OPTIONS]].
func (t *tinySA) scanArguments(args []string, maxPoints int) (startHz, stopHz float64, points, options int, complaint string) {
	if len(args) < 2 {
		return 0, 0, 0, 0, "usage: scan {start(Hz)} {stop(Hz)} [points] [outmask]\r\n"
	}
	values := []float64{0, 0, float64(t.maxPoints()), 0}
	for i, arg := range args {
		values[i] = tinySANumber(arg)
	}
	switch {
	case values[0] > values[1]:
		complaint = "frequency range is invalid\r\n"
	case values[2] < 1 || values[2] > float64(maxPoints):
		complaint = fmt.Sprintf("sweep points exceeds range %d\r\n", maxPoints)
	}
	return values[0], values[1], int(values[2]), int(values[3]), complaint
}

func (t *tinySA) scan(args []string) (reply string, interrupted bool) {
	startHz, stopHz, points, mask, complaint := t.scanArguments(args, t.maxPoints())
	if complaint != "" {
		return complaint, false
	}
	if t.awaitsTrigger(startHz, stopHz) {
		return "", true
	}
	t.paused = true
	stepHz := (stopHz - startHz) / float64(max(points-1, 1))
	levels := t.measure(startHz, stepHz, points)
	if t.maxHold {
		holdMaximum(&t.held, levels)
	}
	var rows strings.Builder
	for i, level := range levels {
		if mask&1 != 0 {
			fmt.Fprintf(&rows, "%.0f ", startHz+float64(i)*stepHz)
		}
		if mask&2 != 0 {
			rows.WriteString(t.levelColumns(level + t.unitOffsetDB))
		}
		if mask != 0 {
			rows.WriteString("\r\n")
		}
	}
	return t.deliver(rows.String(), "\r\n"+tinySAPrompt)
}

func (t *tinySA) levelColumns(level float64) string {
	if !t.modern && !t.ultra {
		return fmt.Sprintf("%.6f ", level)
	}
	// The firmware's printf fails to carry at exact powers of ten.
	text := strings.Replace(fmt.Sprintf("%e", level), "1.000000e+02", ":.000000e+01", 1)
	return text + " 0.000000000 "
}

func (t *tinySA) scanRaw(args []string) (reply string, interrupted bool) {
	const repeat = 2
	startHz, stopHz, points, options, complaint := t.scanArguments(args, 100000)
	if complaint != "" {
		return complaint, false
	}
	if t.awaitsTrigger(startHz, stopHz) {
		return "", true
	}
	levels := t.measure(startHz, math.Floor((stopHz-startHz)/float64(points)), points)
	reply, interrupted = t.deliver("{"+t.rawPoints(levels)+"}", "}")
	if options&repeat == 0 || interrupted {
		return reply, interrupted
	}
	t.line.send(reply + "{")
	t.scanning = streaming
	return "", true
}

func (t *tinySA) rawPoints(levels []float64) string {
	var data []byte
	for _, level := range levels {
		value := int((level + float64(t.zeroDB)) * 32)
		data = append(data, 'x', byte(value), byte(value>>8))
	}
	return string(data)
}

// deliver lets a fault strike a scan's output; ending closes an aborted one.
func (t *tinySA) deliver(data, ending string) (reply string, interrupted bool) {
	switch t.interrupt(t.line, data) {
	case "":
		return data, false
	case AbortedFrame:
		t.line.send(ending)
	case Reboot:
		t.line.send(tinySABanner)
	}
	return "", true
}

func (t *tinySA) hop(args []string) string {
	if !t.ultra {
		return "hop?\r\n"
	}
	if len(args) != 1 {
		return "usage: hop {start(Hz)} {stop(Hz)} {step(Hz) | points} [outmask]\r\n"
	}
	frequencyHz := tinySANumber(args[0])
	return fmt.Sprintf("%.0f %.9f \r\n", frequencyHz, t.measure(frequencyHz, 0, 1)[0])
}
