package estimator_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// noiseAt returns the standard deviation that puts [sine] at an SNR in dB.
func noiseAt(snr float64) float64 { return 0.5 / math.Sqrt2 * dsp.Amplitude(-snr) }

func TestASteadyToneReachesTheBoundWithATrueErrorBar(t *testing.T) {
	for _, snr := range []float64{60, 20, 5} {
		s := newStudio(rate)
		var overBound, overSigma []float64
		for _, hz := range s.across(55, 4200, 10) {
			k := run(t, estimator.Config{Rate: rate}, 256,
				s.record(s.hiss(s.tone(0.8, hz, partials(0.125)), noiseAt(snr)/4))).from(0.3)
			for _, r := range k.readings {
				bound := math.Sqrt(12/dsp.Power(snr)/math.Pow(float64(r.Samples), 3)) * rate / (2 * math.Pi) // Cramér–Rao
				overBound, overSigma = append(overBound, math.Abs(r.Hz-hz)/bound), append(overSigma, math.Abs(r.Hz-hz)/r.SigmaHz)
			}
		}
		slices.Sort(overBound)
		slices.Sort(overSigma)
		at68 := len(overBound) * 68 / 100
		if overBound[at68] > 1.6 || overSigma[at68] < 0.6 || overSigma[at68] > 1.5 {
			t.Errorf("at %g dB, 68%% of errors are within %.2f bounds and %.2f σ", snr, overBound[at68], overSigma[at68])
		}
	}
}

func TestNoiseAloneDoesNotCutALongSpanShort(t *testing.T) {
	s := newStudio(8000)
	k := s.track(t, 40, s.hiss(s.tone(40, 440, sine), noiseAt(40))).from(2)
	atMost(t, "share of spans under a second", 440, k.share(func(r estimator.Reading) bool { return r.Span < 1 }), 0)
}

func TestSinesReadOverTheWholeRangeAtEveryRate(t *testing.T) {
	for _, perSecond := range []float64{400, 8000, 22050, 44100, 192000} {
		s := newStudio(perSecond)
		top := min(20000, 0.45*perSecond)
		for _, hz := range append(s.across(20, top, 4), 20, top) {
			seconds := max(0.6, 800/perSecond)
			atMost(t, "cents",
				hz, s.track(t, 64+int(perSecond/200), s.tone(seconds, hz, sine)).from(0.8*seconds).worst(hz), 0.01)
		}
	}
}

func TestMainsWithHarmonicsAt400SamplesASecond(t *testing.T) {
	s := newStudio(400)
	k := s.track(t, 2, s.hiss(s.tone(6, 50.013, partials(0.4, 0.002, 0.03)), 0.001)).from(3)
	atMost(t, "cents", 50.013, k.worst(50.013), 0.05)
}

func TestTheRangeWidensAndNarrows(t *testing.T) {
	s := newStudio(8000)
	for _, c := range []struct {
		min, max, hz float64
		sound        timbre
		found        bool
	}{
		{0, 0, 12, sine, false}, {1, 0, 1, sine, true}, {1, 0, 1.7, saw, true}, {1, 0, 3000, sine, true},
		{100, 200, 150, saw, true}, {100, 200, 300, saw, false}, {100, 200, 900, sine, false}, {100, 200, 70, sine, false},
	} {
		seconds := max(0.5, 6/c.hz)
		k := run(t, estimator.Config{Rate: s.rate, MinHz: c.min, MaxHz: c.max}, 80, s.record(s.tone(seconds, c.hz, c.sound)))
		if c.found {
			atMost(t, "cents", c.hz, k.from(0.7*seconds).worst(c.hz), 0.2)
		} else {
			atMost(t, "share pitched outside the range", c.hz, k.share(pitched), 0)
		}
	}
}

func TestLevelIsInDecibelsOfAFullScaleSine(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(25, 10000, 5) {
		for _, r := range s.track(t, 256, s.tone(0.3, hz, partials(0.1))).from(0.15).readings {
			atMost(t, "dB from -20", hz, math.Abs(r.LevelDB+20), 0.1)
		}
	}
	k := run(t, estimator.Config{Rate: rate, SilenceDB: -15}, 256, s.record(s.tone(0.1, 440, partials(0.1))))
	if share := k.share(func(r estimator.Reading) bool { return r.State == estimator.StateSilent }); share != 1 {
		t.Errorf("under the threshold, %.0f%% of readings are silent", 100*share)
	}
}
