package pipeline

import "github.com/nift/nift/estimator"

// A Tracker is what the real and the complex tracker have in common.
type Tracker interface {
	Write(samples []float32)
	Gap(lost int64)
	Read() estimator.Reading
	SetSilenceDB(db float64)
}

func newTracker(c Config) (Tracker, error) {
	if c.NewTracker != nil {
		return c.NewTracker(c.Tracker, c.Hop)
	}
	if !c.IQ {
		return estimator.New(c.Tracker)
	}
	t, err := estimator.NewIQ(c.Tracker)
	if err != nil {
		return nil, err
	}
	return &pairTracker{t, make([]complex64, c.Hop)}, nil
}

// A pairTracker takes up to a hop of I and Q in turn.
type pairTracker struct {
	*estimator.IQTracker
	pairs []complex64
}

func (t *pairTracker) Write(samples []float32) {
	pairs := t.pairs[:len(samples)/2]
	for i := range pairs {
		pairs[i] = complex(samples[2*i], samples[2*i+1])
	}
	t.IQTracker.Write(pairs)
}
