// Package tuner turns a tracker's readings into what a tuner shows. A [Needle]
// runs with the tracker and a [Session] with the display; a [Feed] goes from
// one to the other.
package tuner

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/music/vibrato"
)

// Times are in seconds of signal, and pitches in cents above 1 Hz.
const (
	// calmTime averages out the beating of a string's partials. The average
	// shortens as the pitch pulls away from it, as when a peg turns, and is
	// halved at turnCents. quickTime is that of the average that tells.
	calmTime, quickTime = 0.35, 0.06
	turnCents           = 2.5
	// A reading this far from the needle, and as many of its own standard
	// deviations, is a new note once a second one agrees.
	newNoteCents, newNoteSigmas = 30, 3
	// pluckDB is a rise in level that means the string was played again.
	pluckDB = 6
	// A reading vaguer than sureCents moves the needle less.
	sureCents = 1

	// bridgeTime is a loss of pitch too short to see.
	bridgeTime = 0.06
	// A note that lasted noteTime is held for holdTime: enough to look up.
	noteTime, holdTime = 0.1, 2
	// clipTime keeps the warning up long enough to read.
	clipTime = 1

	// meterTime is the least between changes of the level and the formula, so that they can be read.
	meterTime = 0.1
	// The centre of a vibrato is known no better than centreCents.
	centreCents = 0.5

	// historyStep shows the shape of a vibrato, and widestHistory entries fill the widest view.
	historyStep, widestHistory = 0.025, 360
	historySize                = 2 * widestHistory
)

// A Pitch is a frequency and its standard deviation, in Hz. Zero is no pitch.
type Pitch struct{ Hz, SigmaHz float64 }

// A Feed is the state of a Needle.
type Feed struct {
	Reading estimator.Reading // a recent one, in the present state
	Lost    int64             // samples so far
	// Pitch is the centre of the Vibrato, if there is one.
	Pitch   Pitch
	Vibrato vibrato.Swing
	// Held says that Pitch is that of a note which has ended.
	Held    bool
	Clipped bool
	// Cycles and Seconds add up the tone so far, unsmoothed.
	Cycles, Seconds float64
	// Beat is as in [State]. Other is the second note of an interval.
	Beat  float64
	Other Pitch
	// Key is the piano's key that was heard last, or 0 without a piano. KeyInDoubt says that it may be the next one.
	Key        tuning.Key
	KeyInDoubt bool

	chord   chordFeed
	clock   float64            // seconds of signal
	history [historySize]entry // a ring
	entries int64
	// Changes counts the notes that have begun and ended.
	Changes int64
}

// An entry is a moment of the history.
type entry struct {
	steady, raw float32 // Hz
	key         uint8   // as in Feed
}

// A Needle steadies readings without slowing a change of note. It allocates
// nothing.
type Needle struct {
	rate  float64
	width int // samples in a frame
	feed  Feed
	clips [2]dsp.ClipDetector

	samples     int64 // so far
	vibrato     vibrato.Meter
	raw         float64 // the last pitch that was no stray
	calm, quick float64 // averages of the pitch
	variance    float64 // of one reading, averaged likewise
	age         float64 // since the note began or was played again
	stray       float64 // the last reading, if it was far from the needle
	lowDB       float64 // follows the level down at once, and up slowly
	sounding    bool
	toneAt      float64

	kept              Pitch // of the last real note
	keptAt, clippedAt float64
}

// NewNeedle returns a Needle for a signal at rate Hz, which may be I and Q.
func NewNeedle(rate float64, iq bool) *Needle {
	n := &Needle{rate: rate, width: 1, clippedAt: math.Inf(-1)}
	if iq {
		n.width = 2
	}
	return n
}

