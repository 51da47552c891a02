package cli

import (
	"cmp"
	"fmt"
	"time"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

const (
	defaultRate   = 48000 // Hz, for signals that nift makes
	demoAmplitude = 0.25
	demoSNR       = 50.0                   // dB: a microphone in a quiet room
	demoBeat      = 400 * time.Millisecond // one turn of the peg
)

// demoSignal tunes a guitar: each string comes in off pitch, by turns flat and
// sharp, is brought into tune, and stops.
func demoSignal(rate float64) stream.Signal {
	signal := stream.Signal{Rate: rate, Amplitude: demoAmplitude, SNR: new(demoSNR)}
	add := func(hz float64) {
		if signal.Repeat == 0 {
			signal.Hz = hz
		} else {
			signal.Steps = append(signal.Steps, stream.Step{At: signal.Repeat, Hz: hz})
		}
		signal.Repeat += demoBeat
	}
	direction := -1.0
	for _, semitonesFromA4 := range []float64{-29, -24, -19, -14, -10, -5} {
		for _, cents := range []float64{32, 19, 10, 5, 0, 0, 0} {
			add(440 * dsp.Ratio(100*semitonesFromA4+direction*cents))
		}
		add(0)
		direction = -direction
	}
	return signal
}

// steadyDemoSignal is a 1 kHz generator that runs 12 ppm fast.
func steadyDemoSignal(rate float64) stream.Signal {
	return stream.Signal{Rate: rate, Hz: 1000.012, Amplitude: demoAmplitude, SNR: new(demoSNR)}
}

func (a *app) openDemo(options inputOptions) (input, error) {
	signal := demoSignal
	if options.steadyDemo {
		signal = steadyDemoSignal
	}
	source, err := stream.NewGenerator(signal(cmp.Or(a.settings.Rate, defaultRate)))
	if err != nil {
		return input{}, usage(fmt.Errorf("the demo needs a higher --rate: %w", err))
	}
	in := newInput(source).paced()
	in.demo = true
	return in, nil
}
