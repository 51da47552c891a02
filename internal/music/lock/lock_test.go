package lock

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

// around returns the range for a note.
func around(hz float64) Range {
	return Range{Low: hz / dsp.Ratio(400), High: hz * dsp.Ratio(400), Slack: hz / dsp.Ratio(1850)}
}

// sines returns 0.8 s of steady tones, each given by its Hz and dB.
func sines(tones ...[2]float64) []float32 {
	x := stifftest.Sound(1, 0.8)
	for _, tone := range tones {
		for i := range x {
			x[i] += float32(0.2 * dsp.Amplitude(tone[1]) * math.Sin(tone[0]*(1+2*math.Pi*float64(i)/stifftest.Rate)))
		}
	}
	return x
}

func pluck(hz float64, lowest int) []float32 {
	return stifftest.Sound(1, 0.8, stifftest.String{Hz: hz, B: 3e-5, Lowest: lowest})
}

func with(a, b []float32) []float32 {
	for i, v := range b {
		a[i] += v
	}
	return a
}

func TestALockReadsItsOwnNoteOrNothing(t *testing.T) {
	guitar, bounds := around(330), Range{Low: 300, High: 360}
	guitar.Instrument = true
	for name, c := range map[string]struct {
		Range
		sound []float32
		want  float64
	}{
		"at pitch":                   {around(330), pluck(330, 1), 330},
		"an octave flat":             {around(330), pluck(165, 1), 165},
		"a fifth flat":               {around(330), pluck(220, 1), 220},
		"flat, with no fundamental":  {around(330), pluck(165, 2), 165},
		"too flat to follow":         {around(330), pluck(82.5, 1), 0},
		"under any tracker":          {around(31), pluck(15.5, 1), 0},
		"a low string at pitch":      {around(31), pluck(31, 1), 31},
		"far sharp":                  {around(330), pluck(700, 1), 0},
		"far sharp, on a guitar":     {guitar, pluck(700, 1), 700},
		"beside a louder tone":       {around(330), sines([2]float64{330, -30}, [2]float64{200, 0}), 330},
		"on a high harmonic of hum":  {around(330), sines([2]float64{330, -20}, [2]float64{55, 0}), 330},
		"an octave over a sine":      {around(330), sines([2]float64{330, -6}, [2]float64{165, 0}), 165},
		"beside a louder string":     {around(330), with(pluck(235, 1), sines([2]float64{330, -18})), 330},
		"ringing in sympathy":        {around(330), with(pluck(190, 1), sines([2]float64{330, -45})), 190},
		"ringing, on a guitar":       {guitar, with(pluck(190, 1), sines([2]float64{330, -24})), 190},
		"an overtone within bounds":  {bounds, pluck(110, 1), 0},
		"a separate tone in those":   {bounds, with(pluck(140, 1), sines([2]float64{330, -24})), 330},
		"a bell with no fundamental": {around(330), sines([2]float64{330, 0}, [2]float64{495, 0}, [2]float64{662, -3}), 330},
	} {
		tracker, err := NewTracker(estimator.Config{Rate: stifftest.Rate}, c.Range, stifftest.Hop)
		if err != nil {
			t.Fatal(err)
		}
		var r estimator.Reading
		wrong := 0
		for hop := range slices.Chunk(c.sound, stifftest.Hop) {
			tracker.Write(hop)
			r = tracker.Read()
			if r.Hz != 0 && math.Abs(dsp.Cents(r.Hz/c.want)) > 50 {
				wrong++
			}
		}
		// The needle ignores a pitch that is so brief.
		if wrong > 4 || math.Abs(r.Hz-c.want) > c.want/200 {
			t.Errorf("%s: %d readings were wrong, and the last is %g Hz", name, wrong, r.Hz)
		}
	}
}

func TestALockForgetsInSilenceAndAllocatesNothing(t *testing.T) {
	l, err := New(stifftest.Rate, around(330))
	if err != nil {
		t.Fatal(err)
	}
	x := slices.Concat(pluck(165, 1), sines([2]float64{330, -30}, [2]float64{200, 0}))
	if n := stifftest.Allocations(t, x, func(x []float32, r *estimator.Reading) { l.Write(x, r) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
	silent := l.Write(nil, &estimator.Reading{State: estimator.StateSilent})
	after := l.Write(make([]float32, 1), &estimator.Reading{State: estimator.StateNoisy})
	if silent.State != estimator.StateSilent || after.State != estimator.StateNoisy {
		t.Errorf("it gives %+v, and then %+v", silent, after)
	}
}

func TestALockDoesNotChangeTheReadingOfTheLoudestNote(t *testing.T) {
	l, err := New(stifftest.Rate, around(330))
	if err != nil {
		t.Fatal(err)
	}
	stifftest.Track(t, pluck(333, 1), func(now float64, x []float32, whole *estimator.Reading) {
		if r := l.Write(x, whole); now > 0.1 && r != *whole {
			t.Fatalf("%+v became %+v", *whole, r)
		}
	})
}
