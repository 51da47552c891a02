package estimator_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
)

// spin returns a complex tone of the given size, in white noise.
func (s studio) spin(seconds, hz, size, noise float64) []complex64 {
	z := make([]complex64, int(seconds*s.rate))
	for n := range z {
		z[n] = complex64(cmplx.Rect(size, 2*math.Pi*hz*float64(n)/s.rate) +
			complex(noise*s.NormFloat64(), noise*s.NormFloat64()))
	}
	return z
}

func runIQ(t *testing.T, c estimator.Config, z []complex64) track {
	t.Helper()
	tracker, err := estimator.NewIQ(c)
	if err != nil {
		t.Fatal(err)
	}
	out := track{rate: c.Rate}
	for block := range slices.Chunk(z, 240) {
		tracker.Write(block)
		out.readings = append(out.readings, tracker.Read())
	}
	return out
}

func TestIQReadsSignedFrequencyOverTheWholeBand(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range []float64{-23999, -18000, -12000, -440, -3, 0.5, 1000, 12000, 23999} {
		for noise, tolerance := range inOrder(map[float64]float64{2e-5: 1e-5, 0.1: 0.05}) {
			k := runIQ(t, estimator.Config{Rate: rate}, s.spin(0.4, hz, 0.5, noise)).from(0.35)
			for _, r := range k.readings {
				atMost(t, "Hz off", hz, math.Abs(r.Hz-hz), 5*r.SigmaHz)
			}
			atMost(t, "share of readings off",
				hz, k.share(func(r estimator.Reading) bool { return !(math.Abs(r.Hz-hz) < tolerance) }), 0.2)
			atMost(t, "dB from -6", hz, math.Abs(k.readings[0].LevelDB+6), 0.6)
		}
	}
}

func TestIQLooksPastAnImageAndCarrierLeak(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range []float64{-9000, -130, 60, 1700} {
		z := s.spin(0.5, hz, 0.5, 2e-5)
		for n, v := range z {
			z[n] = complex(real(v)+0.004, 1.02*imag(v))
		}
		atMost(t, "cents", hz, runIQ(t, estimator.Config{Rate: rate}, z).from(0.4).worst(hz), 0.05)
	}
}

func TestIQFollowsAChangeOfSignAtOnce(t *testing.T) {
	s := newStudio(rate)
	k := runIQ(t, estimator.Config{Rate: rate}, slices.Concat(s.spin(0.2, 700, 0.5, 1e-4), s.spin(0.2, -700, 0.5, 1e-4)))
	atMost(t, "cents", -700, k.from(0.2).worst(-700), 0.1)
}

func TestIQGivesNoPitchWithoutATone(t *testing.T) {
	s := newStudio(rate)
	realOnly, noise := s.spin(0.3, 300, 0.5, 1e-4), s.spin(0.3, 0, 0, 0.1)
	lowPassed := slices.Clone(noise)
	for n := 1; n < len(realOnly); n++ {
		realOnly[n] = complex(real(realOnly[n]), 0)
		lowPassed[n] += 0.9 * lowPassed[n-1]
	}
	for name, z := range map[string][]complex64{
		"noise": noise, "low-passed noise": lowPassed, "silence": s.spin(0.1, 0, 0, 0), "no Q": realOnly,
	} {
		atMost(t, name+": share pitched", 0, runIQ(t, estimator.Config{Rate: rate}, z).from(0.02).share(pitched), 0.02)
	}
	atMost(t, "share pitched under MinHz",
		-300, runIQ(t, estimator.Config{Rate: rate, MinHz: 500}, s.spin(0.1, -300, 0.5, 0)).share(pitched), 0)
}

func TestIQResumesAfterNaN(t *testing.T) {
	z := newStudio(rate).spin(0.1, -1234, 0.5, 1e-4)
	z[1000] = complex(0, float32(math.NaN()))
	k := runIQ(t, estimator.Config{Rate: rate}, z)
	if r := k.readings[4]; r.State != estimator.StateGap || r.Samples != 1200 {
		t.Errorf("got %+v, want a gap", r)
	}
	atMost(t, "cents", -1234, k.from(0.025).worst(-1234), 0.1)
}

func TestIQRefusesMethodsThatLoseTheSign(t *testing.T) {
	if _, err := estimator.NewIQ(estimator.Config{Rate: rate, Method: estimator.MethodPeak}); err == nil {
		t.Error("no error")
	}
}

func TestOnlyIQTakesARadiosRate(t *testing.T) {
	const corrected = 3_200_000 * 1.0001
	_, radio := estimator.NewIQ(estimator.Config{Rate: corrected})
	_, faster := estimator.NewIQ(estimator.Config{Rate: 3_300_000})
	_, audio := estimator.New(estimator.Config{Rate: corrected})
	if radio != nil || faster == nil || audio == nil {
		t.Errorf("the errors are %v, %v and %v", radio, faster, audio)
	}
}

func TestIQAllocatesNothingOnceRunning(t *testing.T) {
	tracker, err := estimator.NewIQ(estimator.Config{Rate: rate})
	if err != nil {
		t.Fatal(err)
	}
	z := newStudio(rate).spin(0.1, -440, 0.5, 0.01)
	if n := testing.AllocsPerRun(3, func() {
		for rest := z; len(rest) >= 256; rest = rest[256:] {
			tracker.Write(rest[:256])
			tracker.Read()
		}
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
