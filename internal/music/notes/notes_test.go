package notes

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff/stifftest"
	"github.com/nift/nift/internal/music/tuning"
)

const rate = stifftest.Rate

// recorder returns a listener that keeps each note that ends, and checks the order of the events.
func recorder(t *testing.T, found *[]Note) Listener {
	sounding := false
	return func(kind Kind, n *Note) error {
		if kind != Ended {
			if sounding == (kind == Began) {
				t.Errorf("event %d came while sounding was %v", kind, sounding)
			}
			sounding = kind != Stopped
			return nil
		}
		if n.End <= n.Start || len(*found) > 0 && n.Start < (*found)[len(*found)-1].End {
			t.Errorf("a note from %.3f to %.3f s is out of order", n.Start, n.End)
		}
		*found = append(*found, *n)
		(*found)[len(*found)-1].Path = nil
		return nil
	}
}

func segment(t *testing.T, x []float32) (found []Note) {
	t.Helper()
	s := New(rate, recorder(t, &found))
	stifftest.Track(t, x, func(_ float64, samples []float32, r *estimator.Reading) { _ = s.Write(samples, r) })
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	return found
}

// voice returns 0.2 s of silence, and then a steady sound whose cents from hz follow a curve of the time since.
func voice(seconds, hz float64, cents func(t float64) float64) []float32 {
	x, phase := stifftest.Sound(1, seconds+0.4), 0.0
	for i := range int(seconds * rate) {
		t := float64(i) / rate
		phase += 2 * math.Pi * hz * dsp.Ratio(cents(t)) / rate
		for k := 1.0; k <= 6; k++ {
			x[i+rate/5] += float32(min(1, t/0.01, (seconds-t)/0.01) * 0.1 * math.Sin(k*phase) / k)
		}
	}
	return x
}

// ramp goes from 0 to 1 over some seconds from a time.
func ramp(t, from, seconds float64) float64 { return max(0, min((t-from)/seconds, 1)) }

func TestEachPluckOfAMelodyIsANoteFromItsAttack(t *testing.T) {
	for seed := range uint64(4) {
		random, at := rand.New(rand.NewPCG(seed, 5)), 0.1
		var played []stifftest.String
		for i := range 12 {
			hz := 82 * math.Exp2(3*random.Float64())
			if i%3 == 2 { // played again
				hz = played[i-1].Hz
			}
			length := 0.2 + 0.3*random.Float64()
			played, at = append(played, stifftest.String{Hz: hz, B: 1e-5, At: at, Until: at + length - 0.03}), at+length
		}
		found := segment(t, stifftest.Sound(seed, at+0.3, played...))
		if len(found) != len(played) {
			t.Fatalf("seed %d: %+v gave %+v", seed, played, found)
		}
		for i, n := range found {
			s := played[i]
			if math.Abs(n.Start-s.At) > 0.02 || math.Abs(dsp.Cents(n.Hz/s.Hz)) > 2 || n.Vibrato.Rate != 0 ||
				n.End < s.Until-0.01 {
				t.Errorf("seed %d: %+v gave %+v", seed, s, n)
			}
		}
	}
}

func TestAVibratoIsOneNoteWithItsCentreRateAndWidth(t *testing.T) {
	for _, swing := range [][2]float64{{4.5, 15}, {5.5, 40}, {7, 80}, {5, 110}} {
		hz, width := swing[0], swing[1]
		found := segment(t, voice(2, 330, func(t float64) float64 { return width * math.Sin(2*math.Pi*hz*t) }))
		if len(found) != 1 {
			t.Fatalf("±%g cents gave %+v", width, found)
		}
		n := found[0]
		if math.Abs(dsp.Cents(n.Hz/330)) > 2 || math.Abs(n.Vibrato.Rate-hz) > 0.2 ||
			math.Abs(n.Vibrato.Width/width-1) > 0.1 || math.Abs(n.Spread/width-0.87) > 0.1 {
			t.Errorf("±%g cents at %g Hz gave %+v", width, hz, n)
		}
	}
}

