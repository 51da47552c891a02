// Package estimator turns samples into frequency readings. It does no I/O,
// starts no goroutine and reads no clock.
//
// A pure tone is S[n] = M·cos(αn + φ), or M·exp(i(αn + φ)) if complex, with α
// in radians a sample. [Peak], [Zero], [Turner], [Signed] and [Binomial] each
// give α exactly from a few samples of one, and [Hybrid], [Pooled] and
// [Average] combine them. [Tracker] and [IQTracker] apply them to a stream.
//
// Every formula returns (α, true), or (0, false) where it is indeterminate: at
// 0/0, where the samples fit no tone or are not finite, or where it would reach
// outside the slice. A spacing m must satisfy |α|·m < π.
//
// The formulas are from Cedron Dawg, "Exact Near Instantaneous Frequency
// Formulas Best at Zero Crossings" (2017) and its companions "… Best at
// Peaks", parts 1 and 2. The three- and four-sample forms are Turner's.
package estimator
