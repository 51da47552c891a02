package frame

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	sig "github.com/nift/nift/internal/dev/signaltest"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/resample"
)

func TestMain(m *testing.M) { sig.Main(m) }

// hear returns a frame of 0.3 s of s, which is sampled at rate and arrives in blocks.
func hear(s sig.Signal, rate float64, block int) *Frame {
	level, keep := resample.Lookback(rate / Rate)
	source := pyramid.New(slices.Repeat([]int{keep}, level+1))
	f := New(source, rate/Rate, Range)
	x := make([]float32, int(0.3*rate))
	for n := range x {
		x[n] = float32(s(float64(n) / rate))
	}
	for samples := range slices.Chunk(x, block) {
		source.Write(samples)
		f.Listen()
	}
	f.Observe()
	return f
}

func TestAFrameIsTheSameAtAnyRate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.SampledFrom([]float64{8000, 11025, 16000, 22050, 32000, 44100, 48000, 96000, 192000}).Draw(t, "rate")
		hz, block := rapid.Float64Range(400, 2900).Draw(t, "hz"), rapid.IntRange(50, 40000).Draw(t, "block")
		f := hear(sig.Sine(hz, 0.1), rate, block)
		const level = -23.01 // of that sinusoid's variance
		peaks := &f.Peaks[LongPeaks]
		if peaks.Count != 1 || math.Abs(float64(peaks.Hz[0])-hz) > 0.5 || math.Abs(float64(f.Level)-level) > 0.4 {
			t.Fatalf("peaks %v at %g dB", peaks.Hz[:peaks.Count], f.Level)
		}
	})
}

func TestOffsetRumbleAndUltrasoundAreKeptOut(t *testing.T) {
	for name, c := range map[string]struct {
		sound sig.Signal
		most  float32
	}{
		"offset": {func(float64) float64 { return 1 }, -100}, "rumble": {sig.Sine(10, 1), -30},
		"a high tone": {sig.Sine(11000, 1), -45},
	} {
		if f := hear(c.sound, 44100, 256); f.Level > c.most {
			t.Errorf("%s is heard at %g dB", name, f.Level)
		}
	}
}

func TestTheSignalDoesNotDependOnHowItArrives(t *testing.T) {
	note := sig.Note(220, 0.2)
	whole, cut := hear(note, 44100, 4410), hear(note, 44100, 7)
	for i, want := range whole.Newest(Kept) {
		if got := cut.Newest(Kept)[i]; math.Abs(float64(got-want)) > 1e-6 {
			t.Fatalf("sample %d is %g, and %g when cut", i, want, got)
		}
	}
}
