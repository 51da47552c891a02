package chart

import (
	"github.com/nift/nift/internal/dsp"
)

// A compass finds the range of pitch that was played, without its stray blips.
// It has an entry for each semitone from 1 Hz.
type compass [20 * 12]struct {
	seconds float64
	hz      dsp.Column
}

func (c *compass) add(hz, seconds float64) {
	semitone := &c[int(max(0, min(dsp.Cents(hz)/100, float64(len(c)-1))))]
	semitone.seconds += seconds
	semitone.hz = semitone.hz.Join(dsp.Column{Low: hz, High: hz, Has: true})
}

// span returns the range in Hz. It leaves out what is brief, rare, and a fifth or more beyond all the rest.
func (c *compass) span() (hz dsp.Column) {
	const briefSeconds, rareShare, apartSemitones = 0.15, 0.05, 7
	total := 0.0
	for i := range c {
		total += c[i].seconds
	}
	// edge goes inwards from one end, and returns the first semitone to keep.
	edge := func(from, step int) int {
		kept, last, passed := from, from, 0.0
		for i := from; i >= 0 && i < len(c) && passed <= min(briefSeconds, rareShare*total); i += step {
			if c[i].seconds == 0 {
				continue
			}
			if (i-last)*step >= apartSemitones {
				kept = i
			}
			last = i
			passed += c[i].seconds
		}
		return kept
	}
	for i := edge(0, 1); i <= edge(len(c)-1, -1); i++ {
		hz = hz.Join(c[i].hz)
	}
	return hz
}
