package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"pgregory.net/rapid"

	sig "github.com/nift/nift/estimator/internal/signaltest"
)

func TestMain(m *testing.M) { sig.Main(m) }

func TestPowerIsTheOddFrequencyDFT(t *testing.T) {
	transform := NewTransform(Longest)
	for _, most := range []int{Shortest, 21, 50, 100, 700, Longest} {
		n := transform.Fit(most)
		x, size := sig.Noise(1).Samples(0.1)[:n], Size(n)
		mean := 0.0
		for _, v := range x {
			mean += float64(v) / float64(n)
		}
		got := make([]float32, size/2)
		transform.Power(got, x)
		for j := range got {
			var sum complex128
			for i, w := range transform.window(n) {
				sum += cmplx.Rect((float64(x[i])-mean)*float64(w), -2*math.Pi*(float64(j)+0.5)*float64(i)/float64(size))
			}
			if want := real(sum * cmplx.Conj(sum)); math.Abs(float64(got[j])-want) > 1e-4/float64(n) {
				t.Fatalf("%d samples, bin %d: got %g, want %g", n, j, got[j], want)
			}
		}
	}
}

func TestResponseFollowsTheHannWindow(t *testing.T) {
	for bins := 0.01; bins < 12; bins += 0.07 {
		exact := math.Abs(math.Sin(math.Pi*bins) / (math.Pi * bins * (1 - bins*bins)))
		if got := Response(-bins); got < exact-0.02 || bins < 1.5 && got > exact+0.02 || bins > 2 && got < exact {
			t.Errorf("at %.2f bins: %.4f, but the window passes %.4f", bins, got, exact)
		}
	}
}

// analyze returns the peaks in the longest window of s, strongest first.
func analyze(s sig.Signal) []Peak {
	found := New()
	NewAnalyzer(s.Heard(0.2), Bounds{sig.Rate, 20, sig.Rate / 2}).Analyze(&found, 0, WindowSeconds*sig.Rate, sig.Rate)
	slices.SortFunc(found.Peaks, func(a, b Peak) int { return cmp.Compare(b.Power, a.Power) })
	return found.Peaks
}

func TestASinusoidIsOnePeakAtItsFrequency(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz := math.Exp2(rapid.Float64Range(5, 14.2).Draw(t, "octaves"))
		p := analyze(sig.Mix(sig.Sine(hz, 0.2), sig.Noise(1e-4)))[0]
		// Between levels a tone shows in part as its alias, and the pyramid's filter droops.
		if math.Abs(p.Hz-hz) > 0.07*p.Bin || p.Power > 0.021 || p.Power < 0.005 || p.Power < 1000*p.Floor {
			t.Fatalf("%g Hz gives %+v", hz, p)
		}
	})
}

func TestAWeakToneIsFoundBesideALoudOne(t *testing.T) {
	peaks := analyze(sig.Mix(sig.Sine(1000, 0.5), sig.Sine(1100, 0.005), sig.Noise(1e-4)))
	if len(peaks) != 2 || math.Abs(peaks[1].Hz-1100) > 1 {
		t.Errorf("got %+v", peaks)
	}
}

func TestNoiseHasNoProminentPeak(t *testing.T) {
	noise := sig.Noise(0.1)
	for range 20 {
		for _, p := range analyze(noise) {
			if p.Power > 100*p.Floor {
				t.Errorf("got %+v", p)
			}
		}
	}
}

func TestTheStrongestPeaksAreKeptInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		powers := rapid.SliceOfN(rapid.Float64Range(1, 2), MostPeaks, 3*MostPeaks).Draw(t, "powers")
		s := New()
		for i, p := range powers {
			s.add(Peak{Hz: float64(i), Power: p})
		}
		var kept []float64
		for _, p := range s.Peaks {
			kept = append(kept, p.Power)
		}
		slices.Sort(kept)
		slices.Sort(powers)
		if !slices.Equal(kept, powers[len(powers)-MostPeaks:]) || !slices.IsSortedFunc(s.Peaks, func(a, b Peak) int { return cmp.Compare(a.Hz, b.Hz) }) {
			t.Fatalf("kept %+v", s.Peaks)
		}
	})
}
