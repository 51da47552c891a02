package note

import (
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/model"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// A listener is the model at work on one band.
type listener struct {
	*model.Listener
	band
	ratio   float64 // as from band.ratio
	topHz   float64 // the real upper bound
	awake   bool
	updated int64 // the sample count at the last update
	fresh   bool  // that made a new frame
}

// newListener returns a listener that weighs all that it can hear within the bounds, though it answers
// only for its band.
func newListener(history *pyramid.Pyramid, bounds Bounds, b band) listener {
	heard := spectrum.Band{
		Low:  max(frame.Range.Low, float32(bounds.MinHz*(1-roughShare)*b.speed)),
		High: min(frame.Range.High, float32(bounds.MaxHz*(1+roughShare)*b.speed)),
	}
	if bounds.MaxHz == bounds.Rate/2 { // no bound was asked for, so the model should not take the search to be narrow
		heard.High = frame.Range.High
	}
	ratio := b.ratio(bounds.Rate)
	fitted := model.NewListener(frame.New(history, ratio, heard), model.Fitted(), model.Usual)
	return listener{Listener: fitted, band: b, ratio: ratio, topHz: bounds.MaxHz}
}

// update lets the model hear the samples up to count now.
// A listener that was asleep begins from so many samples back.
func (l *listener) update(now, back int64, steady bool) {
	if !l.awake {
		l.awake = true
		l.Restart(int(float64(back) / l.ratio))
	}
	l.updated, l.fresh = now, l.Update(steady)
}

// hz returns the real frequency of the note that it has chosen in its band, or 0.
func (l *listener) hz() float64 {
	hz := float64(l.Choice.Hz) / l.speed
	if !l.awake || hz < l.lowHz || hz > l.highHz {
		return 0
	}
	return hz
}

// fallen reports whether the sound is far weaker than a moment ago. It may then be hum that a note had covered.
func (l *listener) fallen() bool {
	const fallDB = 20
	return l.Level < l.Loudest-fallDB
}

// samples converts the model's seconds to real samples.
func (l *listener) samples(seconds float32) float64 { return float64(seconds) * frame.Rate * l.ratio }
