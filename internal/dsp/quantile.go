package dsp

import (
	"cmp"
	"slices"
)

// Quantile sorts values, of which there must be one. It returns the one that has a share of them below it.
// The share is from 0 to under 1.
func Quantile[T cmp.Ordered](values []T, share float64) T {
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

// Median sorts values, and returns the middle one. Of two in the middle, it returns the greater.
func Median[T cmp.Ordered](values []T) T { return Quantile(values, 0.5) }
