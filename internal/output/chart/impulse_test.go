package chart

import (
	"slices"
	"testing"
)

func TestImpulseShowsEveryArrival(t *testing.T) {
	const rate = 8000
	m := &Impulse{Samples: make([]complex128, 2*rate), Rate: rate, Start: -0.25, First: 0.01, Threshold: 0.1}
	m.Samples[0.26*rate], m.Samples[1.05*rate] = 0.3, -0.6
	alone := texts(t, "wire", m)
	wantTexts(t, alone, "first arrival", "least level that counts", "time after it was played, ms", "10", "100")
	if slices.Contains(alone, "later arrivals") {
		t.Error("the legend names arrivals that there are none of")
	}
	m.Later = []float64{0.8}
	wantTexts(t, texts(t, "echo", m), "later arrivals", "800")
}