func TestABendOrAScoopIsOneNoteAndASlurIsTwo(t *testing.T) {
	for name, c := range map[string]struct {
		cents func(t float64) float64
		want  [][2]float64 // each note's start and cents
	}{
		"steady": {func(float64) float64 { return 0 }, [][2]float64{{0.2, 0}}},
		"scoop":  {func(t float64) float64 { return 150 * (ramp(t, 0, 0.15) - 1) }, [][2]float64{{0.2, 0}}},
		"bend":   {func(t float64) float64 { return 200 * ramp(t, 0.3, 0.25) }, [][2]float64{{0.2, 200}}},
		"bend and release": {
			func(t float64) float64 { return 100 * (ramp(t, 0.5, 0.15) - ramp(t, 0.8, 0.15)) }, [][2]float64{{0.2, 0}},
		},
		"slur": {
			func(t float64) float64 { return 100 * ramp(t, 0.68, 0.04) }, [][2]float64{{0.2, 0}, {0.9, 100}},
		},
		"leap": {
			func(t float64) float64 { return -700 * ramp(t, 0.7, 0.001) }, [][2]float64{{0.2, 0}, {0.9, -700}},
		},
	} {
		found := segment(t, voice(1.5, 220, c.cents))
		if !slices.EqualFunc(found, c.want, func(n Note, want [2]float64) bool {
			return math.Abs(n.Start-want[0]) < 0.04 && math.Abs(dsp.Cents(n.Hz/220)-want[1]) < 1
		}) {
			t.Errorf("a %s gave %+v", name, found)
		}
	}
}

func TestAnEchoThatIsReadAgainIsNotANewNote(t *testing.T) {
	const hz, ends = 520, 0.5
	x := voice(1, hz, func(float64) float64 { return 0 })
	for i := int(ends * rate); i < len(x); i++ {
		x[i] *= float32(0.1 * math.Exp(-5*(float64(i)/rate-ends)))
	}
	var found []Note
	s := New(rate, recorder(t, &found))
	stifftest.Track(t, x, func(now float64, samples []float32, r *estimator.Reading) {
		if now > ends && now < ends+0.12 {
			r.State = estimator.StateNoisy
		}
		_ = s.Write(samples, r)
	})
	if err := s.Close(); err != nil || len(found) != 1 {
		t.Errorf("found %+v, and %v", found, err)
	}
}

func TestNoiseHasNoNotes(t *testing.T) {
	x, random := make([]float32, 3*rate), rand.New(rand.NewPCG(2, 3))
	for i := range x {
		x[i] = float32(0.2 * random.NormFloat64() * math.Exp(-float64(i%(rate/3))/2000))
	}
	if found := segment(t, x); len(found) > 0 {
		t.Errorf("bursts of noise gave %+v", found)
	}
}

func TestAGapEndsTheNoteAtOnce(t *testing.T) {
	var found []Note
	s := New(rate, recorder(t, &found))
	stifftest.Track(t, voice(1.5, 220, math.Sin), func(now float64, x []float32, r *estimator.Reading) {
		if now != 1 {
			_ = s.Write(x, r)
			return
		}
		_ = s.Write(nil, &estimator.Reading{Samples: r.Samples, State: estimator.StateGap})
		if len(found) != 1 || found[0].End > 1 {
			t.Errorf("at the gap there is %+v", found)
		}
	})
	if err := s.Close(); err != nil || len(found) != 2 || found[1].Start < 1 {
		t.Errorf("there is %+v", found)
	}
}

