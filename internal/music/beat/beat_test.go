package beat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

// hear returns what a meter makes of the end of a sound, and the share of the time that anything beat.
func hear(t *testing.T, c Config, x []float32, wantedHz float64) (last Sound, beating float64) {
	t.Helper()
	c.Rate = stifftest.Rate
	m, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	stifftest.Track(t, x, func(_ float64, samples []float32, r *estimator.Reading) {
		last = *m.Write(samples, r, wantedHz)
		if last.Beat > 0 {
			beating += stifftest.Hop / float64(len(x))
		}
	})
	return last, beating
}

// wave returns some seconds of a tone of eight partials, whose frequency follows a curve.
func wave(seconds, size float64, hz func(t float64) float64) []float32 {
	x, phase := stifftest.Sound(1, seconds), 0.0
	for i := range x {
		phase += 2 * math.Pi * hz(float64(i)/stifftest.Rate) / stifftest.Rate
		for k := 1.0; k <= 8; k++ {
			x[i] += float32(size * math.Sin(k*(phase+k)) / k)
		}
	}
	return x
}

func steady(hz float64) func(float64) float64 { return func(float64) float64 { return hz } }

func mix(a, b []float32) []float32 {
	for i, v := range b {
		a[i] += v
	}
	return a
}

func TestAUnisonShowsItsBeatRate(t *testing.T) {
	for _, c := range []struct{ hz, b, beat float64 }{
		{110, 1e-4, 0.4}, {220, 3e-4, 0.5}, {440, 7e-4, 1}, {440, 0, 3}, {140, 0, 7}, {880, 0, 0.7}, {2093, 6e-3, 6},
		{4186, 1e-2, 5},
	} {
		x := stifftest.Sound(7, 2.5, stifftest.String{Hz: c.hz, B: c.b}, stifftest.String{Hz: c.hz + c.beat, B: c.b})
		if s, _ := hear(t, Config{Unisons: true}, x, 0); !(math.Abs(s.Beat/c.beat-1) < 0.05) || s.OtherHz != 0 {
			t.Errorf("%+v gives %+v", c, s)
		}
	}
}

func TestOneNoteHasNoBeat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		hz, width, rate := 100+700*random.Float64(), 3+60*random.Float64(), 4+3*random.Float64()
		x := wave(2, 0.1, func(t float64) float64 { return hz * dsp.Ratio(width*math.Sin(2*math.Pi*rate*t)) })
		if _, beating := hear(t, Config{Unisons: true}, x, 0); beating > 0 {
			t.Errorf("±%.0f cents at %.1f Hz around %.0f Hz beats for %.0f%% of the time", width, rate, hz, 100*beating)
		}
	}
	tremolo := wave(2, 0.1, steady(330))
	for i := range tremolo {
		tremolo[i] *= float32(1 + 0.7*math.Sin(2*math.Pi*5*float64(i)/stifftest.Rate))
	}
	for name, x := range map[string][]float32{
		"a tremolo": tremolo, "no fundamental": stifftest.Sound(1, 2, stifftest.String{Hz: 110, B: 1e-4, Lowest: 2}),
		"a faint second tone": mix(wave(2, 0.1, steady(330)), wave(2, 0.01, steady(333))),
		"a faint fifth":       mix(wave(2, 0.1, steady(330)), wave(2, 0.008, steady(496))),
	} {
		if s, beating := hear(t, Config{Unisons: true, Fifths: true}, x, 0); beating > 0 || s.OtherHz != 0 {
			t.Errorf("%s gives %+v", name, s)
		}
	}
}

func TestABeatThatHasStoppedIsSoonGone(t *testing.T) {
	x := mix(wave(3, 0.1, steady(330)), wave(2.1, 0.1, steady(334)))
	if s, beating := hear(t, Config{Unisons: true}, x, 0); s.Beat != 0 || beating < 0.4 {
		t.Errorf("it beat for %.0f%% of the time, and ends as %+v", 100*beating, s)
	}
}

