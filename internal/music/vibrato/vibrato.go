// Package vibrato finds the rate, width and centre of a regular swing of pitch.
package vibrato

import "math"

const (
	// Singers and players swing from about 4 to 8 times a second.
	slowestVibrato, fastestVibrato = 3, 10
	// A vibrato spans from leastSwing to mostSwing cents, top to bottom.
	leastSwing, mostSwing = 14, 500
	// In a vibrato, no half cycle is mostUneven times the one before, in time or in cents.
	mostUneven = 2
	// vibratoMemory is the half cycles that the rate and width are averaged over.
	vibratoMemory = 6
	// keptReadings cover the slowest cycle at 1.5 ms a reading.
	keptReadings = 256
)

// A Swing is a regular swing of pitch: Width cents each way, Rate times a second. Zero is none.
type Swing struct{ Rate, Width float64 }

// A turn is a highest or lowest pitch, in cents, and its time.
type turn struct{ pitch, at float64 }

// A Meter finds the rate, width and centre of a vibrato from the turns of the pitch.
// The zero value is ready to use.
type Meter struct {
	Swing
	// Centre is the mean pitch over the last cycle, while there is a vibrato.
	Centre float64

	now      float64
	sums     [keptReadings]float64 // of all the readings so far; a ring
	readings int
	rising   float64 // 1 or -1, or 0 before the pitch has moved
	peak     turn    // the furthest that it has gone that way
	turns    [3]turn // the newest is last
	counted  int     // turns so far
	regular  float64 // half cycles in Rate and Width
}

// Add takes the next pitch, in cents, step seconds after the last.
func (v *Meter) Add(pitch, step float64) {
	v.now, v.readings = v.now+step, v.readings+1
	v.sums[v.readings%keptReadings] = v.sum(1) + pitch
	switch moved := pitch - v.peak.pitch; {
	case v.readings == 1:
		v.peak, v.turns[2] = turn{pitch, v.now}, turn{pitch, v.now}
	case moved*v.rising > 0:
		v.peak = turn{pitch, v.now}
	case math.Abs(moved) > max(leastSwing/2, v.travel()/4):
		if v.rising != 0 {
			v.turn()
		}
		v.rising, v.peak = math.Copysign(1, moved), turn{pitch, v.now}
	}
	if v.Rate == 0 {
		return
	}
	cycle := min(1/(v.Rate*step), float64(min(v.readings, keptReadings)-1))
	whole, part := math.Modf(cycle)
	v.Centre = (v.sum(0) - (1-part)*v.sum(int(whole)) - part*v.sum(int(whole)+1)) / cycle
	// It ends when a turn is overdue, or the pitch leaves for another note.
	if (v.now-v.turns[2].at)*v.Rate > 1.25 || math.Abs(pitch-v.Centre) > 1.5*v.Width+leastSwing {
		v.Swing, v.regular, v.counted = Swing{}, 0, 0
	}
}

// travel returns how far the pitch has come since its last turn, unless that was too slow to be a vibrato.
func (v *Meter) travel() float64 {
	if (v.now-v.turns[2].at)*slowestVibrato > 1 {
		return 0
	}
	return math.Abs(v.peak.pitch - v.turns[2].pitch)
}

// sum returns the sum of all the readings but the last n.
func (v *Meter) sum(n int) float64 { return v.sums[(v.readings-n+keptReadings)%keptReadings] }

func (v *Meter) turn() {
	v.turns, v.counted = [...]turn{v.turns[1], v.turns[2], v.peak}, v.counted+1
	a, b, c := v.turns[0], v.turns[1], v.turns[2]
	first, second := math.Abs(b.pitch-a.pitch), math.Abs(c.pitch-b.pitch)
	isEven := func(x, y float64) bool { return max(x, y) < mostUneven*min(x, y) }
	rate := 1 / (c.at - a.at)
	if v.counted < len(v.turns) || rate < slowestVibrato || rate > fastestVibrato || min(first, second) < leastSwing ||
		max(first, second) > mostSwing ||
		!isEven(first, second) || !isEven(b.at-a.at, c.at-b.at) {
		v.Swing, v.regular = Swing{}, 0
		return
	}
	v.regular = min(v.regular+1, vibratoMemory)
	v.Rate += (rate - v.Rate) / v.regular
	v.Width += ((first+second)/4 - v.Width) / v.regular
}
