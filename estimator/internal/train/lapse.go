package main

import (
	"math"
	"math/rand/v2"
)

// A lapse forces an answer on the model for a while, whatever it hears, so that it learns to recover from mistakes.
// The zero value forces nothing.
type lapse struct {
	until float32 // the time at which it ends
	hz    float32 // the answer, or 0 for "no pitch"
}

// newLapse returns a lapse that begins now, with one of the pitches or with none. Most lapses are short.
func newLapse(now float32, pitches []float32, random *rand.Rand) lapse {
	const longestSeconds = 0.25
	share := random.Float32()
	l := lapse{until: now + longestSeconds*share*share}
	if len(pitches) > 0 && random.IntN(2) == 0 {
		l.hz = pitches[random.IntN(len(pitches))]
	}
	return l
}

// force overwrites the scores of the pitches, unless the lapse is over.
func (l lapse) force(now float32, pitches, scores []float32) {
	const sure, sameShare = 4, 0.015
	if now > l.until {
		return
	}
	for i, hz := range pitches {
		scores[i] = -2 * sure
		if math.Abs(float64(l.hz/hz-1)) < sameShare {
			scores[i] = sure
		}
	}
}
