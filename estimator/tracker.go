package estimator

import (
	"math"

	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// A Tracker follows the frequency of one voice in a stream of real samples.
// It allocates nothing after [New]. It is not safe for concurrent use.
//
// Readings depend on the samples and on where Read is called, never on how the
// samples were cut into Writes.
type Tracker struct {
	reporter
	history *pyramid.Pyramid
	engine  engine
	stride  int // the most samples that the engine may go without an update
	pending int // samples since the last update
	span    int // samples that the level is measured over
	longest int // samples in the longest period

	result result // these two are as of the last update
	power  float64
}

// An engine measures the history that it shares with its Tracker.
type engine interface {
	// update measures the newest samples, whose variance is power.
	update(power float64) result
	// reset forgets the signal, after silence or lost samples.
	reset()
}

// New returns a tracker, or an error that says what is wrong with c.
func New(c Config) (*Tracker, error) {
	c, err := c.resolved()
	if err != nil {
		return nil, err
	}
	t := &Tracker{reporter: newReporter(c), span: levelSpan(c.Rate), longest: int(c.Rate / c.MinHz)}
	if c.Method == MethodAuto {
		a := newAuto(c)
		t.history, t.engine, t.stride = a.history, a, updateStride(c)
	} else {
		r := newRaw(c)
		t.history, t.engine, t.stride = r.history, r, math.MaxInt
	}
	return t, nil
}

// Write consumes samples, with full scale at ±1. A sample that is NaN,
// infinite or beyond ±1e12 counts as lost.
func (t *Tracker) Write(samples []float32) {
	for len(samples) > 0 {
		if t.pending == t.stride {
			t.update()
		}
		n := min(len(samples), t.stride-t.pending)
		if t.history.Write(samples[:n]) {
			t.pending += n
			t.samples += int64(n)
		} else {
			for kernel.Usable(samples[n-1]) {
				n--
			}
			t.Gap(int64(n))
		}
		samples = samples[n:]
	}
}

// Gap tells the tracker that samples were lost after those written so far. No
// later reading uses an earlier sample, and the next has [StateGap].
func (t *Tracker) Gap(lost int64) {
	t.lose(lost)
	t.history.Reset()
	t.engine.reset()
	t.pending, t.result, t.power = 0, result{}, 0
}

// Read measures, and returns the reading after the samples written so far.
func (t *Tracker) Read() Reading {
	if t.pending > 0 {
		t.update()
	}
	return t.report(t.result, t.power)
}

func (t *Tracker) update() {
	t.pending = 0
	recent, power := t.level()
	if power < t.silence {
		t.engine.reset()
		t.result = result{}
	} else {
		t.result = t.engine.update(power)
	}
	t.power = recent
	if t.result.Valid() {
		t.power = power
	}
}

// level returns the recent variance, and the variance that the sound is to be
// judged by. They differ where the newest samples may be the flat part of a low
// wave, with only its ringing in view.
func (t *Tracker) level() (recent, power float64) {
	const flat = 1e-3 // of the power over the longest period
	span := t.span
	if t.result.Valid() { // over whole periods it does not ripple
		period := min(2*math.Pi/t.result.Alpha, float64(t.longest))
		span = int(max(1, math.Round(float64(span)/period))*period + 0.5)
	}
	recent = t.history.Power(span)
	if span < t.longest && (recent < t.silence || !t.result.Valid()) {
		if whole := t.history.Power(t.longest); recent < max(t.silence, flat*whole) {
			return recent, max(recent, whole)
		}
	}
	return recent, recent
}
