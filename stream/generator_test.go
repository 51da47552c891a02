package stream

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-audio/audio"
	"pgregory.net/rapid"

	"github.com/nift/nift/internal/dsp"
)

func generate(t rapid.TB, s Signal) []float32 {
	t.Helper()
	return mustReadAll(t, mustGenerate(t, s), 512)
}

func power(x []float32) (sum float64) {
	for _, v := range x {
		sum += float64(v) * float64(v)
	}
	return sum / float64(len(x))
}

func TestPhaseIsTheIntegralOfFrequency(t *testing.T) {
	const ms = time.Millisecond
	for name, c := range map[string]struct {
		signal Signal
		cycles func(t float64) float64 // NaN for silence
	}{
		"steady": {Signal{Hz: 440.5, Phase: -7}, func(t float64) float64 { return 440.5*t - 7/(2*math.Pi) }},
		"steps": {Signal{Steps: []Step{{100 * ms, 333}, {250 * ms, 3001}}}, func(t float64) float64 {
			if t < 0.1 {
				return math.NaN()
			}
			return 333*(min(t, 0.25)-0.1) + 3001*max(0, t-0.25)
		}},
		"repeat": {Signal{Hz: 101, Steps: []Step{{100 * ms, 207}}, Repeat: 250 * ms}, func(t float64) float64 {
			n, rest := math.Floor(t/0.25), math.Mod(t, 0.25)
			return n*(10.1+207*0.15) + 101*min(rest, 0.1) + 207*max(0, rest-0.1)
		}},
		"sweep": {Signal{Hz: 100, Sweep: Sweep{To: 3100, Time: 500 * ms}}, func(t float64) float64 {
			u := min(t, 0.5)
			return 100*u + 3000*u*u + 3100*(t-u)
		}},
		"log sweep": {Signal{Hz: 200, Sweep: Sweep{To: 100, Log: true}}, func(t float64) float64 {
			return 200 * (1 - math.Exp2(-t)) / math.Ln2
		}},
	} {
		c.signal.Rate, c.signal.Amplitude, c.signal.Duration = 8000, 0.5, time.Second
		samples := generate(t, c.signal)
		if len(samples) != 8000 {
			t.Errorf("%s: %d frames", name, len(samples))
		}
		for i, got := range samples {
			want := 0.5 * math.Sin(2*math.Pi*c.cycles(float64(i)/8000))
			if math.IsNaN(want) {
				want = 0
			}
			if !(math.Abs(float64(got)-want) < 3e-7) {
				t.Fatalf("%s: sample %d is %v, want %v", name, i, got, want)
			}
		}
	}
}

func TestShapesHaveTheirHarmonicsAndNoAliases(t *testing.T) {
	const rate, hz = 8000, 701
	for shape, want := range map[Shape][]float64{
		Sine:     {1, 0, 0, 0, 0},
		Square:   {1, 0, 1. / 3, 0, 1. / 5},
		Saw:      {1, -1. / 2, 1. / 3, -1. / 4, 1. / 5},
		Triangle: {1, 0, -1. / 9, 0, 1. / 25},
	} {
		x := generate(t, Signal{Shape: shape, Rate: rate, Hz: hz, Amplitude: 1, Duration: time.Second})
		rest, first := power(x), 0.0
		for k := range want {
			var sum complex128
			for i, v := range x {
				sum += cmplx.Rect(float64(v), 2*math.Pi*float64((k+1)*hz*i)/rate)
			}
			b := 2 * imag(sum) / rate
			if k == 0 {
				first = b
			}
			if first < 0.5 || math.Abs(b/first-want[k]) > 1e-6 {
				t.Errorf("%v: harmonic %d is %g, the first %g", shape, k+1, b, first)
			}
			rest -= b * b / 2
		}
		if math.Abs(rest) > 1e-12 {
			t.Errorf("%v: power %g lies outside the harmonics", shape, rest)
		}
	}
}

