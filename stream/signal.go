package stream

import (
	"errors"
	"fmt"
	"math"
	"time"
)

// A Signal describes what a generator makes.
type Signal struct {
	Shape Shape
	// Rate is the frames a second.
	Rate float64
	// Hz is the frequency at the start, below Rate/2. Noise ignores it. It may
	// be 0, for silence, where Steps follow.
	Hz float64
	// Steps are jumps in frequency, in order of time. The phase does not jump.
	Steps []Step
	// Repeat, unless 0, is the time after which Hz and Steps, or the Sweep,
	// start again.
	Repeat time.Duration
	// Sweep, unless zero, glides away from Hz. It cannot be used with Steps.
	Sweep Sweep
	// Amplitude, from 0 to 1, is the level that the shape never passes. A sine
	// reaches it; the other tones leave room for their ripple.
	Amplitude float64
	// Phase is the phase of the first sample, in radians.
	Phase float64
	// SNR, unless nil, adds white Gaussian noise this many decibels below the
	// shape's power, measured over the whole band. The noise goes on through
	// silent steps, and the sum may pass full scale.
	SNR *float64
	// Seed chooses the noise. The same Signal always gives the same samples.
	Seed uint64
	// Duration is the length, or 0 for an endless signal.
	Duration time.Duration
}

// A Step sets the frequency from the frame nearest At. An Hz of 0 is silence.
type Step struct {
	At time.Duration
	Hz float64
}

// A Sweep glides from the signal's frequency to another, and stays there.
type Sweep struct {
	// To is the last frequency, in Hz.
	To float64
	// Time is how long the glide takes, or 0 for the signal's Duration.
	Time time.Duration
	// Log glides by equal ratios rather than by equal differences.
	Log bool
}

// minSNR, in decibels, is far below any use and keeps the noise finite.
const minSNR = -200

// frames returns the number of frames nearest to d.
func (s Signal) frames(d time.Duration) int64 {
	return int64(math.Round(d.Seconds() * s.Rate))
}

func (s Signal) validate() error {
	switch {
	case s.Shape < Sine || s.Shape > Noise:
		return fmt.Errorf("unknown shape %d", int(s.Shape))
	case !(s.Rate >= 1 && s.Rate <= maxRate):
		return fmt.Errorf("rate %g Hz is out of range: use 1 to %.0f", s.Rate, maxRate)
	case !(s.Amplitude >= 0 && s.Amplitude <= 1):
		return fmt.Errorf("amplitude %g is out of range: use 0 to 1", s.Amplitude)
	case math.IsNaN(s.Phase) || math.IsInf(s.Phase, 0):
		return fmt.Errorf("phase %g is not a finite number", s.Phase)
	case s.SNR != nil && !(*s.SNR >= minSNR):
		return fmt.Errorf("SNR %g dB is out of range: use %d or more", *s.SNR, minSNR)
	case s.Duration != 0 && s.frames(s.Duration) < 1:
		return fmt.Errorf("duration %v is less than one sample: use a longer one, or 0 for no end", s.Duration)
	case s.Repeat != 0 && s.frames(s.Repeat) < 1:
		return fmt.Errorf("repeat time %v is less than one sample", s.Repeat)
	}
	sweeps := s.Sweep != Sweep{}
	switch {
	case s.Shape == Noise && (sweeps || len(s.Steps) > 0):
		return errors.New("noise has no frequency to step or sweep: choose another shape")
	case s.Shape == Noise:
		return nil
	case sweeps:
		return s.validateSweep()
	case len(s.Steps) > 0:
		return s.validateSteps()
	}
	return s.validateHz(s.Hz)
}

func (s Signal) validateHz(hz float64) error {
	if !(hz > 0 && hz/s.Rate < 0.5) {
		return fmt.Errorf("frequency %g Hz is out of range: it must be above 0 and below %g Hz, half the rate", hz, s.Rate/2)
	}
	return nil
}

func (s Signal) validateSweep() error {
	switch {
	case len(s.Steps) > 0:
		return errors.New("a signal cannot both step and sweep: choose one")
	case s.Sweep.Time < 0:
		return fmt.Errorf("sweep time %v is negative", s.Sweep.Time)
	case s.Sweep.Time == 0 && s.Duration == 0:
		return errors.New("a sweep needs a length: give a duration")
	}
	if err := s.validateHz(s.Hz); err != nil {
		return err
	}
	return s.validateHz(s.Sweep.To)
}

func (s Signal) validateSteps() error {
	var last time.Duration
	for _, step := range append([]Step{{Hz: s.Hz}}, s.Steps...) {
		if step.At < last {
			return fmt.Errorf("the step at %v comes before %v: give steps in order of time", step.At, last)
		}
		last = step.At
		if step.Hz == 0 {
			continue
		}
		if err := s.validateHz(step.Hz); err != nil {
			return err
		}
	}
	return nil
}
