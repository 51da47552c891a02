package feature

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator/internal/frame"
	sig "github.com/nift/nift/internal/dev/signaltest"
)

func TestMain(m *testing.M) { sig.Main(m) }

// describe describes two pitches all through 0.3 s of s, and believes the first.
// It returns the last frame and its rows.
func describe(s sig.Signal, first, second float32) (f *frame.Frame, rows []Row) {
	history := sig.History()
	f = frame.New(history, sig.Rate/frame.Rate, frame.Range)
	var d Describer
	s.Feed(history, 0.3, func(t, _ float64) {
		f.Listen()
		f.Observe()
		rows = d.Describe(f, []float32{first, second}, float32(t))
		d.Believe([]float32{0.9, 0.05})
	})
	return f, rows
}

func TestNoFeatureDependsOnTheLevelOrLeavesItsLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz := 20 * math.Exp2(rapid.Float64Range(0, 8).Draw(t, "octaves"))
		gain := math.Exp2(float64(rapid.IntRange(-10, 30).Draw(t, "doublings")))
		sound := func(gain float64) sig.Signal { return sig.Mix(sig.Note(hz, 0.2*gain), sig.Noise(0.01*gain)) }
		_, want := describe(sound(1), float32(hz), float32(1.4*hz))
		_, got := describe(sound(gain), float32(hz), float32(1.4*hz))
		for i := range want {
			for j, v := range got[i] {
				if !(abs(v-want[i][j]) < 0.01 && abs(v) <= Limit) {
					t.Fatalf("feature %d of candidate %d is %g, and %g at full scale", j, i, v, want[i][j])
				}
			}
		}
	})
}

func TestSilenceHasFiniteFeatures(t *testing.T) {
	_, rows := describe(sig.Mix(), 20, 7600)
	for _, row := range rows {
		for j, v := range row {
			if !(abs(v) <= Limit) {
				t.Errorf("feature %d is %g", j, v)
			}
		}
	}
}

func TestTraceFollowsAStiffStringAndSaysWhatIsMissing(t *testing.T) {
	const hz, stiffness, missing = 400, 5e-4, 4
	f, _ := describe(sig.Mix(sig.String(hz, stiffness, 0.1, 0.1, 0.1, 0.1, 0, 0.1, 0.1, 0.1, 0.1, 0.1), sig.Noise(1e-3)),
		hz, hz)
	var partials [24]Partial
	Trace(partials[:], f.Long, hz)
	for i, p := range partials[:10] {
		k := float64(i + 1)
		found := p.Tuning > 0 && f.Long.Height(p.Bin) > 15
		if found != (i != missing) || found && sig.Cents(float64(f.Long.Hz(p.Bin)), k*hz*math.Sqrt(1+stiffness*k*k)) > 2 {
			t.Errorf("partial %g is %+v, at %g Hz", k, p, f.Long.Hz(p.Bin))
		}
	}
	if last := partials[len(partials)-1]; last != (Partial{}) {
		t.Errorf("a partial above the spectrum is %+v", last)
	}
}

func TestBeliefsNearEachOtherAddUpAndAreRemembered(t *testing.T) {
	var m Memory
	step := func(pitches, beliefs []float32) (Track, float32) {
		m.begin(&frame.Frame{Gap: 0.02}, pitches)
		for i := range pitches {
			m.recall(&m.Now[i], -20, 0)
		}
		return m.Believe(beliefs)
	}
	best, belief := step([]float32{110, 220, 226}, []float32{0.3, 0.35, 0.3})
	if best.Hz != 220 || abs(belief-0.65) > 1e-6 || m.Held.Hz != 220 {
		t.Errorf("%+v is believed to %g, and %+v is held", best, belief, m.Held)
	}
	best, belief = step([]float32{330, 222}, []float32{0.1, 0.2})
	if best.Age != 0.02 || m.Now[0].Age != 0 || best.trust <= 0 || m.Held.Hz != 220 {
		t.Errorf("%+v is believed to %g, and %+v is held", best, belief, m.Held)
	}
	step([]float32{224}, []float32{1})
	if m.Speed < 1000 {
		t.Errorf("31 cents in 20 ms gave a speed of %g", m.Speed)
	}
}
