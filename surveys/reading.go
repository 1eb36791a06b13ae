// Package surveys holds readings, and the folder of append-only CSV files that stores them.
package surveys

import (
	"time"

	"github.com/wallfit/wallfit/surveys/site"
)

// Reading is the level of one transmitter at one place.
type Reading struct {
	ID    string // names it for withdrawal; unique in its project
	Point string // the user's name for the place, if any
	Tx    string
	site.Place

	// LevelDBm is as the analyser showed it. With BelowFloor, the signal was at or under it.
	LevelDBm   float64
	BelowFloor bool

	// The receiving chain, which LevelDBm includes.
	AntennaGainDBi float64
	CableLossDB    float64

	// What a walk also records.
	Time       time.Time
	Samples    int
	SpreadDB   float64
	Instrument string
	Settings   string
	Simulated  bool

	// Where it is stored: a path such as surveys/walk.csv, and a line of that file.
	File string
	Line int

	// FrequencyMHz is the frequency at which it was taken, or 0 if that is not known. It is stored as the first
	// item of Settings.
	FrequencyMHz float64

	// What an acceptance test may also record, or nil: the level that a radio here gave at the base station, and
	// the delivered audio quality, from 1 to 5. Surveys do not store them.
	UplinkDBm    *float64
	VoiceQuality *float64
}

// ReceiverGainDB returns what the receiving chain adds: level = EIRP + ReceiverGainDB - path loss.
func (r Reading) ReceiverGainDB() float64 { return r.AntennaGainDBi - r.CableLossDB }
