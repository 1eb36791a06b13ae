package emulator

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// scpiUnit parses commands as IEEE 488.2 and SCPI-99 describe. A query that it
// does not know gets no reply, only an entry in the error queue.
type scpiUnit struct {
	*Emulator
	scpiModel
	roles  map[string]*regexp.Regexp
	line   *line
	prompt string

	numbers    map[string]float64
	words      map[string]string
	complaints []string
	wedged     bool
	trace      []float64
	held       []float64
	// sweepEnds is zero unless a single sweep is under way.
	sweepEnds time.Time
}

func newSCPI(model scpiModel) func(*Emulator) firmware {
	return func(e *Emulator) firmware {
		headers := maps.Clone(scpiCommonHeaders)
		maps.Copy(headers, model.headers)
		s := &scpiUnit{Emulator: e, scpiModel: model, roles: map[string]*regexp.Regexp{}}
		for role, header := range headers {
			if header != "" {
				s.roles[role] = headerPattern(header)
			}
		}
		return s
	}
}

var longForm = regexp.MustCompile(`[a-z]+`)

func headerPattern(header string) *regexp.Regexp {
	pattern := longForm.ReplaceAllString(header, "[$0]")
	pattern = strings.NewReplacer("[", "(?:", "]", ")?", "*", `\*`).Replace(pattern)
	return regexp.MustCompile("(?i)^:?" + pattern + "$")
}

// boot restores the last user's state: dBµV, max hold, offsets, a narrow video filter and binary
// traces, and on a model that has them, a trigger, a power sweep and a generator that does not track.
func (s *scpiUnit) boot() {
	s.numbers = map[string]float64{"centre": s.topHz / 2, "span": s.topHz, "bandwidth": 1e6, "attenuation": 30, "offset": 6, "level": -20, "video": 10}
	s.words = map[string]string{"unit": "DBUV", "trace mode": cmp.Or(s.maxHold, "MAXH"), "format": "REAL,32", "continuous": "1", "output": "0"}
	for role, left := range map[string]string{"trigger": "EXT", "level mode": "SWE", "tracking": "0"} {
		if s.roles[role] != nil {
			s.words[role] = left
		}
	}
	if s.roles["level offset"] != nil {
		s.numbers["level offset"] = 10
	}
	s.complaints, s.wedged, s.held, s.sweepEnds = []string{`-410,"Query INTERRUPTED"`}, false, nil, time.Time{}
	s.trace = slices.Repeat([]float64{-30}, s.points)
	s.setOutput(Carrier{}, false)
}

func (s *scpiUnit) serve(l *line) {
	const longestLine = 4096
	s.line, s.prompt = l, ""
	var typed []byte
	if s.strikes(Banner) {
		s.prompt = ">>"
		l.send("\xff\xfd\x03Welcome to the SCPI instrument '" + strings.Split(s.identity, ",")[1] + "'\r\n" + s.prompt)
	}
	if s.strikes(RunningStream) {
		l.send(strings.Repeat("-2.000000e+01,", 300) + "-2.0")
		if !s.wedges { // a new connection to that one starts a new line
			typed = []byte(":FREQ:CE")
		}
	}
	for {
		b, ok := l.next()
		switch {
		case !ok:
			return
		case b == '\n':
			for command := range strings.SplitSeq(string(typed), ";") {
				s.execute(strings.TrimSpace(command))
			}
			l.send(s.prompt)
			typed = typed[:0]
		case len(typed) < longestLine:
			typed = append(typed, b)
		}
	}
}

func (s *scpiUnit) complain(code int, text string) {
	if len(s.complaints) < 20 {
		s.complaints = append(s.complaints, fmt.Sprintf("%d,%q", code, text))
	}
}

func (s *scpiUnit) execute(command string) {
	if command == "" || s.wedged {
		return
	}
	if !s.sweepEnds.IsZero() && !time.Now().Before(s.sweepEnds) {
		s.measure()
	}
	header, argument, _ := strings.Cut(command, " ")
	header, isQuery := strings.CutSuffix(header, "?")
	role := s.roleOf(header)
	reply, known := "", false
	if isQuery {
		reply, known = s.answer(role, strings.ToUpper(argument))
	} else {
		known = s.obey(role, argument)
		s.setOutput(s.generated(), s.words["output"] == "1")
	}
	switch {
	case !known:
		s.complain(-113, "Undefined header")
		s.wedged = s.wedges && isQuery
	case reply != "" && s.suffers(DoubledPrompt):
		s.line.send(reply + "\r\n\r\n" + s.prompt)
	case reply != "":
		s.line.send(reply + "\n")
	}
}

