package scpi

import (
	"regexp"
	"strings"

	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// A setting is a header and the value that it must have.
type setting struct {
	header, value string
	// setOnly means that the query form is not known to exist.
	setOnly bool
}

func (s setting) String() string { return s.header + " " + s.value }

// sweepWait is how the end of a sweep is found.
type sweepWait int

const (
	byOPC          sweepWait = iota
	bySweepingBit            // *OPC?, then bit 3 of :STAT:OPER:COND? clear
	byCompletedBit           // bit 8 of :STAT:OPER? set
	byClock                  // the unit only sweeps continuously
)

// A dialect is what one family of analysers does its own way. Where it lists
// several spellings of a setting, the first that the unit takes is used.
type dialect struct {
	// identity matches "MAKER,MODEL" in capitals.
	identity *regexp.Regexp
	// mode selects the spectrum analyser on a unit that has other modes.
	mode string
	// resets undo a trigger or the like that the last user left; a unit may refuse them.
	resets                         []string
	bandwidth, attenuation         string
	units, clearWrite, levelOffset []setting
	// comforts make levels steadier or quicker to read; a unit may refuse them.
	comforts     []string
	trace        string
	wait         sweepWait
	noErrorQueue bool
	// overloadDBm, if not zero, replaces usualOverloadDBm.
	overloadDBm float64
	source      source
}

// source is a tracking generator.
type source struct {
	output string
	// levels are the spellings of the level's header.
	levels []string
	// lowDBm is the family's lowest level. The highest is highestSourceDBm.
	lowDBm float64
	// needs must all be confirmed, or the carrier may not be the one that the unit reports.
	needs []setting
}

const (
	referenceLevel = " -10"
	shortSweep     = ":SWE:TIME 0.02"
	freeRun        = ":TRIG:SOUR IMM"

	highestSourceDBm = 0
)

var (
	powerUnit   = setting{header: ":UNIT:POW", value: "DBM"}
	traceMode   = setting{header: ":TRAC1:MODE", value: "WRIT"}
	traceType   = setting{header: ":TRAC1:TYPE", value: "WRIT"}
	usualOffset = setting{header: ":DISP:WIND:TRAC:Y:RLEV:OFFS", value: "0", setOnly: true}
	screenMode  = setting{header: ":DISP:TRAC:MODE", value: "WRIT"}
	// A generator's offset changes the level that is shown, not the one that is sent.
	noSourceOffset = setting{header: ":SOUR:CORR:OFFS", value: "0"}

	usualLevel  = []string{":SOUR:POW"}
	benchResets = []string{":TRIG:SEQ:SOUR IMM", ":SWE:COUN 1", ":FREQ:OFFS 0"}
)

// offset falls back on the spelling that most makers use.
func offset(header string) []setting { return []setting{{header: header, value: "0"}, usualOffset} }

var dialects = []dialect{
	{
		identity: regexp.MustCompile(`^RIGOL.*,DSA`), resets: benchResets, bandwidth: ":BAND", attenuation: ":POW:ATT",
		units: []setting{powerUnit}, clearWrite: []setting{traceMode}, levelOffset: offset(":DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS"),
		comforts: []string{":POW:GAIN OFF", ":DISP:WIN:TRAC:Y:SCAL:RLEV" + referenceLevel, ":DET SAMP", shortSweep},
		trace:    ":TRAC:DATA? TRACE1", wait: bySweepingBit,
		source: source{
			output: ":OUTP:STAT", levels: []string{":SOUR:POW:LEV:IMM:AMPL", ":SOUR:POW"}, lowDBm: -40,
			needs: []setting{noSourceOffset, {header: ":SOUR:POW:MODE", value: "FIX"}},
		},
	},
	{
		identity: regexp.MustCompile(`^RIGOL.*,RSA`), mode: ":INST:SEL SA", resets: benchResets, bandwidth: ":BAND", attenuation: ":POW:ATT",
		units: []setting{powerUnit}, clearWrite: []setting{traceMode, traceType}, levelOffset: offset(":DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS"),
		comforts: []string{":POW:GAIN OFF", ":DISP:WIN:TRAC:Y:SCAL:RLEV" + referenceLevel, ":DET:TRAC1 SAMP", shortSweep},
		trace:    ":TRAC:DATA? TRACE1",
	},
	{
		identity: regexp.MustCompile(`^SIGLENT.*,(SSA3|SVA1)`), mode: ":INST SA", resets: benchResets, bandwidth: ":BWID", attenuation: ":POW:ATT",
		units: []setting{powerUnit}, clearWrite: []setting{traceMode}, levelOffset: offset(":DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS"),
		comforts: []string{":POW:GAIN OFF", ":DISP:WIND:TRAC:Y:RLEV -20", ":DET:TRAC1 SAMP", shortSweep},
		trace:    ":TRAC? 1", noErrorQueue: true,
		overloadDBm: -20, // its highest reference level with no attenuation
		source:      source{output: ":OUTP", levels: usualLevel, lowDBm: -20, needs: []setting{noSourceOffset}},
	},
	{
		identity: regexp.MustCompile(`^(ROHDE|R&S).*,(FPH|FPC|FSH)`), mode: ":INST SAN", resets: []string{freeRun}, bandwidth: ":BAND", attenuation: ":INP:ATT",
		units: []setting{powerUnit}, clearWrite: []setting{screenMode}, levelOffset: offset(":DISP:TRAC:Y:RLEV:OFFS"),
		comforts: []string{":INP:GAIN:STAT OFF", ":DISP:TRAC:Y:RLEV" + referenceLevel, ":DET SAMP", shortSweep},
		trace:    ":TRAC:DATA? TRACE1",
		source:   source{output: ":SOUR:TG", levels: []string{":SOUR:TG:POW"}, lowDBm: -40},
	},
	{
		identity: regexp.MustCompile(`^(KEYSIGHT|AGILENT).*,(N99|FIELDFOX)`), mode: `:INST "SA"`, resets: []string{":TRIG:SOUR FREE"}, bandwidth: ":BAND", attenuation: ":POW:ATT",
		units:      []setting{{header: ":AMPL:UNIT", value: "DBM"}, powerUnit},
		clearWrite: []setting{{header: ":TRAC1:TYPE", value: "CLRW"}, traceMode}, levelOffset: offset(":POW:EXTG"),
		comforts: []string{":POW:GAIN OFF", ":DISP:WIND:TRAC:Y:RLEV" + referenceLevel, ":DET:FUNC SAMP", shortSweep},
		trace:    ":TRAC1:DATA?",
		source:   source{output: ":SOUR:ENAB", levels: usualLevel, lowDBm: -45, needs: []setting{{header: ":SOUR:TRAC", value: "ON"}}},
	},
	{
		identity: regexp.MustCompile(`^(KEYSIGHT|AGILENT|HEWLETT).*,(E44|ESA|N932)`), resets: []string{freeRun}, bandwidth: ":BAND", attenuation: ":POW:ATT",
		units: []setting{powerUnit}, clearWrite: []setting{traceMode}, levelOffset: []setting{{header: usualOffset.header, value: "0"}},
		comforts: []string{":POW:GAIN OFF", ":DISP:WIND:TRAC:Y:RLEV" + referenceLevel, ":DET SAMP", ":AVER OFF", shortSweep},
		trace:    ":TRAC:DATA? TRACE1",
	},
	{
		identity: regexp.MustCompile(`^GW.*,GSP-?93`), resets: []string{freeRun}, bandwidth: ":BAND", attenuation: ":INP:ATT",
		units:      []setting{powerUnit},
		clearWrite: []setting{{":DISP:TRAC1:MODE", "WRIT", true}, {":TRAC1:MODE", "WRIT", true}}, levelOffset: []setting{{":DISP:TRAC:Y:RLEV:OFFS", "0", true}, usualOffset},
		comforts: []string{":DISP:TRAC:Y:RLEV" + referenceLevel, ":DET SAMP", ":AVER:STAT OFF", shortSweep},
		trace:    ":TRAC? TRAC1",
		source:   source{output: ":OUTP", levels: usualLevel, lowDBm: -50},
	},
	{
		identity: regexp.MustCompile(`^GW.*,GSP-?818`), resets: []string{freeRun}, bandwidth: ":BAND", attenuation: ":POW:ATT",
		units: []setting{{":UNIT:POW", "DBM", true}}, clearWrite: []setting{traceMode}, levelOffset: []setting{{":DISP:WIN:TRAC:Y:RLEV:OFFS", "0", true}},
		comforts: []string{":DISP:WIN:TRAC:Y:RLEV" + referenceLevel, ":DET SAMP"},
		trace:    ":TRAC? TRACE1", wait: byClock, noErrorQueue: true,
	},
	{
		identity: regexp.MustCompile(`^ANRITSU.*,(MS27|MS20|MT82|S3|S4)`), resets: []string{freeRun}, bandwidth: ":BAND", attenuation: ":POW:ATT",
		units: []setting{powerUnit}, clearWrite: []setting{{header: ":AVER:TYPE", value: "NONE"}, traceMode}, levelOffset: []setting{{header: usualOffset.header, value: "0"}},
		comforts: []string{":POW:GAIN OFF", ":DISP:WIND:TRAC:Y:RLEV" + referenceLevel, ":DET SAMP"},
		trace:    ":TRAC:DATA? 1", wait: byCompletedBit,
	},
}

// common is for a model that no dialect matches.
var common = dialect{
	resets: []string{freeRun}, bandwidth: ":BAND", attenuation: ":POW:ATT",
	units:       []setting{powerUnit},
	clearWrite:  []setting{{":TRAC1:MODE", "WRIT", true}, {":TRAC1:TYPE", "WRIT", true}, {":DISP:TRAC:MODE", "WRIT", true}},
	levelOffset: []setting{usualOffset},
	trace:       ":TRAC:DATA? TRACE1",
}

// topFrequenciesHz is for models whose name fixes their range. Others are asked.
var topFrequenciesHz = map[string]float64{
	"DSA815": 1.5e9, "DSA832": 3.2e9, "DSA875": 7.5e9,
	"SSA3015": 1.5e9, "SSA3021": 2.1e9, "SSA3032": 3.2e9, "SSA3075": 7.5e9,
	"GSP9300": 3e9, "GSP9330": 3.25e9, "GSP818": 1.8e9,
}

type model struct {
	name string
	dialect
	// band is zero if the name does not tell.
	band wire.Band
}

func parseIdentity(identity string) model {
	fields := strings.Split(strings.Trim(identity, `"`), ",")
	for len(fields) < 4 {
		fields = append(fields, "")
	}
	m := model{name: wire.Printable(fields[0] + " " + fields[1] + " " + fields[3]), dialect: common}
	number := strings.ToUpper(strings.TrimSpace(fields[1]))
	for _, d := range dialects {
		if d.identity.MatchString(strings.ToUpper(fields[0]) + "," + number) {
			m.dialect = d
		}
	}
	for prefix, topHz := range topFrequenciesHz {
		if m.known() && strings.HasPrefix(strings.ReplaceAll(number, "-", ""), prefix) {
			m.band = wire.Band{LowHz: 9e3, HighHz: topHz}
		}
	}
	return m
}

// videoBandwidth gives the header of the video filter.
func (d dialect) videoBandwidth() string { return d.bandwidth + ":VID" }

func (d dialect) known() bool { return d.identity != nil }
