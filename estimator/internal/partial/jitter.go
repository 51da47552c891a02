package partial

// A jitter estimates the noise in a series of readings from its third
// difference, which vibrato and glides barely touch.
type jitter struct {
	last     [3]float64
	recent   [8]float64 // the newest squared differences
	count    int        // readings seen; it stops growing at settledCount
	next     int        // the oldest of recent
	variance float64    // of the third difference
}

const (
	// memory is the number of differences averaged.
	memory       = 32
	settledCount = 1000
	// outlier caps a square at this many times the variance (4σ), so that a
	// change of pitch is not taken for noise.
	outlier = 16
	// The variance is at most calmed times that of the recent differences, so that an attack's noise is soon forgotten.
	calmed = 12
)

func (j *jitter) add(v float64) {
	d := v - 3*j.last[0] + 3*j.last[1] - j.last[2]
	j.last = [3]float64{v, j.last[0], j.last[1]}
	j.count = min(j.count+1, settledCount)
	n := j.count - len(j.last)
	if n <= 0 {
		return
	}
	square := d * d
	j.recent[j.next], j.next = square, (j.next+1)%len(j.recent)
	if n <= len(j.recent) {
		j.variance += (square - j.variance) / float64(n)
		return
	}
	sum, least := 0.0, square
	for _, s := range j.recent {
		sum, least = sum+s, min(least, s)
	}
	// When even the least of them is an outlier, the noise itself has risen.
	j.variance += (min(square, outlier*j.variance) - j.variance) / float64(min(n, memory))
	j.variance = max(least, min(j.variance, calmed*sum/float64(len(j.recent))))
}

// known reports whether there are enough differences for an estimate.
func (j *jitter) known() bool { return j.count >= len(j.last)+3 }

// value returns the variance of the third difference, widened while it rests on few.
func (j *jitter) value() float64 {
	return j.variance * (1 + 6/float64(j.count-len(j.last)))
}
