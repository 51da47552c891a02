package flutter

import "math"

const (
	// figures is the number of filters: weighted, wow and flutter.
	figures = 3
	// A bin is half a percent wide, and the last is at 1e-9.
	binsPerNeper, nepers = 200, 21
)

// A tally sums the frequency over some time, and counts the magnitudes that each filter gave, which are under 1.
type tally struct {
	count float64
	// These sum t and t², and the frequency times each, where t is the time among all that was tallied.
	times, hz [2]float64
	bins      [figures][binsPerNeper * nepers]int64
}

func (t *tally) add(at, hz float64, filtered *[figures]float64) {
	t.count++
	for k, power := range [...]float64{at, at * at} {
		t.times[k], t.hz[k] = t.times[k]+power, t.hz[k]+power*hz
	}
	for k, v := range filtered {
		t.bins[k][int(max(0, min(-binsPerNeper*math.Log(math.Abs(v)), binsPerNeper*nepers-1)))]++
	}
}

func (t *tally) join(o *tally) {
	t.count += o.count
	for k := range t.times {
		t.times[k], t.hz[k] = t.times[k]+o.times[k], t.hz[k]+o.hz[k]
	}
	for k := range t.bins {
		for i, n := range &o.bins[k] {
			t.bins[k][i] += n
		}
	}
}

// quantile returns the magnitude that a share of those from filter k are under.
func (t *tally) quantile(k int, share float64) float64 {
	above := (1 - share) * t.count
	for i, n := range &t.bins[k] {
		above -= float64(n)
		if above < 0 {
			return math.Exp(-(float64(i+1) + above/float64(n)) / binsPerNeper)
		}
	}
	return 0
}
