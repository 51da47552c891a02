package candidate

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator/internal/frame"
	sig "github.com/nift/nift/internal/dev/signaltest"
	"github.com/nift/nift/internal/dsp/spectrum"
)

func TestMain(m *testing.M) { sig.Main(m) }

// find returns the candidates after 0.4 s of s.
func find(s sig.Signal, band spectrum.Band, held float32) []float32 {
	history := sig.History()
	f := frame.New(history, sig.Rate/frame.Rate, band)
	s.Feed(history, 0.4, func(_, _ float64) {
		f.Listen()
		f.Observe()
	})
	return new(Finder).Find(f, held)
}

func includes(pitches []float32, hz float64) bool {
	return slices.ContainsFunc(pitches, func(p float32) bool { return sig.Cents(float64(p), hz) < 35 })
}

func TestANoteOfAnyTimbreIsACandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz := 30 * math.Exp2(rapid.Float64Range(0, 5).Draw(t, "octaves"))
		amplitudes := rapid.SliceOfN(rapid.Float64Range(0.02, 0.2), 4, 7).Draw(t, "amplitudes")
		amplitudes[0] *= float64(rapid.IntRange(0, 1).Draw(t, "fundamental"))
		pitches := find(sig.Mix(sig.String(hz, 0, amplitudes...), sig.Noise(0.02)), frame.Range, 0)
		if !includes(pitches, hz) || len(pitches) > Most {
			t.Fatalf("%.1f Hz is not among %v", hz, pitches)
		}
	})
}

func TestEachSourceOfCandidatesFindsWhatTheOthersMiss(t *testing.T) {
	chord := sig.Mix(sig.Note(131, 0.2), sig.Note(185, 0.2), sig.Note(233, 0.2), sig.Noise(1e-3))
	knock := sig.Noise(1e-4)
	for hz := 150.0; hz < 900; hz *= 1.17 { // modes that are loud, but too close together to stand tall
		knock = sig.Mix(knock, sig.Sine(hz, 0.1))
	}
	for name, c := range map[string]struct {
		sound    sig.Signal
		held, hz float64
	}{
		"what is new":          {sig.Mix(chord, sig.Note(701, 0.02).During(0.36, 1)), 0, 701},
		"the note held":        {sig.Mix(chord, sig.Note(701, 0.004)), 690, 701},
		"a lone tall sinusoid": {sig.Mix(knock, sig.Sine(4200, 0.01)), 0, 4200},
		"a piano's lowest note": {
			sig.String(27.5, 5e-4, 0, 0, 0.02, 0.02, 0.05, 0.05, 0.02, 0.02, 0.02, 0.05, 0.05, 0.1, 0.1, 0.1, 0.05), 0, 27.5,
		},
	} {
		if pitches := find(c.sound, frame.Range, float32(c.held)); !includes(pitches, c.hz) {
			t.Errorf("%s: %g Hz is not among %v", name, c.hz, pitches)
		}
	}
}

func TestCandidatesAreDistinctAndWithinTheBand(t *testing.T) {
	band := spectrum.Band{Low: 300, High: 600}
	pitches := find(sig.Mix(sig.Note(100, 0.2), sig.Note(1000, 0.2), sig.Noise(0.05)), band, 200)
	for i, hz := range pitches {
		if !band.Holds(hz) || anyNear(pitches[:i], hz, sameShare/2) {
			t.Errorf("candidates %v", pitches)
		}
	}
	if len(pitches) == 0 {
		t.Error("there are no candidates")
	}
}
