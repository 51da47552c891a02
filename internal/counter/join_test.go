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
