package spectrum

import "github.com/nift/nift/internal/dsp/kernel"

const (
	// depthDB is how far a spectrum reaches under its top. What is weaker is raised to that floor.
	depthDB = 70
	// depthShare is the same as a ratio of powers.
	depthShare = 1e-7
	// silence keeps the floor of an empty spectrum from zero.
	silence = 1e-22
	// margin is the number of bins on each side that a bin's surroundings take in.
	margin = kernel.MeanTaps * kernel.MeanTaps / 2
)

// A Band is a range of frequencies, in Hz.
type Band struct{ Low, High float32 }

// Holds reports whether hz is in the band.
func (b Band) Holds(hz float32) bool { return hz >= b.Low && hz <= b.High }

// A Spectrum is the levels in one window, in dB, and how they compare with their surroundings and their past.
type Spectrum struct {
	// Level has the level of each bin.
	Level []float32
	// Top is the greatest level in the band that is searched, and Loudest is the greatest anywhere.
	Top, Loudest float32
	// Step is the Hz from one bin to the next.
	Step float32

	transform    Transform
	band         Band
	perHz        float32   // 1/Step
	padded       []float32 // Level, mirrored for a margin at each end
	surroundings []float32 // the mean level around each bin
	past         []float32 // the running mean of each bin
	work         []float32
}

// New returns a spectrum of a signal at rate Hz, in which notes are sought within a band.
func New(w *Window, rate float32, band Band) *Spectrum {
	bins := w.Bins()
	s := &Spectrum{
		Step:         rate / float32(2*bins),
		transform:    NewTransform(w),
		band:         band,
		perHz:        float32(2*bins) / rate,
		padded:       make([]float32, bins+2*margin+kernel.MeanTaps),
		surroundings: make([]float32, bins),
		past:         make([]float32, bins),
		work:         make([]float32, bins+kernel.MaximaWidth+2),
	}
	s.Level = s.padded[margin:][:bins]
	s.Forget()
	return s
}

// Len returns the length of the window, in samples.
func (s *Spectrum) Len() int { return s.transform.Len() }

// Analyze takes the spectrum of the end of x.
func (s *Spectrum) Analyze(x []float32) {
	bins := len(s.Level)
	power := s.work[:bins]
	s.transform.Power(power, x[len(x)-s.Len():], 0)
	top := kernel.Greatest(power[s.Bin(s.band.Low)-1:s.Bin(s.band.High)+2]) + silence
	s.Top = kernel.Decibel(top)
	s.Loudest = kernel.Decibel(kernel.Greatest(power) + silence)
	kernel.Decibels(s.Level, power, depthShare*top)

	for i := range margin {
		s.padded[margin-1-i] = s.Level[i]
		s.padded[margin+bins+i] = s.Level[bins-1-i]
	}
	near := s.work[:bins+2*margin]
	kernel.Mean(near, s.padded, 1)
	kernel.Mean(s.surroundings, near, kernel.MeanTaps)
}

// Remember moves the past a share of the way to the present.
func (s *Spectrum) Remember(share float32) { kernel.Approach(s.past, s.Level, s.Top-depthDB, share) }

// Forget makes the past silent.
func (s *Spectrum) Forget() {
	for i := range s.past {
		s.past[i] = kernel.Decibel(silence)
	}
}

// Height returns how many dB a bin stands over its surroundings.
func (s *Spectrum) Height(bin int) float32 { return s.Level[bin] - s.surroundings[bin] }

// Novelty returns how many dB a bin stands over its own past.
func (s *Spectrum) Novelty(bin int) float32 {
	return s.Level[bin] - AtLeast(s.past[bin], s.Top-depthDB)
}

// Bin returns the bin nearest to hz that has a neighbour on each side.
func (s *Spectrum) Bin(hz float32) int { return max(1, min(int(hz*s.perHz), len(s.Level)-2)) }

// Climb returns the bin that is reached by going uphill from bin, for up to so many steps.
func (s *Spectrum) Climb(bin, steps int) int {
	level := s.Level
	for range steps {
		near := level[bin-1 : bin+2]
		// In noise no processor can predict the way, so it is worked out without a branch.
		step := count(near[2] > near[1]) - count(near[0] > near[1])
		bin = max(1, min(bin+step, len(level)-2))
	}
	return bin
}

func count(b bool) (n int) {
	if b {
		n = 1
	}
	return n
}

// Hz returns the frequency of a peak at a bin, from a parabola through its level and its neighbours'.
func (s *Spectrum) Hz(bin int) float32 {
	const flat = 1e-3 // dB; keeps a plateau from dividing by zero
	before, at, after := s.Level[bin-1], s.Level[bin], s.Level[bin+1]
	off := (after - before) / (2 * AtLeast(2*at-before-after, flat))
	return (float32(bin) + 0.5 + Clamp(off, -1, 1)) * s.Step
}

// AtLeast is max for numbers that are not NaN, for which it is quicker.
func AtLeast(x, least float32) float32 {
	if x < least {
		return least
	}
	return x
}

// Clamp limits x to between low and high.
func Clamp(x, low, high float32) float32 { return min(max(x, low), high) }
