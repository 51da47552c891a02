package model

import (
	"math"
	"testing"

	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/frame"
	sig "github.com/nift/nift/internal/dev/signaltest"
	"github.com/nift/nift/internal/dsp/network"
)

func TestTheWeightsWereFittedToTheseFeatures(t *testing.T) {
	const rounding = 0.004 // other processors round differently, which now and then changes a candidate
	if want := 2 * (Members*network.Size(feature.Count) + 2 + feature.Count); len(weightsFile) != want || want > 100_000 {
		t.Fatalf("the weights take %d bytes, and the network needs %d, which must be under 100 KB: run scripts/train",
			len(weightsFile), want)
	}
	_, fitted := network.Decode(weightsFile, Members, feature.Count)
	for i, now := range Fingerprint() {
		if math.Abs(float64(now-fitted[i])) > rounding {
			t.Errorf("feature %d has a mean of %.4f, but had %.4f when the weights were fitted: run scripts/train",
				i, now, fitted[i])
		}
	}
}

func TestANoteIsShownAboveOneBeliefAndKeptDownToALowerOne(t *testing.T) {
	var c Choice
	for _, step := range []struct{ hz, belief, shown float32 }{
		{220, Usual.Show - 0.01, 0}, {220, Usual.Show + 0.01, 220}, {228, Usual.Keep + 0.01, 228},
		{330, Usual.Show - 0.01, 0}, {330, 0.99, 330}, {330, Usual.Keep - 0.01, 0}, {330, Usual.Keep + 0.01, 0},
	} {
		c = Usual.next(c, feature.Track{Hz: step.hz, Octave: float32(math.Log2(float64(step.hz)))}, step.belief)
		if c.Hz != step.shown || c.Hz > 0 && c.Total != step.belief {
			t.Errorf("after %+v the choice is %+v", step, c)
		}
	}
}

// frameTimes returns the times of the frames that the fitted model makes in a second of s.
func frameTimes(s sig.Signal, steady bool) (times []float64) {
	history := sig.History()
	l := NewListener(frame.New(history, sig.Rate/frame.Rate, frame.Range), Fitted(), Usual)
	s.Feed(history, 1, func(t, _ float64) {
		if l.Update(steady) {
			times = append(times, t)
		}
	})
	return times
}

func between(times []float64, from, to float64) (count int) {
	for _, t := range times {
		if t >= from && t < to {
			count++
		}
	}
	return count
}

func TestFramesAreFarApartUnlessTheAnswerMayChange(t *testing.T) {
	note := sig.Note(220, 0.2)
	vibrato := sig.Signal(func(t float64) float64 { return note(t + 0.0008*math.Sin(2*math.Pi*6*t)) })
	for name, c := range map[string]struct {
		sound       sig.Signal
		steady      bool
		least, most int // frames in half a second
	}{
		"a confirmed note": {note, true, 4, 6}, "a note": {note, false, 11, 14},
		"vibrato": {vibrato, true, 30, 48}, "noise": {sig.Noise(0.1), false, 18, 45},
	} {
		if got := between(frameTimes(c.sound, c.steady), 0.5, 1); got < c.least || got > c.most {
			t.Errorf("%s: %d frames, want %d to %d", name, got, c.least, c.most)
		}
	}
}

func TestAnOnsetBringsFramesAtOnce(t *testing.T) {
	const at = 0.6
	old := sig.Sine(250, 0.2)
	for name, s := range map[string]sig.Signal{
		"a new pitch":    sig.Mix(old.During(0, at), sig.Sine(265, 0.2).During(at, 1)),
		"the note's end": sig.Mix(old.During(0, at), sig.Noise(1e-4)),
		"more power":     sig.Mix(sig.Note(250, 0.1), sig.Sine(500, 0.3).During(at, 1)),
		"more treble":    sig.Mix(old, sig.Sine(6000, 0.02).During(at, 1)),
	} {
		if got := between(frameTimes(s, true), at, at+0.04); got < 6 {
			t.Errorf("%s: %d frames in the 40 ms after it", name, got)
		}
	}
}
