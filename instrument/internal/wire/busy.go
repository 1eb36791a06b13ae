package wire

import "context"

type busyKey struct{}

// OnBusy gives a context through which a driver can tell that its unit is alive,
// but will be some time yet.
func OnBusy(ctx context.Context, tell func(why string)) context.Context {
	return context.WithValue(ctx, busyKey{}, tell)
}

// StillBusy calls the function given to OnBusy, if any. why is a sentence for the user.
func StillBusy(ctx context.Context, why string) {
	if tell, ok := ctx.Value(busyKey{}).(func(string)); ok {
		tell(why)
	}
}

// HoldsScan reports whether data holds a run of a tinySA's `scanraw` points: each
// is `x`, then a 16-bit level in 32nds of a dB, low byte first.
func HoldsScan(data []byte) bool {
	const (
		pointBytes = 3
		// fewestPoints is more than the driver's own scans have, and too many for chance.
		fewestPoints = 8
		// A high byte above this would mean over 200 dB. An RF Explorer's sweep is full of such bytes.
		highestByte = 200 * 32 >> 8
		belowZero   = 0xf0
	)
	var runs [pointBytes]int
	for i := 0; i+pointBytes <= len(data); i++ {
		run, high := &runs[i%pointBytes], data[i+2]
		if data[i] != 'x' || high > highestByte && high < belowZero {
			*run = 0
			continue
		}
		*run++
		if *run == fewestPoints {
			return true
		}
	}
	return false
}
