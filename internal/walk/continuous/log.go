package continuous

import (
	"slices"
	"sort"
	"sync"
	"time"
)

// Memory is how long a Log keeps a sample, and so how late a leg may be handed in.
const Memory = time.Hour

// Log keeps the recent samples of each transmitter. The marks carry their own times, so a leg that reaches the
// log late, over a link that was down, is placed as well as one that did not. It is safe for concurrent use.
type Log struct {
	mutex   sync.Mutex
	samples [][]Sample
}

// NewLog returns an empty log.
func NewLog(transmitters int) *Log { return &Log{samples: make([][]Sample, transmitters)} }

// Add takes a transmitter's newest sample.
func (l *Log) Add(tx int, sample Sample) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	kept := l.samples[tx]
	// If the clock was set back, two moments would share a time.
	kept = kept[firstFrom(kept, sample.Time.Add(-Memory)):firstFrom(kept, sample.Time.Add(time.Nanosecond))]
	l.samples[tx] = append(kept, sample)
}

// Between returns each transmitter's samples from one moment up to another.
func (l *Log) Between(from, to time.Time) [][]Sample {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	found := make([][]Sample, len(l.samples))
	for tx, samples := range l.samples {
		samples = samples[firstFrom(samples, from):]
		found[tx] = slices.Clone(samples[:firstFrom(samples, to)])
	}
	return found
}

func firstFrom(samples []Sample, moment time.Time) int {
	return sort.Search(len(samples), func(i int) bool { return !samples[i].Time.Before(moment) })
}
