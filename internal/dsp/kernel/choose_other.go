//go:build !amd64 || purego

package kernel

// With vector false, the compiler drops every call to these names.
const vector = false

var (
	admitAVX2        func(dst, src []float32, faintest, loudest float32) uint32
	halveAVX2        = halvePlain
	spreadAVX2       = spreadPlain
	dotAVX2          = dotPlain
	momentsAVX2      = momentsPlain
	differencesAVX2  = differencesPlain
	minimaAVX2       = minimaPlain
	taperAVX2        = taperPlain
	rotateAVX2       = rotatePlain
	butterflies1AVX2 = butterfliesPlain
	butterflies2AVX2 = butterfliesPlain
	butterflies4AVX2 = butterfliesPlain
	butterflies8AVX2 = butterfliesPlain
	unfoldAVX2       = unfoldPlain
	greaterAVX2      = greaterPlain
	excessAVX2       = excessPlain
	greatestAVX2     = greatestPlain
	decibelsAVX2     = decibelsPlain
	meanAVX2         = meanPlain
	approachAVX2     = approachPlain
	summitsAVX2      = summitsPlain
	rampAVX2         = rampPlain
	resampleAVX2     = resamplePlain
	mismatchAVX2     = mismatchPlain
	combineAVX2      = combinePlain
	clampAVX2        = clampPlain
	sieveAVX2        func(sums *float32, hz, weight *[SievePeaks]float32, inverse, stiffness, perSlope, perReach float32)
	maximaAVX2       = maximaPlain
	resonateAVX2     func(last, before, coef *[Lanes]float64, x []float32, window []float64)
	resonate3AVX2    func(last, before, coef *float64, a, b, c []float32, window []float64)
)
