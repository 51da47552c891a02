package network

import (
	"math"
)

// A Committee is networks that began from different random weights. They agree on sounds like those that they
// were trained on. On others each makes its own mistakes, and their mean makes fewer.
type Committee struct {
	Members []*Network
	// Slope and Offset take the log of a belief's odds to the log of the odds of being right.
	Slope, Offset float32
}

// Score returns the mean of the members' scores. It uses h for its working.
func (c *Committee) Score(row []float32, h *Hidden) (mean float32) {
	for _, n := range c.Members {
		mean += n.Score(row, h) / float32(len(c.Members))
	}
	return mean
}

// Confidence returns the probability that a note is right, given the belief in it. The belief
// itself is too high, because training gives some credit for a note that is nearly right.
func (c *Committee) Confidence(belief float32) float64 {
	return 1 / (1 + math.Exp(-float64(c.Slope)*LogOdds(belief)-float64(c.Offset)))
}

// LogOdds returns the log of the odds of a belief. Beliefs that are nearer to 1 than float32 can tell are all the same.
func LogOdds(belief float32) float64 {
	const rounding = 1e-5
	return math.Log(float64((belief + rounding) / (1 - belief + rounding)))
}
