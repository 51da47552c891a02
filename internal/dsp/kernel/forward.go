//go:build !amd64 || purego

package kernel

// Only amd64 has vector code for these kernels, so here they are the plain loops.
// They are functions because a call through a variable would move its arguments to the heap.

func dotVector(a, b []float32) float64                      { return dotPlain(a, b) }
func differencesVector(d *[Lags]float32, x []float32)       { differencesPlain(d, x) }
func taperVector(dst, x, window []float32, origin float32)  { taperPlain(dst, x, window, origin) }
func rotateVector(z, by []float32)                          { rotatePlain(z, by) }
func unfoldVector(dst, z []float32)                         { unfoldPlain(dst, z) }
func greaterVector(dst, x []float32)                        { greaterPlain(dst, x) }
func greatestVector(x []float32) float32                    { return greatestPlain(x) }
func maximaVector(x []float32, least float32) uint64        { return maximaPlain(x, least) }
func decibelsVector(dst, power []float32, floor float32)    { decibelsPlain(dst, power, floor) }
func meanVector(dst, x []float32, stride int)               { meanPlain(dst, x, stride) }
func approachVector(dst, x []float32, floor, share float32) { approachPlain(dst, x, floor, share) }
func summitsVector(dst, x []float32, bottom, most float32)  { summitsPlain(dst, x, bottom, most) }
func rampVector(dst, a, b []float32, slope float32)         { rampPlain(dst, a, b, slope) }
func clampVector(x []float32, low, high float32)            { clampPlain(x, low, high) }

func momentsVector(a, b, c, d []float32, sign float64) (nn, nd, dd float64) {
	return momentsPlain(a, b, c, d, sign)
}

func minimaVector(sums, d *[Lags]float32, ceiling float32) uint64 {
	return minimaPlain(sums, d, ceiling)
}

func excessVector(a, b []float32, scale float32) (over, total float32) {
	return excessPlain(a, b, scale)
}

func mismatchVector(a, b []float32, fraction float32) (apart, powerA, powerB float32) {
	return mismatchPlain(a, b, fraction)
}

func sieveVector(sums *SieveSums, hz, weight *[SievePeaks]float32, pitch, stiffness float32) {
	sievePlain(sums, hz, weight, pitch, stiffness)
}