func TestEachNoteOfAFifthHasItsOwnPitch(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 12 {
		upper := []float64{98, 220, 440, 660}[i%4]
		notes := []float64{upper / 1.5 * dsp.Ratio(40*(random.Float64()-0.5)), upper}
		x := mix(wave(0.8, 0.1, steady(notes[0])), wave(0.8, 0.05+0.15*random.Float64(), steady(upper)))
		s, _ := hear(t, Config{Fifths: true}, x, notes[i%2])
		own, other := dsp.Cents(s.Reading.Hz/notes[i%2]), dsp.Cents(s.OtherHz/notes[1-i%2])
		if !(max(math.Abs(own), math.Abs(other)) < 0.2) || math.Abs(s.Beat-math.Abs(3*notes[0]-2*upper)) > 0.1 {
			t.Errorf("%v Hz give %+v", notes, s)
		}
	}
}

func TestAFourthBeatsAndAPureFifthDoesNot(t *testing.T) {
	s, _ := hear(t, Config{Fifths: true}, mix(wave(1, 0.1, steady(330)), wave(1, 0.04, steady(441))), 0)
	if math.Abs(s.Beat-3) > 0.1 || math.Abs(s.OtherHz-441) > 0.05 {
		t.Errorf("a fourth gives %+v", s)
	}
	s, _ = hear(t, Config{Fifths: true}, mix(wave(1, 0.1, steady(440)), wave(1, 0.1, steady(660))), 0)
	if s.Beat != 0 || math.Abs(s.Reading.Hz+s.OtherHz-1100) > 0.1 {
		t.Errorf("a pure fifth gives %+v", s)
	}
}

func TestABeatNeedsMostOfThePartialsThatCouldShowIt(t *testing.T) {
	for name, c := range map[string]struct {
		rates []float64
		want  float64
	}{
		"most show it":              {[]float64{2, 2, 2, 2, 0, 0}, 2},
		"few show it":               {[]float64{2, 2, 0, 0, 0, 0}, 0},
		"one of two shows it":       {[]float64{2, 0}, 0},
		"the others are too low to": {[]float64{0, 0, 0, 0, 0.25, 0.25}, 0.25},
	} {
		var votes []vote
		for i, rate := range c.rates {
			votes = append(votes, vote{ratio: float64(i + 1), reach: 100, rate: rate})
		}
		if got := agreedRate(votes, 3); got != c.want {
			t.Errorf("%s: %g Hz, want %g", name, got, c.want)
		}
	}
	moving := []estimator.Partial{{Hz: 440, SigmaHz: 1, Amplitude: 1}, {Hz: 442, Amplitude: 1}}
	if got := poll(nil, moving, 440, 500); got[0].rate != 0 {
		t.Errorf("a line that is moving gives %+v", got)
	}
}

func TestAGapEndsABeatAndNothingAllocates(t *testing.T) {
	m, err := New(Config{Rate: stifftest.Rate, Unisons: true, Fifths: true})
	if err != nil {
		t.Fatal(err)
	}
	x := slices.Concat(mix(wave(0.5, 0.1, steady(220)), wave(0.5, 0.1, steady(331))),
		mix(wave(1.5, 0.1, steady(500)), wave(1.5, 0.1, steady(504))))
	n := stifftest.Allocations(t, x, func(x []float32, r *estimator.Reading) { m.Write(x, r, 0) })
	beat := m.sound.Beat
	if n > 0 || beat == 0 || m.Write(nil, &estimator.Reading{State: estimator.StateGap}, 0).Beat != 0 {
		t.Errorf("%g allocations, and a beat of %g Hz becomes %g", n, beat, m.sound.Beat)
	}
}

func TestACellosLowFifthIsFoundOverRumble(t *testing.T) {
	x := stifftest.Sound(1, 1)
	add := func(hz, size float64) {
		for i := range x {
			x[i] += float32(size * math.Sin(hz*(1+2*math.Pi*float64(i)/stifftest.Rate)))
		}
	}
	// Its fundamentals are weak, and its fifth partials the strongest.
	for k, size := range []float64{0.01, 0.02, 0.02, 0.03, 0.06, 0.02, 0.02} {
		add(65.8*float64(k+1), size)
		add(98*float64(k+1), size)
	}
	add(44, 0.05)
	s, _ := hear(t, Config{Fifths: true}, x, 66)
	if math.Abs(s.Reading.Hz-65.8) > 0.05 || math.Abs(s.Beat-1.4) > 0.1 {
		t.Errorf("it gives %+v", s)
	}
}
