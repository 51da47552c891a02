package bench

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

// The course of a trial, timed from its onset or step.
const (
	// leadTime comes before: silence, or the tone that is stepped from.
	leadTime = 500 * time.Millisecond
	// watchTime is how long the readings are judged. A lock must come in the
	// first half, so that it has been seen to stay.
	watchTime = time.Second
	// The steady error is taken between these, when the tracker's average has
	// reached its full length.
	steadyFrom, steadyTo = 2 * time.Second, 4 * time.Second
	// steadyHop is between those readings; closer ones would add nothing new.
	steadyHop = 50 * time.Millisecond
	// Readings come every sample at first, and then every 1/resolution of the
	// time gone, up to the usual hop.
	resolution = 32
	usualHop   = 5 * time.Millisecond
	// stepCents is the size of a step: a whole tone.
	stepCents = 200
)

// A tally gathers one method's trials in one condition.
type tally struct {
	onsets, steps []Figure // ms
	readings      int      // steady ones
	spans         []Figure // of those with a pitch
	squares       float64  // of their errors in cents
}

func (t *tally) steady(c Condition, rate float64) Steady {
	pitched, span := float64(len(t.spans)), Median(t.spans)
	rms := Figure(math.Sqrt(t.squares / pitched))
	sigma := cramerRao(noisePower(c.SNR)+ditherPower(c.Bits), float64(span)*rate)
	bound := Figure(sigma / dsp.Cent / (2 * math.Pi * c.Hz / rate))
	return Steady{Figure(pitched / float64(t.readings)), rms, span, bound, rms / bound}
}

// A trial is an onset and a step, each reaching the same tone at the same phase.
type trial struct {
	rate, hz, tolerance float64
	onset, step         []float32
}

// StepFrom returns the frequency from which a step to hz starts.
func StepFrom(hz float64) float64 {
	ratio := dsp.Ratio(stepCents)
	if hz/ratio < lowestHz {
		return hz * ratio
	}
	return hz / ratio
}

func newTrial(s LockSettings, c Condition, phase int) (*trial, error) {
	t := &trial{rate: s.Rate, hz: c.Hz, tolerance: s.Tolerance}
	generate := func(from float64, length time.Duration) ([]float32, error) {
		turns := float64(phase)/float64(s.Phases) - from*float64(t.frames(leadTime))/s.Rate
		signal := stream.Signal{
			Shape: stream.Sine, Rate: s.Rate, Hz: from, Steps: []stream.Step{{At: leadTime, Hz: c.Hz}},
			Amplitude: amplitude, Phase: 2 * math.Pi * turns, Seed: s.Seed*mostPhases + uint64(phase),
			Duration: leadTime + length,
		}
		if c.SNR.finite() {
			signal.SNR = new(float64(c.SNR))
		}
		samples, err := render(signal)
		quantize(samples, c.Bits, signal.Seed)
		return samples, err
	}
	var onsetErr, stepErr error
	t.onset, onsetErr = generate(0, steadyTo)
	t.step, stepErr = generate(StepFrom(c.Hz), watchTime)
	return t, cmp.Or(onsetErr, stepErr)
}

func (t *trial) frames(d time.Duration) int { return max(1, int(math.Round(d.Seconds()*t.rate))) }

func (t *trial) run(method estimator.Method, into *tally) error {
	config := estimator.Config{Rate: t.rate, Method: method}
	tracker, err := estimator.New(config)
	if err != nil {
		return err
	}
	ms, _ := t.lock(tracker, t.step)
	into.steps = append(into.steps, ms)

	tracker, err = estimator.New(config)
	if err != nil {
		return err
	}
	ms, at := t.lock(tracker, t.onset)
	into.onsets = append(into.onsets, ms)
	for samples := range slices.Chunk(t.onset[at:], t.frames(steadyHop)) {
		tracker.Write(samples)
		r := tracker.Read()
		if r.Samples < int64(t.frames(leadTime+steadyFrom)) {
			continue
		}
		into.readings++
		if r.State == estimator.StateTone {
			off := Cents(r.Hz, t.hz)
			into.spans, into.squares = append(into.spans, Figure(r.Span)), into.squares+off*off
		}
	}
	return nil
}

// lock returns the time to lock in ms, and the samples that it used.
func (t *trial) lock(tracker *estimator.Tracker, samples []float32) (ms Figure, used int) {
	lead := t.frames(leadTime)
	tracker.Write(samples[:lead])
	tracker.Read()
	samples = samples[lead:min(len(samples), lead+t.frames(watchTime))]
	latch := Latch{Hz: t.hz, Tolerance: t.tolerance}
	for at := 0; at < len(samples); {
		next := min(len(samples), at+max(1, min(at/resolution, t.frames(usualHop))))
		tracker.Write(samples[at:next])
		at = next
		latch.Add(float64(at)/t.rate, tracker.Read().Hz)
	}
	return Figure(1000 * latch.Since(watchTime.Seconds()/2)), lead + len(samples)
}
