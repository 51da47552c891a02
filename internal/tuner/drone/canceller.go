package drone

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

const (
	// A window holds whole periods, and lasts about windowSeconds. That keeps out sounds that are 20 Hz from a partial.
	windowSeconds, fewestPeriods = 0.1, 3
	// After a change of note, the drone takes up to arrivalWindows to reach the microphone.
	// No reading is shown for settleSeconds.
	arrivalWindows, settleSeconds = 3, 0.5
	// A slow speaker may take lateSeconds. Until then, a reading within sameShare of a partial is not believed.
	lateSeconds, sameShare = 2, 3e-4
	// Partials that stand still for stillWindows are the drone's, since no player holds a note so exactly.
	// They are still if their movement has under stillShare of the power of the estimate's error, or under leastMove of
	// their own power.
	stillWindows, stillShare, leastMove = 4, 0.003, 1e-4
	// Until the drone has been heard alone, it is taken from the mean of up to meanWindows.
	// A note that is within nearHz of it is not shown until that mean has fewestWindows.
	meanWindows, fewestWindows, nearHz = 28, 12, 20
	// mostDrift is how far the speaker's clock may be from the microphone's.
	mostDrift = 250e-6
	// A sound that is floorDB under the drone is taken for what is left of it. On one of its partials, partialFloorDB is
	// enough.
	partialFloorDB, floorDB = 15, 40
)

// A Canceller subtracts a drone from a microphone's signal. It knows the frequency, and learns
// the amplitude and phase that the room gives each partial on each channel. It allocates nothing.
type Canceller struct {
	source   func() float64
	rate     float64
	channels int

	hz, drift float64 // the tone is heard at hz·(1+drift)
	partials  int
	age       float64 // samples since it changed, or since a gap

	tone           dsp.Oscillator // of the fundamental
	window         dsp.Hann
	length, filled int // of the window, in samples
	// These hold a complex amplitude for each partial of each channel in turn.
	estimate, sum []complex128
	recent        [meanWindows][]complex128 // the newest is first
	windows       int                       // in recent, since the drone arrived or was last heard alone
	alone         bool                      // it has been heard alone
	doubt         float64                   // the power of the estimate's error, while it has not
}

// NewCanceller returns a Canceller for interleaved frames. source returns the drone's frequency, or 0.
func NewCanceller(source func() float64, rate float64, channels int) *Canceller {
	bank := func() []complex128 { return make([]complex128, channels*mostPartials) }
	c := &Canceller{source: source, rate: rate, channels: channels, age: math.Inf(1), estimate: bank(), sum: bank()}
	for i := range c.recent {
		c.recent[i] = bank()
	}
	return c
}

// Filter subtracts the drone in place. lost frames came just before these.
func (c *Canceller) Filter(frames []float32, lost int64) {
	if hz := c.source(); hz != c.hz || lost > 0 && hz != 0 {
		c.restart(hz)
	}
	c.age += float64(len(frames) / c.channels)
	for ; c.hz != 0 && len(frames) > 0; frames = frames[c.channels:] {
		if c.filled == 0 {
			c.window = dsp.NewHann(c.length)
		}
		tone, weight := c.tone.Next(), c.window.Next()*2/float64(c.length)
		for channel, x := range frames[:c.channels] {
			if !(math.Abs(float64(x)) < math.MaxFloat32) {
				continue // the tracker counts it as lost
			}
			z, weighted, drone := complex(1, 0), complex(weight*float64(x), 0), 0.0
			for i := channel * c.partials; i < (channel+1)*c.partials; i++ {
				z *= tone
				c.sum[i] += weighted * cmplx.Conj(z)
				drone += real(c.estimate[i] * z)
			}
			frames[channel] -= float32(drone)
		}
		c.filled++
		if c.filled == c.length {
			c.learn()
		}
	}
}

func (c *Canceller) restart(hz float64) {
	c.hz, c.age, c.partials = hz, 0, 0
	c.filled, c.windows, c.alone, c.doubt = 0, 0, false, 0
	clear(c.estimate)
	clear(c.sum)
	if hz != 0 {
		c.partials = partialsOf(hz, c.rate)
		c.length = int(math.Round(max(fewestPeriods, math.Round(windowSeconds*hz)) * c.rate / hz))
		c.retune(0)
	}
}

func (c *Canceller) retune(drift float64) {
	c.drift += drift
	c.tone.Tune(2 * math.Pi * c.hz * (1 + c.drift) / c.rate)
}

