package scene

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/nift/nift/estimator/internal/frame"
)

func TestEveryKindIsASoundWithALabelForEachHop(t *testing.T) {
	note := Sample{Hz: 220, Sound: make([]float32, Rate)}
	addPartial(note.Sound, constant(Rate/Hop, note.Hz), 1, constant(Rate/Hop, 0), 0)
	if len(shares) != len(Kinds) {
		t.Fatalf("there are %d shares for %d kinds", len(shares), len(Kinds))
	}
	for i, kind := range Kinds {
		draw := func() Scene { return New(kind, rand.New(rand.NewPCG(9, uint64(i))), Bank{{note}}) }
		s := draw()
		if !(math.Abs(peak(s.Sound)-0.5) < 1e-6) || len(s.Labels) != Hops || !reflect.DeepEqual(s, draw()) {
			t.Errorf("%s: the peak is %g with %d labels, or the same seed gave another scene",
				kind, peak(s.Sound), len(s.Labels))
		}
		for hop, l := range s.Labels {
			if l.Note == 0 && l.Other == 0 && l.None == 0 {
				t.Fatalf("%s: hop %d has no right answer", kind, hop)
			}
		}
	}
}

func TestFiltersHaveTheGainsAskedFor(t *testing.T) {
	for name, c := range map[string]struct {
		filter func(x []float32)
		db     float64
	}{
		"equalize":  {func(x []float32) { equalize(x, func(hz float64) float64 { return -hz / 100 }) }, -4.4},
		"convolve":  {func(x []float32) { convolve(x, []float32{0, 0, 0.5}) }, -6.02},
		"high-pass": {func(x []float32) { highPass(x, 440) }, -3.01},
	} {
		x := make([]float32, Samples)
		addPartial(x, constant(Hops, 220), 2, constant(Hops, 3.01), 0)
		c.filter(x)
		if math.Abs(2*decibels(rms(x))-c.db) > 0.05 {
			t.Errorf("%s: %.2f dB, want %.2f", name, 2*decibels(rms(x)), c.db)
		}
	}
}

func TestLabelsSayWhatAListenerWouldAccept(t *testing.T) {
	const note, hum, second = 330, 60, Rate
	for name, c := range map[string]struct {
		humDB, noiseDB float64
		at             int
		want           Label
	}{
		"hum before the note":       {-6, -60, second / 2, Label{Other: hum}},
		"hum under the noise":       {-30, 0, second / 2, Label{None: 1}},
		"a note over louder hum":    {6, -60, 3 * second / 2, Label{Note: note}},
		"a note lost in noise":      {-90, 45, 3 * second / 2, Label{None: 1}},
		"faint hum after the note":  {-30, -60, 5 * second / 2, Label{None: 1}},
		"faint hum long after that": {-25, -60, 6 * second, Label{Other: hum}},
	} {
		s := &stage{
			dice: dice{Rand: rand.New(rand.NewPCG(1, 1))}, played: make([]float32, Samples), hum: make([]float32, Samples),
		}
		saw := s.oscillator(func(k float64) float64 { return 1 / k })
		s.play(s.hum, background, saw, stroke{hz: hum, db: c.humDB, hold: Hops})
		s.play(s.played, lead, saw, stroke{hz: note, start: hopsIn(1), hold: hopsIn(1)})
		s.noise = atLevel(s.white(Samples), c.noiseDB)
		scene := Scene{Labels: s.label(frame.Range)}
		if got := scene.At(c.at); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