// Write takes a reading, the samples that led to it, and the count of all
// samples lost. The Feed is valid until the next Write.
func (n *Needle) Write(r *estimator.Reading, samples []float32, lost int64) *Feed {
	f := &n.feed
	now, step := float64(r.Samples)/n.rate, float64(r.Samples-n.samples)/n.rate
	n.samples, f.Lost, f.clock = r.Samples, lost, now
	if r.State != f.Reading.State || f.Reading.Samples == 0 || float64(r.Samples-f.Reading.Samples) >= meterTime*n.rate {
		f.Reading = *r
	}
	for i, x := range samples {
		if n.clips[i&(n.width-1)].Next(x) > 0 {
			n.clippedAt = now
		}
	}
	f.Clipped = now-n.clippedAt < clipTime

	if r.State == estimator.StateTone && r.Hz != 0 && n.follow(r, step) {
		n.toneAt = now
		hz, turning := dsp.Ratio(n.calm), math.Abs(r.Hz)
		// Readings that share no samples are independent.
		independent := max(1, min(n.age/2, n.memory())/max(r.Span, step))
		sigma := math.Sqrt(n.variance / independent)
		f.Vibrato = n.vibrato.Swing
		if f.Vibrato.Rate > 0 {
			sigma, turning = max(sigma, centreCents), hz
		}
		f.Cycles, f.Seconds = f.Cycles+turning*step, f.Seconds+step
		f.Pitch, f.Held = Pitch{math.Copysign(hz, r.Hz), hz * sigma * dsp.Cent}, false
		if n.age >= noteTime {
			n.kept, n.keptAt = f.Pitch, now
		}
	} else if now-n.toneAt > bridgeTime || r.State == estimator.StateGap {
		if now-n.keptAt > holdTime {
			n.kept = Pitch{}
		}
		if n.sounding {
			f.Changes++
			n.vibrato = vibrato.Meter{}
		}
		n.sounding, f.Pitch, f.Vibrato, f.Held = false, n.kept, vibrato.Swing{}, n.kept.Hz != 0
	}
	n.record(now)
	return f
}

// memory returns the time over which the needle now averages.
func (n *Needle) memory() float64 {
	pull := (n.quick - n.calm) / turnCents
	return calmTime / (1 + pull*pull)
}

// follow moves the needle, unless the reading is a stray.
func (n *Needle) follow(r *estimator.Reading, step float64) bool {
	pitch, sigma := dsp.Cents(math.Abs(r.Hz)), r.SigmaHz/dsp.Cent/math.Abs(r.Hz)
	far := newNoteCents + newNoteSigmas*sigma
	if n.sounding && math.Abs(pitch-n.raw) > far && math.Abs(pitch-n.stray) > far {
		n.stray = pitch
		return false
	}
	n.raw, n.stray = pitch, math.Inf(1)
	swung := n.vibrato.Rate > 0
	n.vibrato.Add(pitch, step)
	if n.vibrato.Rate > 0 {
		pitch = n.vibrato.Centre
	}
	if !n.sounding || math.Abs(pitch-n.quick) > far || !swung && n.vibrato.Rate > 0 {
		n.feed.Changes++
		n.sounding, n.age, n.lowDB = true, 0, r.LevelDB
		n.calm, n.quick, n.variance = pitch, pitch, sigma*sigma
	}
	if r.LevelDB > n.lowDB+pluckDB {
		n.age, n.lowDB = 0, r.LevelDB
	}
	n.lowDB = min(r.LevelDB, n.lowDB+(r.LevelDB-n.lowDB)*share(step, quickTime))

	// A young note has a short memory, so that its attack is soon forgotten.
	n.age += step
	trust := (n.variance + sureCents*sureCents) / (max(n.variance, sigma*sigma) + sureCents*sureCents)
	n.quick += (pitch - n.quick) * trust * share(step, min(n.age/4, quickTime))
	weight := share(step, min(n.age/4, n.memory()))
	n.calm += (pitch - n.calm) * trust * weight
	n.variance += (sigma*sigma - n.variance) * trust * share(step, min(n.age/4, quickTime))
	return true
}

// share returns the weight of a step in an average with a time constant.
func share(step, constant float64) float64 { return 1 - math.Exp(-step/constant) }

func (n *Needle) record(now float64) {
	f, due := &n.feed, int64(now/historyStep)
	for f.entries = max(f.entries, due-historySize); f.entries < due; f.entries++ {
		entry := &f.history[f.entries%historySize]
		entry.steady, entry.raw = float32(dsp.Ratio(n.quick)), float32(dsp.Ratio(n.raw))
		entry.key = uint8(f.Key)
		if !n.sounding {
			entry.steady, entry.raw = 0, 0
		} else if n.vibrato.Rate > 0 {
			entry.steady = entry.raw
		}
	}
}