func TestANoteOfAnyLengthAllocatesNothing(t *testing.T) {
	var found Note
	s, tendency := New(rate, func(kind Kind, n *Note) error {
		if kind == Ended {
			found = *n
		}
		return nil
	}), NewTendency(tuning.Standard())
	s.listeners = append(s.listeners, tendency.Listen)
	x := voice(22, 220, func(t float64) float64 { return 20 * math.Sin(30*t) })
	if n := stifftest.Allocations(t, x, func(x []float32, r *estimator.Reading) { _ = s.Write(x, r) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
	if err := s.Close(); err != nil || math.Abs(found.End-found.Start-22) > 0.05 ||
		found.Path[len(found.Path)-1].At < found.End-0.05 {
		t.Errorf("the note is from %g to %g s", found.Start, found.End)
	}
}

func TestAListenersErrorIsKeptAndTheOthersStillHear(t *testing.T) {
	var found []Note
	full := errors.New("full")
	s := New(rate, func(Kind, *Note) error { return full }, recorder(t, &found))
	stifftest.Track(t, voice(1, 220, math.Sin)[:rate],
		func(_ float64, x []float32, r *estimator.Reading) { _ = s.Write(x, r) })
	if err := s.Close(); !errors.Is(err, full) || len(found) != 1 {
		t.Errorf("%v, and %+v", err, found)
	}
}

func TestTheSummaryGivesEachNotesMeanCents(t *testing.T) {
	tendency := NewTendency(tuning.Standard())
	for _, cents := range []float64{10, 20, -208, 302} {
		_ = tendency.Listen(Ended, &Note{Hz: 440 * dsp.Ratio(cents)})
		_ = tendency.Listen(Stopped, &Note{Hz: 100})
	}
	const want = "notes: 4, on average +6.0 cents|sharp: A4 +15 (2)|flat: G4 -8|in tune: C5 +2"
	if got := strings.Join(tendency.Summary(), "|"); got != want {
		t.Error(got)
	}
}

func TestANoteIsGroupedByTheCentsThatArePrinted(t *testing.T) {
	for want, played := range map[string][]float64{
		"in tune: A4 +4": {4.4}, "sharp: A4 +5": {4.6}, "flat: A4 -5": {-4.6}, "in tune: A4 +0 (2)": {-10, 10},
		"uneven: A4 -32 to +45 (2)": {-32, 45}, "uneven: A4 -45 to +11 (2)": {11, -45}, "sharp: A4 +15 (2)": {40, -10},
		"uneven: A4 -2 to +12 (3)": {0, 12, -2}, "uneven: A4 -12 to +2 (3)": {0, -12, 2},
	} {
		tendency := NewTendency(tuning.Standard())
		for _, cents := range played {
			_ = tendency.Listen(Ended, &Note{Hz: 440 * dsp.Ratio(cents)})
		}
		if got := tendency.Summary(); !slices.Contains(got, want) {
			t.Errorf("%g cents gave %q", played, got)
		}
	}
}

func TestANoteThatBeatsIsOneNote(t *testing.T) {
	for _, beat := range []float64{0.8, 2, 4.5} {
		x := stifftest.Sound(1, 3, stifftest.String{Hz: 262, At: 0.2}, stifftest.String{Hz: 262 + beat, At: 0.2})
		if found := segment(t, x); len(found) != 1 {
			t.Errorf("a beat of %g Hz gave %+v", beat, found)
		}
	}
}

func TestABowChangeIsANewNoteAndATremoloIsNot(t *testing.T) {
	// The wave fades for 10 ms and starts again, softer and in another phase, so nothing rises above what it was.
	first, second := voice(0.6, 196, math.Sin), voice(0.6, 196, math.Cos)
	for i, v := range second[:len(second)-rate/5] {
		second[i] = 0.6 * v
	}
	x := slices.Concat(first[:rate*8/10], second[rate/5:])
	if found := segment(t, x); len(found) != 2 || math.Abs(found[1].Start-0.8) > 0.03 {
		t.Errorf("a bow change gave %+v", found)
	}
	x = voice(2, 196, math.Sin)
	for i := range x {
		x[i] *= float32(1 + 0.3*math.Sin(2*math.Pi*6*float64(i)/rate))
	}
	if found := segment(t, x); len(found) != 1 {
		t.Errorf("a tremolo gave %+v", found)
	}
}
