package counter

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func kindsOf(events []Event) (kinds []Kind) {
	for _, e := range events {
		kinds = append(kinds, e.Kind)
	}
	return kinds
}

func TestAnEventThatEndsIsFoundAmongLaterOnes(t *testing.T) {
	log := eventLog{rate: 1, emit: func(Event) {}}
	log.open(Dropout, 5)
	log.add(log.event(Click, 5))
	log.add(log.event(Dropout, 7))
	log.close(Dropout, 9)
	if got := kindsOf(log.list); !slices.Equal(got, []Kind{Dropout, Click, Dropout}) || log.list[0].Duration != 4 {
		t.Errorf("the events are %+v", log.list)
	}
}

func TestWhatIsReportedBetweenTwoStretchesOfTone(t *testing.T) {
	const hz, at = 1000, 1.2502
	shifted := func(hz, cycles float64) sound {
		return func(t float64) float64 { return math.Sin(2 * math.Pi * (hz*(t-at) + cycles)) }
	}
	before := shifted(hz, 0.25).between(0, at)
	for name, c := range map[string]struct {
		after []sound
		want  []Kind
	}{
		"a jump across a dropout": {[]sound{shifted(hz, 0.5).between(at+0.05, 9)}, []Kind{Dropout}},
		"a step across a dropout": {[]sound{shifted(hz+20, 0.5).between(at+0.05, 9)}, []Kind{Dropout, Step}},
		"a step with a jump":      {[]sound{shifted(hz+20, 0.6).between(at, 9)}, []Kind{Step, PhaseJump}},
		"a click as the level rises": {
			[]sound{shifted(hz, 0.25).between(at, 9), shifted(hz, 0.25).between(at, 9), shifted(0, 0.25).between(at, at+5e-5)},
			[]Kind{Level},
		},
	} {
		sounds := slices.Concat(c.after, []sound{before, hiss(-75, rand.New(rand.NewPCG(1, 1)))})
		if got := kindsOf(count(t, Config{}, mix(2.5, sounds...)).events); !slices.Equal(got, c.want) {
			t.Errorf("%s gives %v, want %v", name, got, c.want)
		}
	}
}

func TestABurstOfNoiseOverAToneIsNoDropout(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	got := count(t, Config{}, mix(2.5, sine(1000, 0, r), hiss(0, r).between(1.2, 1.203), hiss(-75, r)))
	if slices.Contains(kindsOf(got.events), Dropout) || got.states() != "tt" {
		t.Errorf("the gates are %s, with %v", got.states(), kindsOf(got.events))
	}
}

func TestAStepTooNearTheEndForATrail(t *testing.T) {
	r := signal{rate: eventRate, seconds: 0.57, cycles: stepped(1000, 1005, 0.5)}.run(Config{})
	r.only(t, Step, eventRate/2, 1)
}

func TestAClickAndAJumpOnAWaveringTone(t *testing.T) {
	for at := 0.369; at < 0.5; at += 0.023 {
		vibrato := wavering(10, 0)
		clicked := signal{rate: eventRate, seconds: 0.8, cycles: vibrato, snr: 60}
		crest := (math.Round(vibrato(at)) + 0.25 - vibrato(at)) / 1000
		clicked.gain = func(t float64) float64 { return 1 + 2*(1-muted(at+crest, at+crest+5e-5)(t)) }
		if got := kindsOf(clicked.run(Config{}).events); !slices.Equal(got, []Kind{Click}) {
			t.Errorf("a click at %.3f s gives %v", at, got)
		}
	}
	slight := wavering(0.3, 0)
	jumped := func(t float64) float64 { return slight(t) + 0.25*(1-muted(0.4, 9)(t)) }
	got := kindsOf(signal{rate: eventRate, seconds: 0.8, cycles: jumped}.run(Config{}).events)
	if !slices.Contains(got, PhaseJump) {
		t.Errorf("a jump gives %v", got)
	}
}

// line returns the trend of a steady tone that has some phase at a time.
func line(at, cycles, freq float64) trend {
	return trend{phaseModel: phaseModel{t: at, phase: phase{}.plus(cycles), freq: freq}}
}

func TestAChangepointMovesToWhereThePhasesMeet(t *testing.T) {
	const freq = 0.002 // a square wave's edge is then 12 samples wide
	for name, c := range map[string]struct {
		at           changepoint
		meet         float64
		worse, edges bool
		moves        bool
	}{
		"nearby":                         {changepoint{500, 500}, 450, false, false, true},
		"before the samples in doubt":    {changepoint{500, 500}, 350, false, false, false},
		"after them":                     {changepoint{500, 500}, 750, false, false, false},
		"across a hole":                  {changepoint{500, 520}, 450, false, false, false},
		"where the samples fit worse":    {changepoint{500, 500}, 495, true, false, false},
		"within the blur of sharp edges": {changepoint{500, 500}, 495, true, true, true},
	} {
		m := meter{floor: 400, before: waveform{trend: line(c.meet, 0, freq)}}
		m.history, m.next.points = newHistory(1000, false), []point{{phaseModel: phaseModel{t: 600}, width: 200}}
		m.add(make([]float32, 1000))
		after := waveform{trend: line(c.meet, 0, 1.01*freq)}
		if c.worse {
			after.dc = 1
		}
		if c.edges {
			after.harmonics[mostHarmonics-1] = 1
		}
		want := c.at
		if c.moves {
			want = changepoint{c.meet, c.meet}
		}
		if got := m.sharpen(c.at, &after); got != want {
			t.Errorf("%s: it is at %v, want %v", name, got, want)
		}
	}
}

func TestAJumpAcrossAHoleIsKnownOnlyWithoutAStep(t *testing.T) {
	for freq, want := range map[float64]Kind{0.02: PhaseJump, 0.0201: Step} {
		log, before, after := newEventLog(Config{Rate: eventRate}), line(0, 0, 0.02), line(0, 0.25, freq)
		log.compare(&before, &after, changepoint{0, 5})
		if got := kindsOf(log.list); !slices.Equal(got, []Kind{want}) {
			t.Errorf("the events are %v, want %v", got, want)
		}
	}
}

func TestAClickWhereAWaverBeginsOrEnds(t *testing.T) {
	const at = 0.4
	for start := 0.0; start < 2*math.Pi; start += 0.8 {
		vibrato := wavering(1, start)
		straight := func(t float64) float64 { return vibrato(at) + (vibrato(at+1e-6)-vibrato(at))/1e-6*(t-at) }
		for name, sides := range map[string][2]func(float64) float64{
			"begins": {straight, vibrato}, "ends": {vibrato, straight},
		} {
			s := signal{rate: eventRate, seconds: 0.8, snr: 60}
			s.cycles = func(t float64) float64 { return sides[int(1-muted(at, 9)(t))](t) }
			crest := at + (math.Round(vibrato(at))+0.25-vibrato(at))/1000
			s.gain = func(t float64) float64 { return 1 + 2*(1-muted(crest, crest+5e-5)(t)) }
			if got := kindsOf(s.run(Config{}).events); !slices.Equal(got, []Kind{Click}) {
				t.Errorf("a click where a waver %s, from phase %g, gives %v", name, start, got)
			}
		}
	}
}

func TestCyclesAreNotCarriedAcrossALongBurstOfNoise(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	tone := sine(1000, 0, r)
	got := count(t, Config{}, mix(3, tone.between(0, 1.3), tone.between(1.72, 9),
		hiss(-1, r), hiss(8, r).between(1.3, 1.72)))
	if got.states() != "tnt" {
		t.Errorf("the gates are %s, with %v", got.states(), kindsOf(got.events))
	}
}
