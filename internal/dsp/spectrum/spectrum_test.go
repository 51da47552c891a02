package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"pgregory.net/rapid"

	sig "github.com/nift/nift/internal/dev/signaltest"
)

func TestMain(m *testing.M) { sig.Main(m) }

func TestPowerIsTheOddFrequencyDFT(t *testing.T) {
	const offset = 0.25
	for _, n := range []int{16, 20, 50, 100, 700, 2048} {
		transform := NewTransform(NewWindow(n, 1.5))
		x, got := sig.Noise(1).Samples(0.1)[:n], make([]float32, transform.Bins())
		transform.Power(got, x, offset)
		for j := range got {
			var sum complex128
			for i, w := range transform.weights {
				sum += cmplx.Rect((float64(x[i])-offset)*float64(w), -math.Pi*(float64(j)+0.5)*float64(i)/float64(len(got)))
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

var (
	window     = NewWindow(4096, 1.5)
	everything = Band{20, 23000}
)

func analyze(s sig.Signal, band Band) *Spectrum {
	spectrum := New(window, sig.Rate, band)
	spectrum.Analyze(s.Samples(0.1))
	return spectrum
}

func peaksOf(s *Spectrum) (all, novel Peaks) {
	s.FindPeaks(&all, &novel)
	return all, novel
}

func near(hz float32, want float64) bool { return math.Abs(float64(hz)-want) < 1 }

func TestASinusoidIsOnePeakAtItsFrequencyAndLevel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz, amplitude := rapid.Float64Range(100, 20000).Draw(t, "hz"), rapid.Float64Range(1e-4, 1).Draw(t, "amplitude")
		s := analyze(sig.Sine(hz, amplitude), everything)
		peaks, _ := peaksOf(s)
		ratio := Power(s.Top) / (amplitude * amplitude / 2)
		if peaks.Count != 1 || !near(peaks.Hz[0], hz) || ratio < 0.7 || ratio > 1.02 {
			t.Fatalf("peaks %v, with %g of the power", peaks.Hz[:peaks.Count], ratio)
		}
	})
}

func TestTheHeaviestPeaksAreKeptInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOf(rapid.Float32Range(0.1, 50)).Draw(t, "weights")
		var peaks Peaks
		for _, w := range weights {
			peaks.Add(2*w, w)
		}
		slices.Sort(weights)
		slices.Reverse(weights)
		want := weights[:min(len(weights), MostPeaks)]
		if !slices.Equal(peaks.Weight[:peaks.Count], want) || peaks.Count > 0 && peaks.Hz[0] != 2*want[0] {
			t.Fatalf("got %+v, want the weights %v", peaks, want)
		}
	})
}

func TestOnlyWhatHasRisenIsNovel(t *testing.T) {
	old := sig.Mix(sig.Sine(500, 0.5), sig.Noise(1e-4))
	s := analyze(old, everything)
	s.Remember(1)
	s.Analyze(sig.Mix(old, sig.Sine(800, 0.1)).Samples(0.1))
	all, novel := peaksOf(s)
	if all.Count != 2 || !near(all.Hz[0], 500) || novel.Count != 1 || !near(novel.Hz[0], 800) {
		t.Errorf("all %v, novel %v", all.Hz[:all.Count], novel.Hz[:novel.Count])
	}
	if stale, fresh := s.Novelty(s.Bin(500)), s.Novelty(s.Bin(800)); stale > 0.1 || fresh < 40 {
		t.Errorf("the novelties are %g and %g dB", stale, fresh)
	}
}

func TestAToneInTheBandIsFoundUnderFarLouderOnesOutsideIt(t *testing.T) {
	s := analyze(sig.Mix(sig.Sine(200, 0.5), sig.Sine(3300, 1e-4), sig.Sine(9000, 0.5)), Band{3000, 3600})
	peaks, _ := peaksOf(s)
	found := slices.ContainsFunc(peaks.Hz[:peaks.Count], func(hz float32) bool { return near(hz, 3300) })
	if !found || s.Loudest-s.Top < 70 {
		t.Errorf("peaks %v, with the top %g dB under the loudest", peaks.Hz[:peaks.Count], s.Loudest-s.Top)
	}
}

func TestSinusoidsStandOutOfTheNoiseAndTheFloorIsItsPower(t *testing.T) {
	const deviation = 0.01
	s := analyze(sig.Mix(sig.Sine(1000, 0.1), sig.Sine(1100, 0.01), sig.Sine(5000, 0.1), sig.Noise(deviation)), everything)
	bins := s.Sinusoids(make([]int, 0, 8), s.Top-25, 3000)
	if len(bins) != 2 || !near(s.Hz(bins[0]), 1000) || math.Abs(float64(s.Hz(bins[1]))-1100) > 3 {
		t.Fatalf("sinusoids at the bins %v", bins)
	}
	var floors, powers float64
	for bin := s.Bin(6000); bin < s.Bin(20000); bin++ {
		floors += Power(s.Floor(bin, 1000))
		powers += Power(s.Level[bin])
	}
	if ratio := floors / powers; ratio < 0.7 || ratio > 1.4 {
		t.Errorf("the floor is %g times the noise", ratio)
	}
}

// BenchmarkFFT shows why the model has a transform of its own.
func BenchmarkFFT(b *testing.B) {
	const n = 1024
	b.Run("ours", func(b *testing.B) {
		z, spare, twiddles := make([]float32, 2*n), make([]float32, 2*n), Twiddles(n)
		for b.Loop() {
			FFT(z, spare, twiddles)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		z := make([]complex128, n)
		for b.Loop() {
			fourier.CoefficientsRadix2(z)
		}
	})
}
