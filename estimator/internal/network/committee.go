package network

import "github.com/nift/nift/estimator/internal/feature"

// A Committee is networks that were trained from different seeds. They agree on sounds like those that they
// were trained on. On others each makes its own mistakes, and their mean makes fewer.
type Committee []*Network

// Score returns the mean of the members' scores. It uses h for its working.
func (c Committee) Score(row *feature.Row, h *Hidden) (mean float32) {
	for _, n := range c {
		mean += n.Score(row, h) / float32(len(c))
	}
	return mean
}

// Confidence returns the mean of the members' confidence, given a belief.
func (c Committee) Confidence(belief float32) (mean float64) {
	for _, n := range c {
		mean += n.Confidence(belief) / float64(len(c))
	}
	return mean
}
