package counter

import (
	"math/rand/v2"
	"testing"
)

func TestWaitingForTheTone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	tone, noise := sine(1000, 0, random), hiss(-70, random)
	for name, c := range map[string]struct {
		duration float64
		sounds   []sound
		states   string
	}{
		"after silence":        {0, []sound{tone.between(1.3, 9)}, "ttt"},
		"over hum":             {0, []sound{tone.between(1.3, 9), sine(50, -20, random)}, "ttt"},
		"after another tone":   {0, []sound{sine(440, 0, random).between(0.2, 0.9), tone.between(1.3, 9)}, "ttt"},
		"for a duration":       {2, []sound{tone.between(1.3, 9)}, "tt"},
		"for a short duration": {0.01, []sound{tone.between(1.3, 9)}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := unguided(Config{Gate: 1, Expect: 1000, Wait: 2, Duration: c.duration}, 8000, 5, append(c.sounds, noise)...)
			if r.states() != c.states || r.IsWaiting() || r.IsOver() != (c.duration > 0) {
				t.Fatalf("the gates are %q", r.states())
			}
			r.wantNoEvent(t)
			r.wantCount(t, 0, func(Gate) float64 { return 1000 }, 1)
			if len(r.gates) > 0 && name != "over hum" { // the counter looks for a better tone only now and then
				near(t, "the end of the first gate", r.gates[0].End, 2.3, 0.01)
			}
		})
	}
}

func TestAToneThatDoesNotComeInTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, s := range map[string]sound{
		"silence": hiss(-70, random), "another tone": sine(440, 0, random), "late": sine(1000, 0, random).between(2.1, 9),
	} {
		r := unguided(Config{Gate: 0.1, Expect: 1000, Wait: 2}, 8000, 9, s)
		if !r.IsWaiting() || !r.IsOver() || len(r.gates)+len(r.events) > 0 || r.meter.end() > 3.5*8000 {
			t.Errorf("%s gives %q and %+v by sample %g", name, r.states(), r.events, r.meter.end())
		}
	}
}

func TestEventsAfterTheWaitAreReported(t *testing.T) {
	tone := sine(1000, 0, rand.New(rand.NewPCG(1, 1)))
	r := unguided(Config{Gate: 1, Wait: 2}, 8000, 4.5, tone.between(1, 2.5), tone.between(2.6, 9))
	r.only(t, Dropout, 20000, 2)
	if r.states() != "tnt" {
		t.Errorf("the gates are %s", r.states())
	}
}

func TestANewVerdictForgetsTheGateInProgress(t *testing.T) {
	tone := sine(1000, 0, rand.New(rand.NewPCG(1, 1))).between(2.2, 9)
	r := newResult(Config{Rate: 8000, Gate: 1, SilenceDB: -80, Expect: 1000, Tolerance: Tolerance{1, PPM}})
	r.play(0, 2.75, tone)
	r.ResetStats()
	if report := r.Report(); report.Tally.NoTone != 2 || report.Stats.Gates != (Tally{}) {
		t.Errorf("after a reset the tally is %+v, and the statistics have %+v", report.Tally, report.Stats.Gates)
	}
	r.NewVerdict()
	r.play(2.75, 5, tone)
	if report := r.Report(); report.Tally != (Tally{Inside: 2}) || report.Total != (Tally{Inside: 2, NoTone: 2}) {
		t.Errorf("the tally is %+v of %+v", report.Tally, report.Total)
	}
}

func TestTheGateCanChange(t *testing.T) {
	tone := sine(1000.25, 0, rand.New(rand.NewPCG(1, 1)))
	r := newResult(Config{Rate: 8000, Gate: 1, SilenceDB: -80})
	r.play(0, 1.5, tone)
	r.SetGate(0.25)
	if report := r.Report(); report.Last.End != 0 || report.Gate != 0.25 || report.Tally.Inside != 1 {
		t.Errorf("the last gate ends at %g, and the tally is %+v", report.Last.End, report.Tally)
	}
	r.play(1.5, 2.5, tone)
	r.Close()
	r.wantCount(t, 5, func(Gate) float64 { return 1000.25 }, 0.01)
	if report := r.Report(); r.gates[1].End != 1.75 || report.Stats.Count != 4 || report.Allan()[0].Tau != 0.25 {
		t.Errorf("the gates are %+v", r.gates)
	}
}

func TestAWaitIsAlsoForTheReference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	from := func(at float64) []float32 { return mix(3, sine(1000, 0, random).between(at, 9), hiss(-75, random)) }
	config := Config{Gate: 0.5, Wait: 1.5, ReferenceHz: 1000}
	for _, starts := range [][2]float64{{0.4, 1.2}, {1.2, 0.4}} {
		r := count(t, config, from(starts[0]), from(starts[1]))
		if r.states() != "ttt" || len(r.events) > 0 {
			t.Fatalf("from %v the gates are %q, with %+v", starts, r.states(), r.events)
		}
		near(t, "the end of the first gate", r.gates[0].End, 1.7, 0.001)
	}
	if r := count(t, config, from(0.4), from(9)); !r.IsWaiting() || !r.IsOver() {
		t.Errorf("with no reference the gates are %q", r.states())
	}
}

func TestAKeyDoesNotEndAWait(t *testing.T) {
	r := newResult(Config{Rate: 8000, Gate: 1, SilenceDB: -80, Wait: 5})
	tones := []sound{sine(1000, 0, rand.New(rand.NewPCG(1, 1))).between(1, 9)}
	r.play(0, 1.01, tones...)
	r.SetGate(0.5)
	r.play(1.01, 2, tones...)
	near(t, "the end of the first gate", r.gates[0].End, 1.5, 0.001)
	if New(Config{Rate: 8000, Gate: 1}).IsWaiting() {
		t.Error("a counter waits though it was not asked to")
	}
}