// learn ends a window.
func (c *Canceller) learn() {
	newest := c.sum
	c.sum = c.recent[meanWindows-1]
	copy(c.recent[1:], c.recent[:])
	c.recent[0] = newest
	clear(c.sum)
	c.filled = 0
	c.windows++
	c.retune(0)

	perDrift := 2 * math.Pi * c.hz * float64(c.length) / c.rate // radians a window
	if turn, still := c.isStill(); still && math.Abs(c.drift+turn/perDrift) < mostDrift {
		for i := range c.channels * c.partials {
			c.estimate[i] = newest[i] * dsp.Phasor(c.order(i)*turn/2)
		}
		c.retune(turn / perDrift)
		c.windows, c.alone, c.doubt = 0, true, 0
	} else if !c.alone {
		c.average(mostDrift * perDrift)
	}
}

// averaged returns the number of windows that have had the whole drone.
func (c *Canceller) averaged() int { return max(1, min(c.windows-arrivalWindows, meanWindows)) }

// average estimates the drone under a player, whose partials turn against its own and so average out.
// It takes two means, a little apart. They show how the drone itself turns, by up to mostTurn radians a window.
func (c *Canceller) average(mostTurn float64) {
	apart := c.averaged() / 4
	length := c.averaged() - apart
	mean := func(i, first int) (sum complex128) {
		hann := dsp.NewHann(length)
		for _, window := range c.recent[first:][:length] {
			sum += window[i] * complex(hann.Next()/float64(max(length, 2)), 0)
		}
		return sum
	}
	var turn, weight float64
	for i := range c.channels * c.partials {
		change, k := mean(i, 0)*cmplx.Conj(mean(i, apart)), c.order(i)
		turn += k * cmplx.Abs(change) * cmplx.Phase(change)
		weight += k * k * cmplx.Abs(change) * float64(apart)
	}
	turn = max(-mostTurn, min(turn/(weight+math.SmallestNonzeroFloat64), mostTurn))
	c.doubt = 0
	for i := range c.channels * c.partials {
		rate, newer := c.order(i)*turn, mean(i, 0)
		next := newer * dsp.Phasor(rate*float64(length+1)/2)
		c.doubt += dsp.Norm(newer - mean(i, apart)*dsp.Phasor(rate*float64(apart)))
		c.doubt += dsp.Norm(next - c.estimate[i]*dsp.Phasor(rate))
		c.estimate[i] = next
	}
}

func (c *Canceller) order(i int) float64 { return float64(i%c.partials + 1) }

// isStill says whether the recent windows are all one tone, and by how many radians its fundamental turns in each.
func (c *Canceller) isStill() (turn float64, still bool) {
	if c.windows < stillWindows {
		return 0, false
	}
	var weight, moved, off, whole float64
	for w := 1; w < stillWindows; w++ {
		for i := range c.channels * c.partials {
			change, k := c.recent[w-1][i]*cmplx.Conj(c.recent[w][i]), c.order(i)
			turn, weight = turn+k*cmplx.Abs(change)*cmplx.Phase(change), weight+k*k*cmplx.Abs(change)
		}
	}
	turn /= weight
	for i, newest := range c.recent[0][:c.channels*c.partials] {
		for w := 1; w < stillWindows; w++ {
			moved += dsp.Norm(c.recent[w][i]*dsp.Phasor(c.order(i)*turn*float64(w))-newest) / (stillWindows - 1)
		}
		off, whole = off+dsp.Norm(newest-c.estimate[i]), whole+dsp.Norm(newest)
	}
	return turn, moved < max(stillShare*off, leastMove*whole)
}

// Screen takes the pitch out of a reading of the filtered signal, if that may be the drone's. Otherwise it adds
// to the reading's σ what is left of the drone may do to it. channel counts from 1.
func (c *Canceller) Screen(r *estimator.Reading, channel int) {
	if r.State != estimator.StateTone {
		return
	}
	drone := 0.0
	for _, a := range c.estimate[(channel-1)*c.partials:][:c.partials] {
		drone += dsp.Norm(a)
	}
	off := math.Abs(math.Remainder(r.Hz, c.hz)) // NaN with no drone
	if c.doubt > 0 {
		// A weaker tone swings a reading by their ratio of amplitudes, times the beat or the most that the span lets by.
		ratio := math.Sqrt(c.doubt / dsp.Power(r.LevelDB))
		r.SigmaHz = math.Hypot(r.SigmaHz, ratio*min(max(off, 1), 1/r.Span))
	}
	isPartial := off < sameShare*r.Hz+3*r.SigmaHz
	under := dsp.Decibels(drone) - r.LevelDB
	if c.age < settleSeconds*c.rate || under > floorDB || off < nearHz && !c.alone && c.averaged() < fewestWindows ||
		isPartial && (c.age < lateSeconds*c.rate || under > partialFloorDB) {
		*r = estimator.Reading{Samples: r.Samples, LevelDB: r.LevelDB, State: estimator.StateSilent}
	}
}
