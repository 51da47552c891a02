package tuner

import (
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/strum"
	"github.com/nift/nift/internal/music/tuning"
)

// give writes a reading to a needle so many times, a hop apart.
func give(n *Needle, hops int, r estimator.Reading) Feed {
	for range hops {
		r.Samples = n.samples + hop
		n.Write(&r, nil, 0)
	}
	return n.feed
}

func toneAt(cents, db float64) estimator.Reading {
	return estimator.Reading{State: estimator.StateTone, Hz: 440 * dsp.Ratio(cents), SigmaHz: 0.01, LevelDB: db}
}

func TestTheLevelChangesSlowlyEnoughToReadButAtOnceWithTheState(t *testing.T) {
	n := NewNeedle(rate, false)
	for i, step := range []struct {
		hops    int
		reading estimator.Reading
		wantDB  float64
	}{
		{1, estimator.Reading{LevelDB: -90}, -90}, {1, toneAt(0, -20), -20}, {19, toneAt(0, -21), -20},
		{1, toneAt(0, -22), -22},
	} {
		if got := give(n, step.hops, step.reading).Reading.LevelDB; got != step.wantDB {
			t.Errorf("step %d: %g dB, want %g", i, got, step.wantDB)
		}
	}
}

func TestANoteEndsAtAGapAndBeginsAgainAtTheSamePitch(t *testing.T) {
	n := NewNeedle(rate, false)
	give(n, 100, toneAt(0, -20))
	if f := give(n, 1, estimator.Reading{State: estimator.StateGap}); !f.Held || f.Changes != 2 {
		t.Errorf("at a gap, Held is %v after %d changes", f.Held, f.Changes)
	}
	f := give(n, 20, estimator.Reading{State: estimator.StateTone}) // 0 Hz, as I and Q can give
	if last := f.history[f.entries-1]; !f.Held || last.steady != 0 {
		t.Errorf("with no pitch, Held is %v and the history has %v", f.Held, last)
	}
	if f := give(n, 1, toneAt(0, -20)); f.Held || f.Changes != 3 {
		t.Errorf("at the next note, Held is %v after %d changes", f.Held, f.Changes)
	}
}

func TestAPluckMakesTheNeedleQuickAgain(t *testing.T) {
	moved := func(db float64) float64 {
		n := NewNeedle(rate, false)
		give(n, 400, toneAt(0, -30))
		return dsp.Cents(give(n, 4, toneAt(2, db)).Pitch.Hz / 440)
	}
	if ringing, plucked := moved(-30), moved(-20); ringing > 0.5 || plucked < 1.9 {
		t.Errorf("the needle moved %g cents, and %g after a pluck", ringing, plucked)
	}
}

func TestAVibratosCentreIsOneNoteAndIsNotClaimedTooPrecisely(t *testing.T) {
	p := newPlayer(tuning.Standard())
	swing := func() float64 { return 20 * imag(dsp.Phasor(36*float64(p.samples)/rate)) }
	p.play(1, swing)
	changes := p.feed.Changes
	m := p.play(1, swing)
	if cents := m.SigmaHz / m.Hz / dsp.Cent; p.feed.Changes != changes || cents < 0.99*centreCents {
		t.Errorf("there were %d more notes, and σ is %g cents", p.feed.Changes-changes, cents)
	}
}

func TestClippingIsSeenInIAndQApart(t *testing.T) {
	if f := NewNeedle(rate, true).Write(&estimator.Reading{}, []float32{1, 0, 1, 0}, 0); !f.Clipped {
		t.Error("a flat top in I was missed")
	}
}

func TestAStrumsStringsAreHeldUntilTheNextStrumOrForAWhile(t *testing.T) {
	n := chordNeedle{rate: 1, targets: []float64{100, 150}}
	for i, step := range []struct {
		seconds     int64
		heard, want [2]float64
	}{
		{0, [2]float64{101, 151}, [2]float64{101, 151}},
		{1, [2]float64{102, 0}, [2]float64{102, 151}},
		{1, [2]float64{}, [2]float64{102, 151}},
		{1, [2]float64{0, 152}, [2]float64{0, 152}},
		{4, [2]float64{}, [2]float64{}},
	} {
		var c strum.Chord
		for j, hz := range step.heard {
			if hz > 0 {
				c.Strings[j] = estimator.Reading{State: estimator.StateTone, Hz: hz}
				c.Heard++
			}
		}
		f := n.follow(&c, &estimator.Reading{Samples: step.seconds})
		if got := [2]float64{f.strings[0].Hz, f.strings[1].Hz}; got != step.want {
			t.Errorf("step %d: %v, want %v", i, got, step.want)
		}
	}
}

func TestOneNoteIsToldFromAStrumOnlyOnceThatIsSure(t *testing.T) {
	for name, c := range map[string]struct {
		chord     strum.Chord
		state     estimator.State
		was, want bool
	}{
		"a strum":           {strum.Chord{Struck: 2, Heard: 2}, estimator.StateTone, true, false},
		"one string":        {strum.Chord{Struck: 1, Heard: 3, Settled: true}, estimator.StateTone, false, true},
		"one so far":        {strum.Chord{Struck: 1, Heard: 1}, estimator.StateTone, false, false},
		"no open string":    {strum.Chord{Settled: true}, estimator.StateTone, false, true},
		"a knock, no pitch": {strum.Chord{Settled: true}, estimator.StateNoisy, false, false},
	} {
		n := chordNeedle{rate: rate, feed: chordFeed{single: c.was}}
		if got := n.follow(&c.chord, &estimator.Reading{State: c.state}).single; got != c.want {
			t.Errorf("%s: single is %v", name, got)
		}
	}
}
