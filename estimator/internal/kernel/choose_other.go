//go:build !amd64 || purego

package kernel

// With vector false, the compiler drops every call to these names.
const vector = false

var (
	admitAVX2       func(dst, src []float32, faintest, loudest float32) uint32
	halveAVX2       = halvePlain
	subtractAVX2    = subtractPlain
	spreadAVX2      = spreadPlain
	dotAVX2         = dotPlain
	momentsAVX2     = momentsPlain
	differencesAVX2 = differencesPlain
	resonateAVX2    = resonatePlain
)
