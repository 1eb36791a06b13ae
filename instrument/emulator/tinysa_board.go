package emulator

import (
	"math"

	"gonum.org/v1/gonum/interp"
)

// tinySABoard is the hardware, which decides what the unit makes of a bandwidth or a level.
type tinySABoard struct {
	ultra bool
	// switchDB is the loss of the output switch, which serves as a step attenuator.
	switchDB float64
	// The low output loses lossDB at atMHz, and makes that up for as long as it has drive to spare.
	// They follow the firmware's default calibration, to about 0.2 dB.
	atMHz, lossDB []float64
}

var (
	basicBoard = tinySABoard{
		switchDB: 34,
		atMHz:    []float64{0.1, 0.2, 0.5, 140, 200, 300, 330, 349},
		lossDB:   []float64{2.8, 1.6, -0.4, -0.4, 0.4, 3, 4, 8.1},
	}
	earlyBasicBoard = tinySABoard{switchDB: 29, atMHz: basicBoard.atMHz, lossDB: basicBoard.lossDB}
	zs405Board      = tinySABoard{
		ultra: true, switchDB: 25,
		atMHz:  []float64{0.1, 0.2, 5, 120, 690, 780, 810, 823, 823.001, 1129.999, 1130, 1390, 1580, 1950, 2210, 2800, 2980, 3200, 3360, 3600, 3990, 4220, 5010, 5400},
		lossDB: []float64{1.1, -0.8, -4, -4.7, -3, -1.1, 1, 2.9, -3.6, 0.2, -1.8, 0.7, 0.7, -2.2, -2.2, 0.8, -0.1, 0.7, 1.9, 2.2, 0.8, 1.8, 7.6, 7.4},
	}
	zs406Board = tinySABoard{
		ultra: true, switchDB: 25,
		atMHz:  []float64{0.1, 2, 50, 760, 823, 1129.999, 1130, 2200, 2800, 4370, 4940, 5480},
		lossDB: []float64{-0.4, -5.6, -6.4, -5.5, -3.8, -0.1, -4.9, -4.2, -2, -0.7, 2.1, 1.8},
	}
	zs407Board = tinySABoard{
		ultra: true, switchDB: 25,
		atMHz:  []float64{0.1, 0.2, 5, 780, 1129.999, 1130, 1580, 3880, 4980, 5630, 6480, 7000, 7500},
		lossDB: []float64{1.3, -1.4, -5.6, -5.2, -0.2, -4.6, -4.7, -0.4, 2.8, 1.8, 5, 10.8, 22.5},
	}
)

// lowOutputDBm is what leaves the socket when levelDBm is set. The host is never told.
func (b tinySABoard) lowOutputDBm(frequencyHz, levelDBm float64) float64 {
	const attenuatorDB = 31.5
	lowestDBm, highestDBm, driveRangeDB := -76.0, -7.0, 8.0
	if b.ultra {
		lowestDBm, highestDBm, driveRangeDB = -115, -18.5, 41.1
	}
	var loss interp.PiecewiseLinear
	_ = loss.Fit(b.atMHz, b.lossDB) // it never returns an error
	strongestDBm := highestDBm - loss.Predict(frequencyHz/1e6)
	setDBm := math.Trunc(2*clamp(levelDBm, lowestDBm, highestDBm)) / 2
	return clamp(setDBm, strongestDBm-driveRangeDB-b.switchDB-attenuatorDB, strongestDBm)
}

// highOutputDBm is for a Basic, whose HIGH socket has no attenuator but the switch.
func (b tinySABoard) highOutputDBm(levelDBm float64) float64 {
	const lowestDBm, highestDBm = -38, 9
	levelDBm = clamp(levelDBm, lowestDBm, highestDBm)
	var lossDB float64
	if levelDBm <= highestDBm-b.switchDB {
		lossDB = b.switchDB
	}
	return roundUp(levelDBm+lossDB, -5, -2, 0, 3, 6, highestDBm) - lossDB
}

// filterKHz is the bandwidth that the unit uses when asked for askedKHz.
func (b tinySABoard) filterKHz(askedKHz float64) float64 {
	if b.ultra {
		return roundUp(askedKHz, 0.2, 1, 3, 10, 30, 100, 300, 600, 850)
	}
	// These are some of a Basic's 55 filters.
	return roundUp(askedKHz, 3.1, 10.6, 14.2, 21, 32.2, 56.2, 75.2, 112.1, 127.9, 225.1, 335.5, 620.7)
}

// roundUp gives the first of the steps that is at least value, or else the last.
func roundUp(value float64, steps ...float64) float64 {
	for _, step := range steps {
		if step >= value {
			return step
		}
	}
	return steps[len(steps)-1]
}