func (s *scpiUnit) roleOf(header string) string {
	for role, pattern := range s.roles {
		if pattern.MatchString(header) && (s.words["mode"] == s.mode || header[0] == '*' || role == "mode" || role == "error") {
			return role
		}
	}
	return ""
}

func (s *scpiUnit) obey(role, argument string) (known bool) {
	if _, isNumber := s.numbers[role]; isNumber {
		s.setNumber(role, argument)
		return true
	}
	switch word := strings.ToUpper(argument); role {
	case "clear":
		s.complaints = nil
	case "start":
		if s.words["trigger"] != "EXT" { // which never comes, so the old trace stays
			s.sweepEnds = time.Now().Add(s.config.SweepTime)
		}
	case "full span":
		s.numbers["centre"], s.numbers["span"] = s.topHz/2, s.topHz
	case "continuous", "output", "tracking":
		s.words[role] = map[bool]string{true: "1", false: "0"}[word == "ON" || word == "1"]
	case "trace mode":
		if word != cmp.Or(s.clearWrite, "WRIT") && word != cmp.Or(s.maxHold, "MAXH") {
			s.complain(-224, "Illegal parameter value")
			break
		}
		s.words[role] = word
	case "mode":
		s.words[role] = argument // FieldFox minds the case
	case "unit", "format", "trigger", "level mode":
		s.words[role] = word
	default:
		return false
	}
	return true
}

var scpiNumber = regexp.MustCompile(`(?i)^([-+0-9.e]+) *(hz|khz|mhz|ghz|dbm|db)?$`)

func (s *scpiUnit) setNumber(role, argument string) {
	match := scpiNumber.FindStringSubmatch(argument)
	if match == nil {
		s.complain(-104, "Data type error")
		return
	}
	value, _ := strconv.ParseFloat(match[1], 64) // nonsense reads as 0
	scale := map[string]float64{"": cmp.Or(s.bareUnitHz, 1), "hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}[strings.ToLower(match[2])]
	low, high := -300.0, 300.0
	switch role {
	case "centre":
		value, low, high = value*scale, s.numbers["span"]/2, s.topHz-s.numbers["span"]/2
	case "span":
		value, low, high = value*scale, 0, s.topHz
	case "bandwidth", "video":
		value, low, high = s.filterStep(value*scale), 10, 1e6
	case "level":
		if s.outputStepDB > 0 {
			value = s.outputStepDB * math.Round(value/s.outputStepDB)
		}
		low, high = s.lowestOutputDBm, 0
	}
	if s.numbers[role] = clamp(value, low, high); s.numbers[role] != value {
		s.complain(-222, "Data out of range")
	}
	s.held = nil
}

// filterStep rounds a bandwidth to a step of 1, 3, 10.
func (s *scpiUnit) filterStep(askedHz float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(max(askedHz, 1))+1e-9))
	below, above := decade, 3*decade
	if askedHz >= above {
		below, above = above, 10*decade
	}
	if s.roundsUp && askedHz > below {
		return above
	}
	return below
}

func (s *scpiUnit) answer(role, argument string) (reply string, known bool) {
	if value, isNumber := s.numbers[role]; isNumber {
		return fmt.Sprintf("%.9E", value), true
	}
	if word, isWord := s.words[role]; isWord {
		return word, true
	}
	sweeping := !s.sweepEnds.IsZero()
	switch role {
	case "identify":
		return s.identity, true
	case "error":
		if reply = `+0,"No error"`; len(s.complaints) > 0 {
			reply, s.complaints = s.complaints[0], s.complaints[1:]
		}
		return reply, true
	case "complete":
		if sweeping && !s.eagerOPC {
			s.line.work(time.Until(s.sweepEnds))
			s.measure()
		}
		return "1", true
	case "condition":
		return map[bool]string{true: "8", false: "0"}[sweeping], true
	case "operation":
		return map[bool]string{true: "0", false: "256"}[sweeping], true
	case "sweep time":
		return fmt.Sprintf("%gms", s.config.SweepTime.Seconds()*1e3), true
	case "marker":
		return fmt.Sprintf("%e", s.trace[len(s.trace)/2]), true
	case "trace":
		if argument == s.traceName {
			return s.sendTrace(), true
		}
	}
	return "", false
}
