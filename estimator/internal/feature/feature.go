// Package feature describes each candidate to the network, by plain measurements of the frame and of
// what was believed before. No feature depends on the absolute level.
//
// Each is scaled to lie mostly between -2 and 2. The scales decide nothing, since training
// makes up for them, but any change here needs new weights: run scripts/train.
package feature

import (
	"github.com/nift/nift/estimator/internal/candidate"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/spectrum"
)

const (
	// Count is the number of features in a row.
	Count = 148
	// Limit bounds the size of every feature.
	Limit = 3.9
)

// A Row is the features of one candidate.
type Row [Count]float32

// A writer fills a row from the start.
type writer struct {
	row *Row
	n   int
}

func (w *writer) put(v float32) {
	w.row[w.n] = v
	w.n++
}

// A Describer makes the rows of one frame after another. The zero value is ready for use.
type Describer struct {
	Memory
	rows   [candidate.Most]Row
	shared Row // the features that all the candidates have in common
	sums   kernel.SieveSums
}

// Describe returns a row for each pitch, which is valid until the next call.
// sinceOnset is the seconds since the sound last changed. [Memory.Believe] must follow.
func (d *Describer) Describe(f *frame.Frame, pitches []float32, sinceOnset float32) []Row {
	d.begin(f, pitches)
	shared := writer{row: &d.shared}
	describeFrame(&shared, f, sinceOnset)
	d.describeLastFrame(&shared)
	for i := range pitches {
		c, w := &d.Now[i], writer{row: &d.rows[i]}
		levels := describePartials(&w, f, c.Hz)
		describeGaps(&w, f, c.Hz)
		d.describeShares(&w, f, c.Hz)
		describeRepeats(&w, f, c.Hz)
		d.recall(c, levels.tonal, levels.novel-f.Level)
		describeHistory(&w, f, c)
		d.describeInterval(&w, c, levels.novel)
		copy(w.row[w.n:][:shared.n], d.shared[:shared.n])
		if w.n+shared.n != Count {
			panic("feature: Count is out of date")
		}
		kernel.Clamp(w.row[:], -Limit, Limit)
	}
	return d.rows[:len(pitches)]
}

// describeFrame says when the frame is, how loud and how tonal it is, and how narrow the search is.
func describeFrame(w *writer, f *frame.Frame, sinceOnset float32) {
	w.put(lapse(sinceOnset))
	w.put(lapse(min(f.Gap, 0.1)))
	w.put(lapse(f.Time))
	w.put((f.Level - f.Loudest) / 15)
	w.put((f.Level - f.Quietest) / 25)
	w.put((f.LevelOver(64) - f.Level) / 10)
	w.put((f.LevelOver(192) - f.Level) / 10)
	w.put((f.Short.Top - f.Mid.Top) / 8)
	w.put((f.Long.Top - f.Mid.Top) / 8)
	w.put((f.Mid.Top - f.Level) / 10)
	w.put((f.Long.Top - f.Long.Loudest) / 15)
	w.put(octaves(f.Band.High/f.Band.Low)/4 - 2)
	for i := range f.Peaks {
		w.put(f.Peaks[i].Total() / 150)
	}
}

// describeShares says how much of each list of peaks the candidate's partials explain, and how much its odd ones do.
func (d *Describer) describeShares(w *writer, f *frame.Frame, hz float32) {
	for i := range f.Peaks {
		peaks := &f.Peaks[i]
		kernel.Sieve(&d.sums, &peaks.Hz, &peaks.Weight, hz, candidate.Stiffness(hz))
		scale := 2 / (peaks.Total() + 1)
		w.put(scale * d.sums.All)
		w.put(scale * d.sums.Odd)
	}
}

// describeRepeats says how well the newest samples repeat after the candidate's period and after related lags.
func describeRepeats(w *writer, f *frame.Frame, hz float32) {
	const least = 96 // samples
	x, lag := f.Newest(frame.Kept), frame.Rate/hz
	n := max(int(lag)&^7, least)
	for _, periods := range [...]float32{1, 1.0 / 2, 1.0 / 3, 2} {
		likeness, _ := repeats(x, periods*lag, n)
		w.put(likeness)
	}
	earlier, _ := repeats(x[:len(x)-n], lag, n)
	w.put(earlier)
	// A low note's end shows in a few milliseconds, long before a whole period has passed.
	latest, growth := repeats(x, lag, least)
	w.put(latest)
	w.put(growth)
}

// repeats compares the last n samples of x with those a lag earlier.
// Their likeness is 0 for noise, and about 2 for a perfect repeat.
func repeats(x []float32, lag float32, n int) (likeness, growth float32) {
	const exact = 0.003 // what interpolating between samples leaves
	back := int(lag) + 1
	if back+n > len(x) {
		return 0, 0
	}
	apart, now, then := kernel.Mismatch(x[len(x)-n:], x[len(x)-n-back:], float32(back)-lag)
	now += frame.Faintest
	then += frame.Faintest
	likeness = -kernel.Decibel((apart+2*frame.Faintest)/(now+then)+exact) / 12
	return likeness, (kernel.Decibel(now) - kernel.Decibel(then)) / 10
}

// lapse scales a time from 10 ms to 3 s.
func lapse(seconds float32) float32 { return octaves(spectrum.Clamp(seconds, 0, 3)+0.01)/3 + 1 }

// octaves returns log2(ratio) to within 0.01.
func octaves(ratio float32) float32 { return kernel.Decibel(ratio) / kernel.DBPerOctave }
