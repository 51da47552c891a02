package pyramid

import "github.com/nift/nift/internal/dsp/kernel"

// Variance returns the mean square of x about its mean.
func Variance(x []float32) float64 {
	// Measuring from one of the samples keeps DC out of the float32 sums.
	sum, squares := kernel.Spread(x, x[len(x)-1])
	mean := float64(sum) / float64(len(x))
	return max(0, float64(squares)/float64(len(x))-mean*mean)
}

// Power returns the variance of the newest span full-rate samples, or of all
// there are. It reads the finest level that looks back so far.
func (p *Pyramid) Power(span int) float64 {
	l := 0
	for l+1 < len(p.levels) && span>>l > p.levels[l].Keep() {
		l++
	}
	n := min(span>>l, p.levels[l].Held())
	if n == 0 {
		return 0
	}
	return Variance(p.Last(l, n))
}
