// Package frame measures the newest sound for the model that chooses the note. It brings the
// signal to one fixed rate, so that nothing after it depends on the input's.
package frame

import (
	"sync"

	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/resample"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// Rate is the model's sample rate. All times and frequencies in a frame are as if it were the real one.
const Rate = resample.Rate

// Range is the band in which the model can find a note.
var Range = spectrum.Band{Low: 19.4, High: 7600}

// The three windows last 20, 50 and 128 ms.
const shortSamples, midSamples, longSamples = 320, 800, resample.Most

// Kept is the number of samples that a frame's signal looks back over.
const Kept = longSamples

// The lists of peaks.
const (
	ShortPeaks = iota
	MidPeaks
	NovelMidPeaks
	LongPeaks
	NovelLongPeaks
	Lists // the number of them
)

// Levels is the number of levels in a frame's signal. The coarsest runs at 1 kHz.
const Levels = 5

// A Frame is what is known of the newest sound.
type Frame struct {
	// Band is where notes are sought.
	Band spectrum.Band
	// Signal is the sound at Rate, and at half, a quarter, … of that.
	Signal *pyramid.Pyramid
	// Short, Mid and Long are its spectra. A bin's past is its mean over 60 ms in Mid, and over 1 s in Long.
	Short, Mid, Long *spectrum.Spectrum
	Peaks            [Lists]spectrum.Peaks
	// Time is the seconds since the sound began, and Gap the seconds since the frame before.
	Time, Gap float32
	// Level is that of the newest 32 ms, in dB. Loudest and Quietest are its recent extremes.
	Level, Loudest, Quietest float32

	input    resample.Resampler
	observed int64 // the signal's count at the last frame
}

var windows = sync.OnceValue(func() [3]*spectrum.Window {
	const lean = 1.5 // so that a new note shows sooner
	return [3]*spectrum.Window{
		spectrum.NewWindow(shortSamples, lean),
		spectrum.NewWindow(midSamples, lean),
		spectrum.NewWindow(longSamples, lean),
	}
})

// New returns a frame of the signal in source, of which ratio samples make one at [Rate].
// The source must keep what [resample.Lookback] asks.
func New(source *pyramid.Pyramid, ratio float64, band spectrum.Band) *Frame {
	keep, w := [Levels]int{Kept}, windows()
	f := &Frame{
		Band:   band,
		Signal: pyramid.New(keep[:]),
		Short:  spectrum.New(w[0], Rate, band),
		Mid:    spectrum.New(w[1], Rate, band),
		Long:   spectrum.New(w[2], Rate, band),
		input:  resample.New(source, ratio),
	}
	f.Restart(0)
	return f
}

// Restart forgets the sound, and takes it to have begun so many samples ago, at [Rate].
func (f *Frame) Restart(back int) {
	f.input.Restart(back)
	f.Signal.Reset()
	f.Mid.Forget()
	f.Long.Forget()
	f.Time, f.observed, f.Level, f.Loudest = 0, 0, 0, 0
}

// Listen takes in what the source has had since the last call.
func (f *Frame) Listen() {
	x := f.input.Read()
	kernel.Clamp(x, -kernel.Loudest, kernel.Loudest) // the filters can overshoot
	f.Signal.Write(x)
}

// Newest returns the newest n samples of the signal.
func (f *Frame) Newest(n int) []float32 { return f.Signal.Last(0, n) }

// Observe measures the newest sound.
func (f *Frame) Observe() {
	first, now := f.observed == 0, f.Signal.Count(0)
	if !first {
		f.remember()
	}
	f.Time, f.Gap = float32(now)/Rate, float32(now-f.observed)/Rate
	f.observed = now

	x := f.Newest(Kept)
	f.Short.Analyze(x)
	f.Mid.Analyze(x)
	f.Long.Analyze(x)
	f.Short.FindPeaks(&f.Peaks[ShortPeaks], nil)
	f.Mid.FindPeaks(&f.Peaks[MidPeaks], &f.Peaks[NovelMidPeaks])
	f.Long.FindPeaks(&f.Peaks[LongPeaks], &f.Peaks[NovelLongPeaks])
	f.measureLevel(first)
}

// remember adds the last frame's spectra to their past. Until the windows have filled, the past is that frame alone.
func (f *Frame) remember() {
	const midSeconds, longSeconds = 0.06, 1
	known := max(0, f.Time-float32(longSamples)/Rate)
	f.Mid.Remember(f.Gap / (f.Gap + min(known, midSeconds)))
	f.Long.Remember(f.Gap / (f.Gap + min(known, longSeconds)))
}

func (f *Frame) measureLevel(first bool) {
	const (
		samples     = 512
		dbPerSecond = 4 // at which the extremes are forgotten
	)
	f.Level = f.LevelOver(samples)
	if first {
		f.Loudest = f.Level
	}
	if f.observed <= samples {
		f.Quietest = f.Level
	}
	f.Loudest = max(f.Level, f.Loudest-dbPerSecond*f.Gap)
	f.Quietest = min(f.Level, f.Quietest+dbPerSecond*f.Gap)
}

// Faintest is added to powers, so that silence has a logarithm.
const Faintest = 1e-22

// LevelOver returns the level of the newest n samples, in dB.
func (f *Frame) LevelOver(n int) float32 {
	_, squares := kernel.Spread(f.Newest(n), 0)
	return kernel.Decibel(squares/float32(n) + Faintest)
}
