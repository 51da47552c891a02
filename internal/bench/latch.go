package bench

import "math"

// A Latch finds the first reading from which all stay near a frequency.
type Latch struct {
	Hz        float64
	Tolerance float64 // cents

	right bool // the last reading
	since float64
}

// Add takes the next reading and its time. No pitch is 0 Hz.
func (l *Latch) Add(at, hz float64) {
	right := Cents(hz, l.Hz) <= l.Tolerance
	if right && !l.right {
		l.since = at
	}
	l.right = right
}

// Since returns the time of that reading, or +Inf if there is none by latest.
func (l *Latch) Since(latest float64) float64 {
	if !l.right || l.since > latest {
		return math.Inf(1)
	}
	return l.since
}
