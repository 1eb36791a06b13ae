package emulator

// scpiModel is one maker's analyser. Headers are in the manuals' notation:
// capitals are the short form, and brackets hold what may be left out.
type scpiModel struct {
	identity string
	topHz    float64
	points   int
	// headers gives the header of each role, beyond scpiCommonHeaders. An empty one is taken away.
	headers map[string]string
	// traceName is the parameter that the trace query needs.
	traceName string
	// clearWrite and maxHold are the trace mode's keywords.
	clearWrite, maxHold string
	// block wraps even an ASCII trace in a block, and trailer follows its last value.
	block              bool
	separator, trailer string
	// bareUnitHz is the unit of a frequency sent without one.
	bareUnitHz float64
	// mode, if set, must be selected before anything else works.
	mode string
	// wedges is a unit that falls silent for good after a query that it does not know.
	wedges bool
	// eagerOPC answers *OPC? before the sweep has ended.
	eagerOPC bool
	// continuousOnly has no single sweep.
	continuousOnly bool
	// roundsUp takes the next wider bandwidth, where others take the next narrower.
	roundsUp bool
	// outputStepDB, if not zero, is the step to which the generator's level is rounded.
	lowestOutputDBm, outputStepDB float64
}

var scpiCommonHeaders = map[string]string{
	"identify": "*IDN", "clear": "*CLS", "complete": "*OPC", "error": "SYSTem:ERRor[:NEXT]",
	"centre": "[SENSe:]FREQuency:CENTer", "span": "[SENSe:]FREQuency:SPAN", "full span": "[SENSe:]FREQuency:SPAN:FULL",
	"bandwidth": "[SENSe:]BANDwidth[:RESolution]", "attenuation": "[SENSe:]POWer[:RF]:ATTenuation",
	"unit": "UNIT:POWer", "format": "FORMat[:TRACe][:DATA]", "trace mode": "TRACe[1]:MODE", "trace": "TRACe[:DATA]",
	"offset":     "DISPlay:WINDow:TRACe:Y[:SCALe]:RLEVel:OFFSet",
	"continuous": "INITiate:CONTinuous", "start": "INITiate[:IMMediate]",
	"video": "[SENSe:]BANDwidth:VIDeo", "marker": "CALCulate:MARKer[1]:Y",
}

var (
	rigol = scpiModel{
		identity: "Rigol Technologies,DSA815,EMULATED,00.01.19.00.02-emulated", topHz: 1.5e9, points: 601,
		headers: map[string]string{
			"offset": "DISPlay:WINdow:TRACe:Y:SCALe:RLEVel:OFFSet", "condition": "STATus:OPERation:CONDition",
			"output": "OUTPut[:STATe]", "level": "SOURce:POWer:LEVel:IMMediate:AMPLitude",
			"level offset": "SOURce:CORRection:OFFSet", "level mode": "SOURce:POWer:MODE", "trigger": "TRIGger:SEQuence:SOURce",
		},
		traceName: "TRACE1", block: true, separator: ", ", wedges: true, eagerOPC: true, lowestOutputDBm: -20, outputStepDB: 1,
	}
	siglent = scpiModel{
		identity: "Siglent Technologies,SSA3021X,EMULATED,1.2.9.1-emulated", topHz: 2.1e9, points: 751,
		headers: map[string]string{
			"error": "", "bandwidth": "[SENSe:]BWIDth[:RESolution]", "video": "[SENSe:]BWIDth:VIDeo", "trigger": "TRIGger[:SEQuence]:SOURce",
			"output": "OUTPut[:STATe]", "level": "SOURce:POWer", "level offset": "SOURce:CORRection:OFFSet",
		},
		traceName: "1", trailer: ",", roundsUp: true, lowestOutputDBm: -20, outputStepDB: 1,
	}
	rohdeSchwarz = scpiModel{
		identity: "Rohde&Schwarz,FPH,EMULATED/000000,V2.21-emulated", topHz: 4e9, points: 711,
		headers: map[string]string{
			"mode": "INSTrument[:SELect]", "attenuation": "INPut:ATTenuation", "trace mode": "DISPlay[:WINDow]:TRACe[1]:MODE",
			"offset": "DISPlay[:WINDow]:TRACe:Y[:SCALe]:RLEVel:OFFSet", "output": "SOURce:TG[:STATe]", "level": "SOURce:TG:POWer",
		},
		traceName: "TRACE1", bareUnitHz: 1e6, mode: "SAN", lowestOutputDBm: -40,
	}
	keysight = scpiModel{
		identity: "Keysight Technologies,N9914A,EMULATED,A.10.17-emulated", topHz: 6.5e9, points: 401,
		headers: map[string]string{
			"mode": "INSTrument[:SELect]", "unit": "[SENSe:]AMPLitude:UNIT", "trace mode": "TRACe[1]:TYPE", "trace": "TRACe[1]:DATA",
			"offset": "[SENSe:]POWer[:RF]:EXTGain", "output": "SOURce:ENABle", "level": "SOURce:POWer", "tracking": "SOURce:TRACking",
		},
		clearWrite: "CLRW", mode: `"SA"`, lowestOutputDBm: -45,
	}
	gwInstek = scpiModel{
		identity: "GWINSTEK,GSP-9300,EMULATED,T.1.0.0.0-emulated", topHz: 3e9, points: 601,
		headers: map[string]string{
			"attenuation": "INPut:ATTenuation", "trace mode": "DISPlay[:WINDow]:TRACe1:MODE", "condition": "STATus:OPERation:CONDition",
			"offset": "DISPlay[:WINDow]:TRACe:Y[:SCALe]:RLEVel:OFFSet", "output": "OUTPut[:STATe]", "level": "SOURce:POWer",
		},
		traceName: "TRAC1", lowestOutputDBm: -50,
	}
	gwInstek818 = scpiModel{
		identity: "GWINSTEK, GSP-818, EMULATED, V1.0.0-emulated", topHz: 1.8e9, points: 601,
		headers: map[string]string{
			"complete": "", "error": "", "start": "", "sweep time": "[SENSe:]SWEep:TIME", "offset": "DISPlay:WINdow:TRACe:Y[:SCALe]:RLEVel:OFFSet",
		},
		traceName: "TRACE1", continuousOnly: true,
	}
	anritsu = scpiModel{
		identity: `"Anritsu,MS2712E/10/2,EMULATED,1.23-emulated"`, topHz: 4e9, points: 551,
		headers:   map[string]string{"complete": "", "trace mode": "[SENSe:]AVERage:TYPE", "operation": "STATus:OPERation"},
		traceName: "1", block: true, clearWrite: "NONE", maxHold: "MAX",
	}
	otherSCPI = scpiModel{
		identity: "Example Instruments,SA-1,EMULATED,1.0-emulated", topHz: 3e9, points: 501, traceName: "TRACE1",
	}
)
