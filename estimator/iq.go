package estimator

import (
	"errors"

	"github.com/nift/nift/estimator/internal/analytic"
	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp/kernel"
)

// An IQTracker follows the signed frequency of one complex tone, anywhere from
// minus to plus half the rate. Its methods behave as those of [Tracker] do.
type IQTracker struct {
	reporter
	meter *analytic.Meter
	span  int // samples that the level is measured over
}

// NewIQ returns a tracker for complex samples. c.Method must be [MethodAuto]:
// the other formulas lose the sign.
func NewIQ(c Config) (*IQTracker, error) {
	unbounded := c.MinHz == 0
	c, err := c.resolvedUpTo(highestIQRate, clockSlack)
	if err != nil {
		return nil, err
	}
	if c.Method != MethodAuto {
		return nil, errors.New("method " + c.Method.String() + " loses the sign of an I/Q tone: use method auto")
	}
	t := &IQTracker{reporter: newReporter(c), meter: analytic.New(c.Rate), span: levelSpan(c.Rate)}
	// A complex tone has twice the power of a real one.
	t.silence, t.sinePower = 2*t.silence, 2*t.sinePower
	if unbounded {
		t.minHz = 0
	}
	return t, nil
}

// Write consumes samples whose real part is I and whose imaginary part is Q.
func (t *IQTracker) Write(samples []complex64) {
	for i := len(samples) - 1; i >= 0; i-- {
		if !kernel.Usable(real(samples[i])) || !kernel.Usable(imag(samples[i])) {
			t.Gap(int64(i + 1))
			samples = samples[i+1:]
			break
		}
	}
	t.meter.Write(samples)
	t.samples += int64(len(samples))
}

// Gap tells the tracker that samples were lost after those written so far.
func (t *IQTracker) Gap(lost int64) {
	t.lose(lost)
	t.meter.Reset()
}

// Read measures, and returns the reading after the samples written so far.
func (t *IQTracker) Read() Reading {
	var e estimate.Estimate
	power := t.meter.Power(t.span)
	if power >= t.silence {
		e = t.meter.Measure()
	}
	return t.report(result{Estimate: e, formula: FormulaSigned}, power)
}
