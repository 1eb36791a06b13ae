// Package rbw holds the resolution bandwidths that an analyser may be asked for.
package rbw

// The default is wide enough that a carrier 10 kHz off loses about 0.1 dB.
const (
	MinHz     = 10e3
	DefaultHz = 100e3
	MaxHz     = 300e3
)