func TestSamplesStayInRangeAndIgnoreBufferSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Signal{
			Shape: Shape(rapid.IntRange(0, int(Noise)).Draw(t, "shape")), Rate: 8000,
			Hz:        rapid.Float64Range(1e-3, 3999.9).Draw(t, "hz"),
			Amplitude: rapid.Float64Range(0, 1).Draw(t, "amplitude"),
			Phase:     rapid.Float64Range(-10, 10).Draw(t, "phase"),
			Seed:      rapid.Uint64().Draw(t, "seed"), Duration: 20 * time.Millisecond,
		}
		if s.Shape != Noise && rapid.Bool().Draw(t, "sweeps") {
			s.Sweep = Sweep{To: rapid.Float64Range(1, 3999).Draw(t, "to"), Log: rapid.Bool().Draw(t, "log")}
		}
		for _, x := range generate(t, s) {
			if !(max(x, -x) <= float32(s.Amplitude)) {
				t.Fatalf("sample %g passes the amplitude", x)
			}
		}
		s.SNR = new(10.0)
		if !slices.Equal(generate(t, s), mustReadAll(t, mustGenerate(t, s), rapid.IntRange(1, 50).Draw(t, "size"))) {
			t.Fatal("the samples differ")
		}
	})
}

func TestNoiseHasTheAskedSNRAndFollowsTheSeed(t *testing.T) {
	for _, shape := range []Shape{Sine, Square, Saw, Triangle} {
		s := Signal{Shape: shape, Rate: 48000, Hz: 5000, Amplitude: 0.3, Duration: time.Second}
		clean := generate(t, s)
		s.SNR = new(20.0)
		noise := generate(t, s)
		s.Seed++
		if slices.Equal(noise, generate(t, s)) {
			t.Error("the seed changes nothing")
		}
		for i := range noise {
			noise[i] -= clean[i]
		}
		// 48000 samples measure a power to 0.03 dB.
		if snr := dsp.Decibels(power(clean) / power(noise)); math.Abs(snr-20) > 0.15 {
			t.Errorf("%v: SNR is %.2f dB", shape, snr)
		}
	}
}

func TestBadSignalsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Signal){
		"shape":          func(s *Signal) { s.Shape = 9 },
		"rate NaN":       func(s *Signal) { s.Rate = math.NaN() },
		"below 4000 Hz":  func(s *Signal) { s.Hz = 4000 },
		"frequency 0":    func(s *Signal) { s.Hz = 0 },
		"frequency -5":   func(s *Signal) { s.Steps = []Step{{1, -5}} },
		"frequency 9000": func(s *Signal) { s.Sweep = Sweep{To: 9000, Time: 1} },
		"amplitude":      func(s *Signal) { s.Amplitude = 1.1 },
		"phase":          func(s *Signal) { s.Phase = math.Inf(1) },
		"SNR":            func(s *Signal) { s.SNR = new(math.NaN()) },
		"duration 1ns":   func(s *Signal) { s.Duration = 1 },
		"repeat":         func(s *Signal) { s.Repeat = -time.Second },
		"order of time":  func(s *Signal) { s.Steps = []Step{{2, 1}, {1, 1}} },
		"needs a length": func(s *Signal) { s.Sweep.To = 1 },
		"both":           func(s *Signal) { s.Sweep.To, s.Steps = 1, []Step{{}} },
		"noise has no":   func(s *Signal) { s.Shape, s.Steps = Noise, []Step{{}} },
	} {
		s := Signal{Rate: 8000, Hz: 440}
		spoil(&s)
		if _, err := NewGenerator(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkGenerator1024Frames(b *testing.B) {
	for _, s := range []Signal{{Shape: Sine, Hz: 440}, {Shape: Saw, Hz: 440}, {Shape: Square, Hz: 20}} {
		b.Run(s.Shape.String(), func(b *testing.B) {
			s.Rate = 48000
			src, buf := mustGenerate(b, s), &audio.Float32Buffer{Data: make([]float32, 1024)}
			for b.Loop() {
				_, _ = src.Read(buf)
			}
		})
	}
}
