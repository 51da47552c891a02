package estimator_test

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
)

// medley returns notes, noise, steps, clicks and unusable samples in a drawn order.
func medley(t *rapid.T, s studio) []float32 {
	var x []float32
	for range rapid.IntRange(1, 5).Draw(t, "parts") {
		seconds := float64(rapid.IntRange(1, 9000).Draw(t, "samples")) / s.rate
		hz := s.rate * math.Exp2(-rapid.Float64Range(1, 11).Draw(t, "octaves down"))
		slope := rapid.SampledFrom([]float64{0, 0, 1e-5, -2e-4, 5e-4}).Draw(t, "octaves a sample") * s.rate
		sound := rapid.SampledFrom([]timbre{sine, partials(0.3, 0.2, 0.1), partials()}).Draw(t, "timbre")
		part := s.record(s.hiss(s.play(seconds, func(t float64) float64 { return hz * math.Exp2(slope*t) }, sound),
			rapid.SampledFrom([]float64{0, 0, 0.01, 0.3}).Draw(t, "noise")))
		if rapid.Bool().Draw(t, "drone") {
			for i, v := range s.record(s.tone(seconds, hz*rapid.Float64Range(0.3, 1).Draw(t, "ratio"), saw)) {
				part[i] += v
			}
		}
		gain := rapid.SampledFrom([]float32{1, 1, 1, 1e-3, 1e-9, 1e-39, 1e11}).Draw(t, "gain")
		for i := range part {
			part[i] *= gain
		}
		odd := rapid.SampledFrom([]float32{0, 1, float32(math.NaN()), float32(math.Inf(1)), 1e-42})
		x = slices.Concat(x, part, rapid.SliceOfN(odd, 0, 2).Draw(t, "odd samples"))
	}
	return x
}

func drawConfig(t *rapid.T) estimator.Config {
	c := estimator.Config{
		Rate:      rapid.SampledFrom([]float64{100, 400, 8000, 11025, 48000, 192000, 1e6}).Draw(t, "rate"),
		Method:    estimator.Method(max(0, rapid.IntRange(-15, 5).Draw(t, "method"))),
		SilenceDB: rapid.SampledFrom([]float64{0, -200}).Draw(t, "silence"),
	}
	c.MinHz = rapid.SampledFrom([]float64{0, max(1, c.Rate/4000), c.Rate / 40, c.Rate / 2.5}).Draw(t, "lowest")
	if c.MinHz > 0 {
		c.MaxHz = rapid.SampledFrom([]float64{0, 1.1 * c.MinHz}).Draw(t, "highest")
	}
	return c
}

func sound(r estimator.Reading) bool {
	for _, v := range []float64{r.Alpha, r.Hz, r.SigmaHz, r.LevelDB, r.Span} {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return r.LevelDB >= estimator.FloorDB && pitched(r) == (r.Hz != 0) && pitched(r) == (r.SigmaHz > 0) &&
		pitched(r) == (r.Span > 0)
}

func TestReadingsAreSoundAndIgnoreHowInputIsCut(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := drawConfig(rt)
		s := newStudio(c.Rate)
		whole, cut := newTracker(t, c), newTracker(t, c)
		count := int64(0)
		for hop := range slices.Chunk(medley(rt, s), rapid.IntRange(30, 900).Draw(rt, "hop")) {
			count += int64(len(hop))
			whole.Write(hop)
			for piece := range slices.Chunk(hop, 1+s.IntN(len(hop))) {
				cut.Write(piece)
			}
			if a, b := whole.Read(), cut.Read(); a != b || !sound(a) || a.Samples != count {
				rt.Fatalf("after %d samples: whole %+v, cut %+v", count, a, b)
			}
		}
	})
}

func TestNothingIsAllocatedOnceRunning(t *testing.T) {
	s := newStudio(rate)
	x := s.record(slices.Concat(s.tone(0.1, 82, saw), s.silence(0.06), s.tone(0.1, 3000, sine),
		s.hiss(s.silence(0.05), 0.1),
		s.hiss(mix(s.tone(0.6, 247, saw), s.after(0.2, s.tone(0.4, 330, saw))), 0.03)))
	for _, method := range append(slices.Clone(rawMethods), estimator.MethodAuto) {
		tracker := newTracker(t, estimator.Config{Rate: rate, Method: method})
		if n := testing.AllocsPerRun(3, func() {
			for rest := x; len(rest) >= 256; rest = rest[256:] {
				tracker.Write(rest[:256])
				tracker.Read()
			}
			tracker.Gap(1)
		}); n != 0 {
			t.Errorf("%v: %g allocations", method, n)
		}
	}
}

// At 400 samples a second, a day is cheap. NIFT_LONG_TESTS=1 runs it at 50 kHz,
// which passes 2³² samples and takes half a minute without the race detector.
func TestAccuracyIsTheSameAfterADay(t *testing.T) {
	const hz = 50.05 // a whole number of cycles in a minute
	perSecond, hours := 400, 24
	if os.Getenv("NIFT_LONG_TESTS") != "" {
		perSecond = 50000
	} else if raceDetector || testing.Short() {
		hours = 1
	}
	s := newStudio(float64(perSecond))
	x := s.record(s.hiss(s.tone(60, hz, partials(0.4, 0, 0.1)), 0.001))
	tracker := newTracker(t, estimator.Config{Rate: s.rate})
	var second, last track
	for m := range 60 * hours {
		last = track{rate: s.rate}
		for block := range slices.Chunk(x, perSecond) {
			tracker.Write(block)
			last.readings = append(last.readings, tracker.Read())
		}
		if m == 1 {
			second = last
		}
	}
	atMost(t, "cents in the second minute", hz, second.worst(hz), 0.05)
	atMost(t, "ratio of the last minute's error to the second's", hz, last.lag(held(hz))/second.lag(held(hz)), 1.05)
	if got := last.readings[59].Samples; got != int64(3600*hours)*int64(perSecond) {
		t.Errorf("counted %d samples", got)
	}
}

func TestBadConfigsNameTheValue(t *testing.T) {
	for want, c := range map[string]estimator.Config{
		"rate 0 Hz":        {},
		"rate NaN":         {Rate: math.NaN()},
		"frequency 0.5 Hz": {Rate: rate, MinHz: 0.5},
		"highest, 100 Hz":  {Rate: rate, MinHz: 200, MaxHz: 100},
		"highest, 200 Hz":  {Rate: 400, MinHz: 300},
		"method 9":         {Rate: rate, Method: 9},
		"level 3 dB":       {Rate: rate, SilenceDB: 3},
		"spacing -1":       {Rate: rate, Spacing: -1},
		"order 17":         {Rate: rate, Order: 17},
	} {
		if _, err := estimator.New(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q in it", c, err, want)
		}
	}
}

func BenchmarkTracker(b *testing.B) {
	s := newStudio(rate)
	for name, x := range inOrder(map[string][]float64{
		"sine": s.tone(2, 220, sine), "saw": s.tone(2, 220, saw), "noise": s.hiss(s.silence(2), 0.1), "silence": s.silence(2),
		"drone": mix(s.tone(2, 175, saw), s.after(0.2, s.tone(1.8, 220, saw))),
	}) {
		b.Run(name, func(b *testing.B) {
			tracker, samples := newTracker(b, estimator.Config{Rate: rate}), s.record(x)
			for b.Loop() {
				for block := range slices.Chunk(samples, 256) {
					tracker.Write(block)
					tracker.Read()
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(samples)), "ns/sample")
		})
	}
}
