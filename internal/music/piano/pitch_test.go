package piano

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

// centsOf returns the pitch of a key that is so many cents from a typical piano's target, in cents above A4.
func centsOf(key int, off float64) float64 {
	return float64(100*(key-keyA4)) + Typical().Cents[key-Lowest] + off
}

func TestASurveyFilesTheKeysOfAFlatPianoAndReportsItsPitch(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		var s Survey
		pitch, keys := -65+80*random.Float64(), random.Perm(50)[:8]
		for i, key := range keys {
			b := typical.at(float64(key + 35))
			n := Note{Key: key + 35, Cents: centsOf(key+35, pitch+6*random.NormFloat64()), B: Measurement{b, b / 50}, Strikes: i}
			for range fewestLooks {
				s.Write(&n)
			}
		}
		r := s.Result()
		if math.Abs(r.Cents-pitch) > 12 ||
			slices.ContainsFunc(keys, func(key int) bool { return r.Measured[key+35-Lowest].B == 0 }) {
			t.Fatalf("a piano at %+.0f cents reads %+.0f, with %d of the keys %v", pitch, r.Cents, r.Measured.Count(), keys)
		}
	}
}

func TestTheEndsOfTheKeyboardHardlyCountTowardsThePitch(t *testing.T) {
	var f pitchFinder
	f.add(60, -10)
	f.add(Lowest, -40)
	if got := f.cents(); math.Abs(got+10) > 1 {
		t.Errorf("the pitch is %g cents", got)
	}
	var alone pitchFinder
	alone.add(Lowest, 32)
	if got := alone.cents(); got < 0 {
		t.Errorf("a lowest key that is 32 cents sharp makes the piano %g cents", got)
	}
}

func TestAKeyIsRightOrInDoubtAsAFlatPianoIsRaised(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		pitch, doubts := -68+85*random.Float64(), 0
		f := keyFinder{profile: Typical()}
		for _, i := range random.Perm(40) {
			cents := centsOf(i+40, pitch+14*(random.Float64()-0.5))
			key, sure := f.find(cents)
			if !sure {
				doubts++
			} else if key != i+40 {
				t.Fatalf("at %+.0f cents, key %d is taken for %d", pitch, i+40, key)
			}
			f.last[i+40-Lowest] = centsOf(i+40, 1) // it has been pulled up
			if again, sure := f.find(centsOf(i+40, 8)); again != i+40 || !sure {
				t.Fatalf("at %+.0f cents, key %d is taken for %d once it is tuned", pitch, i+40, again)
			}
		}
		if doubts > 3 {
			t.Errorf("at %+.0f cents, %d keys are in doubt", pitch, doubts)
		}
	}
}

func TestAFirstKeyIsJudgedByTheProfilesPitch(t *testing.T) {
	for _, c := range []struct {
		a4, off  float64
		doubtful bool
	}{{440, 30, false}, {425, -65, false}, {0, -50, false}, {0, 20, true}} {
		profile := *Typical()
		profile.A4 = c.a4
		m, err := NewMeter(stifftest.Rate, 440, &profile)
		if err != nil {
			t.Fatal(err)
		}
		x := stifftest.Sound(1, 0.5, stifftest.String{Hz: 440 * dsp.Ratio(centsOf(57, c.off)), B: 3e-4})
		stifftest.Track(t, x, func(_ float64, x []float32, r *estimator.Reading) { m.Write(x, r) })
		if m.note.Key != 57 || m.note.Doubtful != c.doubtful {
			t.Errorf("%+v gives %+v", c, m.note)
		}
	}
}

func TestAKeyStaysTheSameWhileItsPinIsTurned(t *testing.T) {
	m := newMeter(t)
	for off := -50.0; off < 45; off += 5 {
		m.first.Hz = 440 * dsp.Ratio(centsOf(57, off))
		m.nameKey()
		if m.note.Key != 57 {
			t.Fatalf("at %+g cents it is key %d", off, m.note.Key)
		}
	}
}

func TestTheFirstKeysOfAPianoAreInDoubtOverAWiderRange(t *testing.T) {
	f := keyFinder{profile: Typical()}
	if key, sure := f.find(centsOf(60, -65)); key != 60 || sure {
		t.Errorf("a first key at -65 cents is key %d, and sure is %v", key, sure)
	}
	// A key that is struck again and again must not outweigh the others.
	for range 5 {
		f.find(centsOf(60, -64))
	}
	f.find(centsOf(64, -55))
	if f.pitch.notes != 2 {
		t.Errorf("%d notes count", f.pitch.notes)
	}
	exact := keyFinder{profile: Typical()}
	if key, sure := exact.find(0); key != keyA4 || !sure || exact.pitch.notes != 1 {
		t.Errorf("A4 is key %d, and %d notes count", key, exact.pitch.notes)
	}
}

func TestASurveyKeepsTheSurestStrikeOfAKey(t *testing.T) {
	var s Survey
	b := typical.at(60)
	for strike, m := range []Measurement{{b, b / 20}, {1.1 * b, b / 100}, {1.2 * b, b / 20}} {
		for range 2 * mostLooks {
			s.Write(&Note{Key: 60, Cents: centsOf(60, 0), B: m, Strikes: strike})
		}
	}
	if got := s.Result().Measured[60-Lowest].B / b; math.Abs(got-1.1) > 0.01 {
		t.Errorf("B is %g times the first strike's", got)
	}
}
