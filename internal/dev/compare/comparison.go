package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/stream"
)

const (
	tolerance = 5 // cents
	// lockHop is a third of a millisecond, for both programs.
	lockHop = 16
	// Each trial is a lead of silence or of another tone, and then the tone.
	// The lead flushes the longest window, and the tone is twice as long as it.
	trials                = 5
	leadTime, trialTime   = 200 * time.Millisecond, 601700 * time.Microsecond // odd, so that phase and hop differ in each
	longestLockWindow     = 8192
	shortestWindow        = 64
	steadyHop             = 2048
	steadyFrom, steadyTo  = 2 * time.Second, 12 * time.Second
	longestSteadyWindow   = 65536 // 1.4 s, about as much as nift averages
	longestPlainYinWindow = 2048  // its cost grows as the square, and yinfast gives the same
)

var aubioMethods = []string{"yinfft", "yinfast", "yin", "mcomb", "fcomb", "schmitt"}

// A comparison scores readings of one file. Less is better, and +Inf is failure.
type comparison struct {
	signal            stream.Signal
	hop               int
	shortest, longest int // of aubio's windows
	score             func([]reading) float64
	// latency says that the score is a time, and so cannot be bettered by a
	// window that is much longer than the best so far.
	latency bool
}

func (l lab) run(ctx context.Context, name string, c comparison) error {
	path, err := l.write(ctx, "comparison", c.signal, stream.PCM24)
	if err != nil {
		return err
	}
	ours, err := l.trackNift(ctx, path, c.hop)
	if err != nil {
		return err
	}
	theirs, best := math.Inf(1), setup{}
	for window := c.shortest; window <= c.longest; window *= 2 {
		const partFilled = 4 // a window under a quarter full is mostly the sound before
		if c.latency && 1000*float64(window)/rate/partFilled > theirs {
			break
		}
		for _, method := range aubioMethods {
			if method == "yin" && window > longestPlainYinWindow {
				continue
			}
			s := setup{method, window}
			readings, err := s.track(ctx, path, c.hop)
			if err != nil {
				return err
			}
			if score := c.score(readings); score < theirs {
				theirs, best = score, s
			}
		}
	}
	row(name, shown(c.score(ours)), shown(theirs), best.String())
	return nil
}

func shown(score float64) string {
	const finest = 1e-8 // cents; about the last digit that nift prints
	if score < finest {
		return fmt.Sprint("<", finest)
	}
	return bench.Figure(score).String()
}

func (l lab) compareLock(ctx context.Context) error {
	fmt.Printf("\nTime to stay within %d cents: median of %d trials, a reading every %d samples\n",
		tolerance, trials, lockHop)
	row("", "nift, ms", "aubio, ms", "at its best")
	for _, c := range []struct {
		tone
		step bool
	}{
		{tone{stream.Sine, 110, 0}, false}, {tone{stream.Sine, 440, 0}, false}, {tone{stream.Sine, 440, 20}, false},
		{tone{stream.Saw, 110, 0}, false}, {tone{stream.Saw, 440, 20}, false},
		{tone{stream.Sine, 1000, 0}, true}, {tone{stream.Sine, 5000, 0}, true}, {tone{stream.Saw, 220, 0}, true},
	} {
		name, from := "onset, ", 0.0
		if c.step {
			name, from = "step to ", bench.StepFrom(c.hz)
		}
		s := c.signal(trials * trialTime)
		s.Hz, s.Steps, s.Repeat = from, []stream.Step{{At: leadTime, Hz: c.hz}}, trialTime
		score := func(readings []reading) float64 { return lockMS(readings, c.hz) }
		if err := l.run(ctx, name+c.String(),
			comparison{s, lockHop, shortestWindow, longestLockWindow, score, true}); err != nil {
			return err
		}
	}
	return nil
}

func lockMS(readings []reading, hz float64) float64 {
	period := math.Round(trialTime.Seconds()*rate) / rate // as the generator rounds it
	length := period - leadTime.Seconds()
	var times []float64
	for trial := range trials {
		latch := bench.Latch{Hz: hz, Tolerance: tolerance}
		for _, r := range readings {
			if at := r.at - float64(trial)*period - leadTime.Seconds(); at > 0 && at < length {
				latch.Add(at, r.hz)
			}
		}
		times = append(times, 1000*latch.Since(length/2))
	}
	return bench.Median(times)
}

func (l lab) compareAccuracy(ctx context.Context) error {
	fmt.Printf("\nRMS error on a steady 24-bit tone, from %v to %v\n", steadyFrom, steadyTo)
	row("", "nift, cents", "aubio, cents", "at its best")
	// A round frequency would be printed exactly, and so hide a small error.
	for _, t := range []tone{
		{stream.Sine, 41.2, 0}, {stream.Sine, 440.1, 0}, {stream.Sine, 4186.01, 0},
		{stream.Sine, 440.1, 20}, {stream.Saw, 110.1, 0}, {stream.Saw, 110.1, 20},
	} {
		score := func(readings []reading) float64 { return rmsCents(readings, t.hz) }
		if err := l.run(ctx, t.String(),
			comparison{t.signal(steadyTo), steadyHop, steadyHop, longestSteadyWindow, score, false}); err != nil {
			return err
		}
	}
	return nil
}

func rmsCents(readings []reading, hz float64) float64 {
	var squares, n float64
	for _, r := range readings {
		if r.at >= steadyFrom.Seconds() && r.at <= steadyTo.Seconds() { // aubio pads a last hop with zeros
			off := bench.Cents(r.hz, hz)
			squares, n = squares+off*off, n+1
		}
	}
	return math.Sqrt(squares / n)
}
