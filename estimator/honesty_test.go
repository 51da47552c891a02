package estimator_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
)

// ring passes x through a two-pole resonance, which colours white noise.
func ring(x []float64, hz, width float64) []float64 {
	r := math.Exp(-math.Pi * width / rate)
	for n := 2; n < len(x); n++ {
		x[n] += 2*r*math.Cos(2*math.Pi*hz/rate)*x[n-1] - r*r*x[n-2]
	}
	return x
}

func TestThereIsNoPitchWithoutATone(t *testing.T) {
	s := newStudio(rate)
	noise := func(size float64) []float64 { return s.hiss(s.silence(2), size) }
	brown, clicks, offset := noise(0.005), s.silence(2), s.silence(2)
	for n := range brown {
		brown[n] += 0.998 * brown[max(0, n-1)]
		offset[n] = 0.2
		if n%15001 == 99 {
			clicks[n] = 0.9
		}
	}
	for name, x := range map[string][]float64{
		"silence": s.silence(2), "offset": offset, "clicks": clicks, "white": noise(0.1), "brown": brown,
		"hiss": ring(noise(0.02), 9000, 2000), "shaped dither": ring(noise(0.0001), 22500, 2000),
	} {
		atMost(t, name+": share pitched", 0, s.track(t, 256, x).share(pitched), 0.005)
	}
}

func TestTwoClicksAreNotANote(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(20, 500, 30) {
		x := s.silence(0.3)
		x[1000], x[1000+int(rate/hz)] = 0.9, 0.9
		k := s.track(t, 256, x)
		atMost(t, "seconds pitched", hz, k.share(pitched)*0.3, 0.012)
	}
}

func TestAReadingEndsWithItsTone(t *testing.T) {
	s := newStudio(rate)
	for _, sound := range []timbre{sine, saw} {
		for _, hz := range append(s.across(21, 70, 12), s.across(70, 4000, 6)...) {
			for _, noise := range []float64{0, 0.003} {
				k := s.track(t, 64, s.hiss(slices.Concat(s.tone(0.35, hz, sound), s.silence(0.15)), noise))
				atMost(t, "share missing before the end", hz, 1-track{k.from(0.3).readings[:30], rate}.share(pitched), 0)
				atMost(t, "share pitched 20 ms or a cycle after", hz, k.from(0.35+max(0.02, 1/hz)).share(pitched), 0)
			}
		}
	}
}

func TestTheStateSaysWhyThereIsNoPitch(t *testing.T) {
	s := newStudio(rate)
	tracker := newTracker(t, estimator.Config{Rate: rate})
	for _, c := range []struct {
		x    []float64
		want estimator.State
	}{
		{nil, estimator.StateSilent},
		{s.tone(0.1, 440, sine), estimator.StateTone},
		{s.hiss(s.silence(0.1), 0.1), estimator.StateNoisy},
		{s.silence(0.021), estimator.StateSilent},
	} {
		tracker.Write(s.record(c.x))
		r := tracker.Read()
		if r.State != c.want ||
			!pitched(r) && r != (estimator.Reading{Samples: r.Samples, LevelDB: r.LevelDB, State: r.State}) {
			t.Errorf("got %+v, want %v", r, c.want)
		}
	}
}

func TestNoReadingSpansAGap(t *testing.T) {
	s := newStudio(rate)
	for name, lose := range inOrder(map[string]func(*estimator.Tracker){
		"gap":      func(k *estimator.Tracker) { k.Gap(3) },
		"NaN":      func(k *estimator.Tracker) { k.Write([]float32{0, 0, float32(math.NaN())}) },
		"infinity": func(k *estimator.Tracker) { k.Write([]float32{float32(math.Inf(-1)), 0, 3e38}) },
	}) {
		for _, method := range []estimator.Method{estimator.MethodAuto, estimator.MethodHybrid} {
			c := estimator.Config{Rate: rate, Method: method}
			used, fresh := newTracker(t, c), newTracker(t, c)
			used.Write(s.record(s.tone(0.2, 440, saw)))
			lose(used)
			if r := used.Read(); r.State != estimator.StateGap || r.Hz != 0 || r.Samples != 9603 {
				t.Errorf("%s, %v: got %+v", name, method, r)
			}
			var got, want estimator.Reading
			for block := range slices.Chunk(s.record(s.tone(0.1, 441, sine)), 100) {
				used.Write(block)
				fresh.Write(block)
				got, want = used.Read(), fresh.Read()
				want.Samples += 9603
				if got != want {
					t.Fatalf("%s, %v: got %+v, but a new tracker gives %+v", name, method, got, want)
				}
			}
			atMost(t, "cents after "+name, 441, off(got, 441), 0.1)
		}
	}
}
