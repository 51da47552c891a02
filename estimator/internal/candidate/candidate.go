// Package candidate proposes a few pitches that a frame might hold. It need not
// be right, only generous: the network chooses among them.
package candidate

import (
	"math"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// Most is the most candidates in a frame.
const Most = 12

// Pitches that are closer than sameShare of each other are one candidate.
const sameShare = 0.015

// highestOrder is the highest partial that any peak is tried as. A piano's lowest notes are strongest about there.
const highestOrder = 14

// A search says how to get candidates from one list of peaks.
type search struct {
	list         int
	wanted       int     // candidates
	highestOrder int     // of the partial that a peak is tried as
	lowestHz     float32 // that the list's window can resolve
}

var searches = [...]search{
	{frame.MidPeaks, 2, 6, 45},
	{frame.ShortPeaks, 1, 4, 110},
	{frame.NovelMidPeaks, 2, 6, 45},
	{frame.LongPeaks, 2, highestOrder, 0},
	{frame.NovelLongPeaks, 1, 6, 0},
}

// A Finder proposes candidates. The zero value is ready for use.
type Finder struct {
	pitches [Most]float32
	count   int
	band    spectrum.Band
	curve   period.Curve
	ranked  spectrum.Peaks
	sums    kernel.SieveSums
}

// Find returns the candidates in a frame, in Hz. They are valid until the next call.
// held is the note that was last believed, or 0.
func (c *Finder) Find(f *frame.Frame, held float32) []float32 {
	c.count, c.band = 0, f.Band
	long := &f.Peaks[frame.LongPeaks]
	for i, s := range searches {
		c.proposeSeries(&f.Peaks[s.list], s)
		if i == 0 { // the first to propose a pitch places it, and a period is more recent than the other spectra
			c.proposePeriods(f)
		}
	}
	if held > 0 {
		hz, _ := c.tune(long, held)
		c.propose(hz)
	}
	c.propose(c.tallest(f.Long, long))
	c.propose(c.tallest(f.Mid, &f.Peaks[frame.MidPeaks]))
	return c.pitches[:c.count]
}

// propose adds a pitch, unless it is outside the band or already there.
func (c *Finder) propose(hz float32) {
	if c.count < Most && c.band.Holds(hz) && !anyNear(c.pitches[:c.count], hz, sameShare) {
		c.pitches[c.count] = hz
		c.count++
	}
}

// proposeBest proposes the first few distinct pitches in c.ranked.
func (c *Finder) proposeBest(wanted int) {
	for i, hz := range c.ranked.Hz[:c.ranked.Count] {
		if anyNear(c.ranked.Hz[:i], hz, 2*sameShare) {
			continue
		}
		c.propose(hz)
		wanted--
		if wanted == 0 {
			return
		}
	}
}

// proposeSeries tries the heaviest peaks as partial 1, 2, … of a note, and proposes the notes that explain the most.
func (c *Finder) proposeSeries(peaks *spectrum.Peaks, s search) {
	const seeds = 3
	// All are tuned before any is ranked, so that the processor can work on several at once.
	var tuned [seeds * highestOrder]struct{ hz, salience float32 }
	count, lowest := 0, max(s.lowestHz, c.band.Low)
	for _, seed := range peaks.Hz[:min(peaks.Count, seeds)] {
		for k := 1 + int(seed/c.band.High); k <= s.highestOrder && seed > float32(k)*lowest; k++ {
			hz := seed / float32(k)
			if b := Stiffness(hz); b > 0 {
				hz /= float32(math.Sqrt(float64(1 + b*float32(k*k))))
			}
			tuned[count].hz, tuned[count].salience = c.tune(peaks, hz)
			count++
		}
	}
	c.ranked = spectrum.Peaks{}
	for _, t := range tuned[:count] {
		c.ranked.Add(t.hz, t.salience)
	}
	c.proposeBest(s.wanted)
}

// proposePeriods proposes the periods at which the signal repeats best, as YIN does.
func (c *Finder) proposePeriods(f *frame.Frame) {
	const (
		wanted = 2
		window = 48 // samples of each level
		// A signal repeats at each multiple of its period too, so a dip counts for less by this much for each dB of lag.
		lagCost = 0.033
	)
	c.ranked = spectrum.Peaks{}
	shortest := float64(frame.Rate) / 1000 // above 1 kHz, even the short window has many periods
	for level := 2; level < frame.Levels; level += 2 {
		for _, d := range c.curve.Dips(f.Signal, level, window) {
			if hz := float32(frame.Rate / d.Period); d.Period >= shortest && c.band.Holds(hz) {
				c.ranked.Add(hz, 3-float32(d.Depth)-lagCost*kernel.Decibel(float32(d.Period)))
			}
		}
		shortest = float64(int(kernel.Lags-4) << level)
	}
	c.proposeBest(wanted)
}

// tallest returns the peak in the band that stands highest over its surroundings, or 0. It may be a lone sinusoid.
func (c *Finder) tallest(s *spectrum.Spectrum, peaks *spectrum.Peaks) (best float32) {
	var most float32
	for _, hz := range peaks.Hz[:peaks.Count] {
		if height := s.Height(s.Bin(hz)); height > most && c.band.Holds(hz) {
			best, most = hz, height
		}
	}
	return best
}

// tune returns the pitch near hz that the peaks suggest, and how much of them it explains.
func (c *Finder) tune(peaks *spectrum.Peaks, hz float32) (tuned, salience float32) {
	kernel.Sieve(&c.sums, &peaks.Hz, &peaks.Weight, hz, Stiffness(hz))
	if c.sums.Salience == 0 {
		return hz, 0
	}
	return hz * c.sums.Tuning / c.sums.Salience, c.sums.Salience
}

// Stiffness returns the inharmonicity to expect of a note. The lowest are mostly a piano's, whose partials run sharp.
func Stiffness(hz float32) float32 {
	const pianoHz, pianoStiffness = 45, 4e-4
	if hz < pianoHz {
		return pianoStiffness
	}
	return 0
}

func anyNear(pitches []float32, hz, share float32) bool {
	for _, other := range pitches {
		if other > hz*(1-share) && other < hz*(1+share) {
			return true
		}
	}
	return false
}
