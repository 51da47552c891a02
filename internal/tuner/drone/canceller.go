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
	recent        [stillWindows][]complex128 // the newest is last
	windows       int                        // in recent
	averaged      float64                    // windows in the estimate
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
	c.filled, c.windows, c.averaged = 0, 0, -arrivalWindows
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
	c.sum = c.recent[0]
	copy(c.recent[:], c.recent[1:])
	c.recent[stillWindows-1] = newest
	clear(c.sum)
	c.filled, c.windows, c.averaged = 0, c.windows+1, c.averaged+1
	c.retune(0)

	perDrift := 2 * math.Pi * c.hz * float64(c.length) / c.rate // radians a window
	if turn, still := c.isStill(); still && math.Abs(c.drift+turn/perDrift) < mostDrift {
		for i := range c.channels * c.partials {
			c.estimate[i] = newest[i] * dsp.Phasor(c.order(i)*turn/2)
		}
		c.retune(turn / perDrift)
		c.windows, c.averaged = 0, math.Inf(1)
		return
	}
	// Until the drone has been heard alone, the mean stands in: a player's partials turn, and average out.
	for i := range c.channels * c.partials {
		c.estimate[i] += (newest[i] - c.estimate[i]) * complex(1/max(1, c.averaged), 0)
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
			change, k := c.recent[w][i]*cmplx.Conj(c.recent[w-1][i]), c.order(i)
			turn, weight = turn+k*cmplx.Abs(change)*cmplx.Phase(change), weight+k*k*cmplx.Abs(change)
		}
	}
	turn /= weight
	for i, newest := range c.recent[stillWindows-1][:c.channels*c.partials] {
		for w := range stillWindows - 1 {
			moved += dsp.Norm(c.recent[w][i]*dsp.Phasor(c.order(i)*turn*float64(stillWindows-1-w))-newest) / (stillWindows - 1)
		}
		off, whole = off+dsp.Norm(newest-c.estimate[i]), whole+dsp.Norm(newest)
	}
	return turn, moved < max(stillShare*off, leastMove*whole)
}

// Screen takes the pitch out of a reading of the filtered signal, if that may be the drone's. channel counts from 1.
func (c *Canceller) Screen(r *estimator.Reading, channel int) {
	if r.State != estimator.StateTone {
		return
	}
	drone := 0.0
	for _, a := range c.estimate[(channel-1)*c.partials:][:c.partials] {
		drone += dsp.Norm(a)
	}
	isPartial := c.hz != 0 && math.Abs(math.Remainder(r.Hz, c.hz)) < sameShare*r.Hz+3*r.SigmaHz
	under := dsp.Decibels(drone) - r.LevelDB
	if c.age < settleSeconds*c.rate || under > floorDB ||
		isPartial && (c.age < lateSeconds*c.rate || under > partialFloorDB) {
		*r = estimator.Reading{Samples: r.Samples, LevelDB: r.LevelDB, State: estimator.StateSilent}
	}
}
