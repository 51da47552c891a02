// Package lock listens for one note. It picks that note out of louder sounds, follows a slack string from far below,
// and never takes an overtone of a lower note for it.
package lock

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// The spectrum is examined every lookSeconds. The window is up to windowSeconds long.
	lookSeconds, windowSeconds = 0.02, 0.4
	// It takes leastPeriods of a note to part its partials.
	leastPeriods = 4
	// Two readings are of one note if they are within sameCents.
	sameCents = 40
	// lowestHz is the bottom of the whole sound's tracker. It may name an overtone of a note that is under that.
	lowestHz = 20
)

// A Range says where to listen, in Hz.
type Range struct {
	// Between Low and High, a note is picked out of any other sound.
	Low, High float64
	// From Slack to Low, the note is followed if it is the one that was played last. 0 leaves that out.
	Slack float64
	// Instrument says that there are other strings, which may ring at the very pitch that is wanted.
	// The note that was played last is then always the one that is read, however high it is.
	Instrument bool
}

// A Lock chooses between a tracker of its own range, and one of the whole sound. It allocates nothing after [New].
type Lock struct {
	Range
	rate     float64
	near     *estimator.Tracker
	asleep   bool
	partials *estimator.PartialMeter
	spectrum spectrum
	due      int64 // the sample count at which to look again
}

// New returns a lock on a signal at rate Hz.
func New(rate float64, r Range) (*Lock, error) {
	// It needs no threshold of its own, since it sleeps while the whole sound is silent.
	near, err := estimator.New(estimator.Config{Rate: rate, MinHz: r.Low, MaxHz: r.High, SilenceDB: estimator.FloorDB})
	if err != nil {
		return nil, err
	}
	partials, err := estimator.NewPartialMeter(rate)
	if err != nil {
		return nil, err
	}
	return &Lock{Range: r, rate: rate, near: near, partials: partials}, nil
}

// Write takes a hop, and the reading of a tracker that has no bounds. It returns the reading of the locked note.
func (l *Lock) Write(samples []float32, whole *estimator.Reading) estimator.Reading {
	if whole.State == estimator.StateSilent || whole.State == estimator.StateGap {
		l.sleep()
		return *whole
	}
	l.asleep = false
	l.near.Write(samples)
	l.partials.Write(samples)
	near := l.near.Read()
	near.Samples = whole.Samples
	if r := l.choose(&near, whole); r != nil && !l.isOverAnInaudibleNote(r) {
		return *r
	}
	return estimator.Reading{Samples: whole.Samples, LevelDB: whole.LevelDB, State: estimator.StateNoisy}
}

func (l *Lock) sleep() {
	if !l.asleep {
		l.near.Gap(0)
		l.near.Read() // this one would say "gap"
		l.partials.Gap()
	}
	l.asleep = true
}

// choose returns the reading to show, or nil.
func (l *Lock) choose(near, whole *estimator.Reading) *estimator.Reading {
	var slack *estimator.Reading
	if l.Slack > 0 && whole.Hz >= l.Slack && (whole.Hz <= l.High || l.Instrument) {
		slack = whole
	}
	switch {
	case slack != nil && l.Instrument:
		return slack
	case near.Hz == 0 && slack != nil && slack.Hz < l.Low && l.hasToneBeside(slack):
		return nil // its own tracker is yet to find that tone
	case near.Hz == 0:
		return slack
	case math.Abs(dsp.Cents(near.Hz/whole.Hz)) < sameCents:
		return whole // so that a lock does not change the reading of a note that is heard anyway
	}
	s := l.look(near.Hz, whole.Samples)
	switch {
	case s.span*near.Hz < 2*leastPeriods:
		return nil
	case s.isOvertone(near.Hz, whole.Hz), slack != nil && !s.standsBeside(near.Hz, whole.Hz):
		return slack
	}
	return near
}

// hasToneBeside says whether the range may hold a sound of its own, beside a lower note.
func (l *Lock) hasToneBeside(lower *estimator.Reading) bool {
	s := l.look(lower.Hz, lower.Samples)
	inRange := stiff.Around(s.partials, (l.Low+l.High)/2, (l.High-l.Low)/2)
	return s.span*lower.Hz < 2*leastPeriods || slices.ContainsFunc(inRange, func(p estimator.Partial) bool {
		return s.standsBeside(p.Hz, lower.Hz) && !s.isOvertone(p.Hz, lower.Hz)
	})
}

// isOverAnInaudibleNote says whether a reading may be an overtone of a string that is too slack for any tracker.
func (l *Lock) isOverAnInaudibleNote(r *estimator.Reading) bool {
	if l.Slack == 0 || l.Slack >= lowestHz || r.Hz > 3*lowestHz {
		return false
	}
	s := l.look(r.Hz, r.Samples)
	return s.span*r.Hz < 2*leastPeriods || s.isOvertone(r.Hz, 0)
}

// look returns the recent partials, in a window that suits a note at hz.
func (l *Lock) look(hz float64, now int64) *spectrum {
	const topOrder = 4
	if s := &l.spectrum; now >= l.due || l.partials.Age() < s.span {
		l.due = now + int64(lookSeconds*l.rate)
		s.partials, s.span = l.partials.Measure(max(windowSeconds, 6*leastPeriods/hz), topOrder*max(hz, l.High))
	}
	return &l.spectrum
}

// A Tracker is a tracker of the whole sound, with a [Lock] after it.
type Tracker struct {
	*estimator.Tracker
	lock *Lock
	hop  []float32
}

// NewTracker returns a tracker that is read at least every hop samples. It ignores the bounds in c.
func NewTracker(c estimator.Config, r Range, hop int) (*Tracker, error) {
	l, err := New(c.Rate, r)
	if err != nil {
		return nil, err
	}
	c.MinHz, c.MaxHz = min(lowestHz, r.Low), 0
	whole, err := estimator.New(c)
	return &Tracker{whole, l, make([]float32, 0, hop)}, err
}

// Write is as for an [estimator.Tracker].
func (t *Tracker) Write(samples []float32) {
	t.Tracker.Write(samples)
	t.hop = append(t.hop, samples...)
}

// Read returns the reading of the locked note.
func (t *Tracker) Read() estimator.Reading {
	whole, samples := t.Tracker.Read(), t.hop
	t.hop = t.hop[:0]
	return t.lock.Write(samples, &whole)
}
