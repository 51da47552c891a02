package piano

import (
	"math"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

func TestANoteHasNoPitchUntilItsOwnPartialsHaveBeenMeasured(t *testing.T) {
	const again, gap, lost, renamed = 1.6, 2.2, 2.5, 2.705
	x := stifftest.Sound(1, 3, stifftest.String{Hz: 220, B: 3e-4, At: 0.1, Until: 0.45},
		stifftest.String{Hz: 221, B: 3e-4, At: again})
	m, notes := newMeter(t), map[float64]Note{}
	stifftest.Track(t, x, func(now float64, samples []float32, r *estimator.Reading) {
		r.State, r.Hz = estimator.StateTone, 220 // a tracker that never lets go
		switch now {
		case gap:
			r.State = estimator.StateGap
		case lost:
			r.State = estimator.StateSilent
		case renamed:
			r.Hz = 290
		}
		notes[now] = *m.Write(samples, r)
	})
	for _, at := range []float64{0.15, 1.65, 2.25, lost} {
		if n := notes[at]; n.Key != 0 || n.Reading.State == estimator.StateTone {
			t.Errorf("at %g s there is %+v", at, n)
		}
	}
	if n := notes[renamed]; n.Key == 57 {
		t.Errorf("once the tracker has another note there is %+v", n)
	}
	if first, second := notes[0.4], notes[2.1]; first.Key != 57 || second.Key != 57 || second.Strikes <= first.Strikes {
		t.Errorf("the strikes gave %+v and %+v", first, second)
	}
}

func TestAHigherNotesPartialIsNotTheEndOfASparseSeries(t *testing.T) {
	m := newMeter(t)
	x := stifftest.Sound(1, 0.6)
	for n := range x {
		for hz, size := range map[float64]float64{100: 0.001, 500: 0.1} {
			x[n] += float32(size * math.Sin(2*math.Pi*hz*float64(n)/stifftest.Rate))
		}
	}
	stifftest.Track(t, x, func(now float64, samples []float32, r *estimator.Reading) {
		r.State, r.Hz = estimator.StateTone, 100
		if n := m.Write(samples, r); n.Key != 0 && now > 0.4 {
			t.Fatalf("at %g s there is %+v", now, *n)
		}
	})
}

func TestASurveyKeepsOnlySureStrikesOfAPiano(t *testing.T) {
	const key = 57
	b := typical.at(key)
	good := Note{Key: key, Cents: -1200, B: Measurement{b, b / 50}}
	with := func(change func(*Note)) Note {
		n := good
		change(&n)
		return n
	}
	guitar := with(func(n *Note) { n.B = Measurement{b / 10, b / 500} })
	for name, c := range map[string]struct {
		first, then Note // each is seen too few times to count alone
		want        int
	}{
		"one strike":   {good, good, 1},
		"two strikes":  {good, with(func(n *Note) { n.Strikes++ }), 0},
		"two keys":     {good, with(func(n *Note) { n.Key++ }), 0},
		"vague looks":  {with(func(n *Note) { n.B.Sigma = b }), good, 0},
		"unsure looks": {with(func(n *Note) { n.B.Sigma = b / 5 }), with(func(n *Note) { n.B.Sigma = b / 5 }), 0},
		"a guitar's":   {guitar, guitar, 0},
	} {
		var s Survey
		for i := range 2*fewestLooks - 3 {
			n := &c.first
			if i >= fewestLooks-2 {
				n = &c.then
			}
			s.Write(n)
			s.Write(&Note{B: good.B})    // no key
			s.Write(&Note{Key: key + 5}) // no new measurement
		}
		if measured := s.Result().Measured; measured.Count() != c.want {
			t.Errorf("%s: %d keys are measured", name, measured.Count())
		}
	}
}
