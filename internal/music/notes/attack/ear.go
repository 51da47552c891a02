package attack

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/resample"
)

// HopSamples is about the samples in a hop, at the model's rate.
const HopSamples = resample.Rate / 200

const (
	keptHops = 128
	// faintest is added to a power, so that silence has a logarithm.
	faintest = 1e-13
)

// A Moment is what is known of one hop.
type Moment struct {
	// At is the time of its end in seconds, and DB its level.
	At, DB float64
	// Pitch is in cents above 1 Hz, or 0 for none.
	Pitch  float64
	Silent bool

	cues cues
	past past
	end  int64 // the count of the model's samples
}

// past sums up all that came before a moment.
type past struct {
	pitch, pitchedAt float64 // the last pitch, and its time
	pitchedDB        float32 // the level then
	centre           float64 // the mean pitch over about 0.2 s
	wander           float32 // the usual cents from one hop to the next
	loudest, floor   float32 // the extremes of the level, slowly forgotten
	attackAt         float64 // when the level last rose to its loudest
	usual            cues    // their mean over about 1 s
}

// An Ear measures each hop, and describes any recent one to the network.
type Ear struct {
	rate      float64
	source    *pyramid.Pyramid
	resampler resample.Resampler
	signal    dsp.History
	spectra   spectra
	hops      int
	moments   [keptHops]Moment // a ring
	row       [Inputs]float32
}

// NewEar returns an ear for a signal at rate Hz.
func NewEar(rate float64) *Ear {
	level, samples := resample.Lookback(rate / resample.Rate)
	keep := make([]int, level+1)
	keep[level] = samples
	e := &Ear{rate: rate, source: pyramid.New(keep), spectra: newSpectra()}
	e.resampler = resample.New(e.source, rate/resample.Rate)
	e.signal = dsp.NewHistory(keptHops*HopSamples, 4*resample.Most)
	e.Reset()
	return e
}

// Reset makes the past silent.
func (e *Ear) Reset() {
	const longAgo = -10 // seconds
	e.source.Reset()
	e.resampler.Restart(0)
	e.signal.Reset()
	e.spectra.reset()
	silence := Moment{DB: estimator.FloorDB, Silent: true, cues: e.spectra.measure(&e.signal)}
	level := silence.cues[loudness]
	silence.past = past{pitchedAt: longAgo, attackAt: longAgo, pitchedDB: level, loudest: level, floor: level}
	for i := range e.moments {
		e.moments[i] = silence
	}
}

// Back returns the moment so many hops before the newest.
func (e *Ear) Back(n int) *Moment { return &e.moments[(e.hops-n)&(keptHops-1)] }

// Write takes a hop of about 5 ms, and the tracker's reading after it.
func (e *Ear) Write(samples []float32, r *estimator.Reading) {
	if !e.source.Write(samples) {
		e.Reset()
	}
	x := e.resampler.Read()
	copy(e.signal.Extend(len(x)), x)
	now := Moment{
		At: float64(r.Samples) / e.rate, DB: r.LevelDB, Silent: r.State == estimator.StateSilent,
		cues: e.spectra.measure(&e.signal), past: e.Back(0).past, end: e.signal.Count(),
	}
	if r.State == estimator.StateTone {
		now.Pitch = dsp.Cents(math.Abs(r.Hz))
	}
	now.past.add(&now)
	e.hops++
	*e.Back(0) = now
}

func (p *past) add(now *Moment) {
	const forgottenDB = 0.015 // a hop
	level := now.cues[loudness]
	if level > p.loudest {
		p.attackAt = now.At
	}
	p.loudest, p.floor = max(level, p.loudest-forgottenDB), min(level, p.floor+10*forgottenDB)
	for i, v := range now.cues {
		p.usual[i] += (v - p.usual[i]) / 200
	}
	if now.Pitch == 0 {
		return
	}
	if moved := math.Abs(now.Pitch - p.pitch); moved < JumpCents {
		p.centre += (now.Pitch - p.centre) / 40
		p.wander += (float32(moved) - p.wander) / 100
	} else {
		p.centre = now.Pitch
	}
	p.pitch, p.pitchedAt, p.pitchedDB = now.Pitch, now.At, level
}

// JumpCents is more than a voice or a bend moves in a hop. Readings that are further apart are of different notes.
const JumpCents = 60

// medianPitch returns the median pitch of the moments from one number of hops back to a smaller one, or 0.
func (e *Ear) medianPitch(from, to int) float64 {
	var room [keptHops / 4]float64
	pitches := room[:0]
	for n := from; n >= to; n-- {
		pitches = append(pitches, e.Back(n).Pitch)
	}
	pitches = slices.DeleteFunc(pitches, func(p float64) bool { return p == 0 })
	if len(pitches) == 0 {
		return 0
	}
	return dsp.Median(pitches)
}

// repeats says how like the sound that ends so many hops back is to that one period of a pitch before.
// It is 0 for noise or for no pitch, and about 2 for a perfect repeat.
func (e *Ear) repeats(back int, pitch float64) float32 {
	const exact, compared = 0.003, 2 * HopSamples
	lag := resample.Rate / dsp.Ratio(pitch)
	reach := int(e.signal.Count()-e.Back(back).end) + compared + int(lag) + 1
	if pitch == 0 || reach > e.signal.Keep() {
		return 0
	}
	x := e.signal.Last(reach)
	apart, now, then := kernel.Mismatch(x[int(lag)+1:][:compared], x, float32(math.Floor(lag)+1-lag))
	return -kernel.Decibel((apart+faintest)/(now+then+faintest)+exact) / 12
}
