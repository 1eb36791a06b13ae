package surveys

import (
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys/site"
)

func readingOf(r surveyfile.Record, file string) Reading {
	return Reading{ID: r.ID, Point: r.Point, Tx: r.Tx, Place: site.Place{X: r.X, Y: r.Y, Z: r.Z, Floor: r.Floor},
		LevelDBm: r.LevelDBm, BelowFloor: r.BelowFloor, AntennaGainDBi: r.AntennaGainDBi, CableLossDB: r.CableLossDB,
		Time: r.Time, Samples: r.Samples, SpreadDB: r.SpreadDB, Instrument: r.Instrument, Settings: r.Settings,
		FrequencyMHz: r.FrequencyMHz, Simulated: r.Simulated, UplinkDBm: r.UplinkDBm, VoiceQuality: r.VoiceQuality, File: file, Line: r.Line}
}

func (r Reading) record() surveyfile.Record {
	return surveyfile.Record{ID: r.ID, Point: r.Point, Tx: r.Tx, X: r.X, Y: r.Y, Z: r.Z, Floor: r.Floor,
		LevelDBm: r.LevelDBm, BelowFloor: r.BelowFloor, AntennaGainDBi: r.AntennaGainDBi, CableLossDB: r.CableLossDB,
		Time: r.Time, Samples: r.Samples, SpreadDB: r.SpreadDB, Instrument: r.Instrument, Settings: r.Settings,
		FrequencyMHz: r.FrequencyMHz, Simulated: r.Simulated, UplinkDBm: r.UplinkDBm, VoiceQuality: r.VoiceQuality}.Tuned()
}
