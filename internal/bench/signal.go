package bench

import (
	"math"
	"math/rand/v2"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

// amplitude is that of generated signals: -6 dBFS leaves room for noise.
const amplitude = 0.5

// render returns all of a signal that has an end.
func render(s stream.Signal) ([]float32, error) {
	source, err := stream.NewGenerator(s)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	samples := make([]float32, source.Info().Frames)
	for rest := samples; len(rest) > 0; {
		block, err := source.Read(&audio.Float32Buffer{Data: rest})
		if err != nil {
			return nil, err
		}
		rest = rest[block.Frames:]
	}
	return samples, nil
}

// quantize rounds samples to so many bits. Its triangular dither makes the
// error white, as the Cramér–Rao bound assumes.
func quantize(samples []float32, bits int, seed uint64) {
	random, step := rand.New(rand.NewPCG(seed, 1)), quantum(bits)
	for i, v := range samples {
		samples[i] = float32(step * math.Round(float64(v)/step+random.Float64()-random.Float64()))
	}
}

func quantum(bits int) float64 { return math.Ldexp(1, 1-bits) }

// noisePower returns the variance of the noise on a sine at snr dB.
func noisePower(snr Figure) float64 {
	return amplitude * amplitude / 2 * dsp.Power(-float64(snr))
}

// ditherPower returns the variance that quantize adds: a twelfth of a step
// squared from rounding, and two twelfths from the dither.
func ditherPower(bits int) float64 { return quantum(bits) * quantum(bits) / 4 }

// cramerRao returns the least standard deviation of any unbiased estimate of α
// from n samples of a real sine of amplitude A, in white noise of variance σ².
// It is the form for many cycles, and only a guide for fewer.
//
//	var α ≥ 24σ² / (A²·n·(n² − 1))
func cramerRao(variance, n float64) float64 {
	return math.Sqrt(24 * variance / (amplitude * amplitude * n * (n*n - 1)))
}
