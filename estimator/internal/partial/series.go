package partial

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// A series learns how far each partial of a note is from a whole multiple of the reading.
//
// The reading weights partial k by its power times k², which is the most precise for a harmonic tone. A stiff
// string's upper partials are sharp, though, and a handpan's octave may be flat. Where the partials disagree
// by more than noise explains, the series takes the reading to the fundamental. The zero value knows nothing.
type series struct {
	partials [Most]offset
	pitch    offset // of the log of the reading
	// trust goes from 0, for partials that may be exactly harmonic, to 1, for ones that plainly are not.
	trust    float64
	fit      stringFit
	unfitted float64 // seconds since that was fitted
}

// An offset is how far a partial's frequency over k is from that of the others, as a share. It is a running mean.
type offset struct {
	mean    float64
	scatter float64 // the mean square of single frames about it
	frames  float64 // that it rests on; 0 for a partial that is not in use
	power   float64 // the sum of their weights
}

// add takes the value in a new frame, and keeps a share of the weight of those before.
// A frame counts for the partial's power in it, since one that beats has a wild frequency just as it fades.
func (o *offset) add(value, power, kept float64) {
	o.frames = kept*o.frames + 1
	o.power = kept*o.power + power
	pace, change := power/o.power, value-o.mean
	o.mean += pace * change
	o.scatter = (1 - pace) * (o.scatter + pace*change*change)
}

// known reports whether there have been enough frames to judge the mean's error.
func (o *offset) known() bool { return o.frames > 2 }

// variance returns that of the mean.
func (o *offset) variance() float64 { return o.scatter / (o.frames - 1) }

// add takes the partials of the last reading in w, which was alpha. It stands for so many seconds.
func (s *series) add(w *weights, alpha, seconds float64) {
	const (
		memorySeconds = 0.25
		fitSeconds    = 0.03 // between fits: the means change little from one short frame to the next
	)
	// What the partials have in common is the pitch itself moving.
	common := w.offset / alpha
	var sum, total float64
	for k, weight := range &w.weight {
		if o := &s.partials[k]; o.frames > 0 {
			sum += weight * (w.each[k]/alpha - o.mean)
			total += weight
		}
	}
	if total > 0 {
		common = sum / total
	}
	kept := max(2.0/3, 1-seconds/memorySeconds)
	for k, weight := range &w.weight {
		if weight > 0 {
			s.partials[k].add(w.each[k]/alpha-common, w.power[k], kept)
		} else {
			s.partials[k] = offset{}
		}
	}
	s.pitch.add(math.Log(alpha), 1, kept)
	s.unfitted += seconds
	if s.unfitted >= fitSeconds {
		s.unfitted = 0
		s.judge(w)
	}
}

// forget drops the offsets, because longer frames will measure them far better. The fit stands until then.
func (s *series) forget() { s.partials, s.pitch = [Most]offset{}, offset{} }

// judge sets the trust, which is zero unless the disagreement of the partials stands clear of its own error.
func (s *series) judge(w *weights) {
	const (
		chance = 0.5             // of a mean's variance: in noise, the errors of successive frames largely cancel
		leak   = 0.05 * dsp.Cent // by which the window itself can put partials out of tune
		// A room delays each partial differently, so those of a moving pitch disagree too.
		// The trust is halved where the pitch has moved by this much, as an RMS.
		moving = 6 * dsp.Cent
	)
	var total, sum, squares, count float64
	for k := range w.count {
		if o := &s.partials[k]; o.known() {
			precision := 1 / (chance*o.variance() + leak*leak)
			total += precision
			sum += precision * o.mean
			squares += precision * o.mean * o.mean
			count++
		}
	}
	if count > 1 { // one partial cannot disagree, so what was learnt before stands
		disagreement := (squares - sum*sum/total) / (count - 1)
		moved := s.pitch.scatter / (moving * moving)
		s.trust = (1 - 1/max(1, disagreement)) / (1 + moved*moved)
	}
	if count == 0 || s.trust == 0 {
		return
	}
	s.fit.fit(&s.partials, w)
	if !(math.Abs(s.sharpness(w)) <= mostStretch) { // these are not the partials of one string
		*s = series{}
	}
}

// discount takes weight away from the partials that do not fit the series.
func (s *series) discount(w *weights) {
	for k := range w.count {
		w.weight[k] *= 1 - s.trust*s.fit.foreign[k]
	}
}

// sharpness returns the share by which a reading with these weights is above the fundamental.
func (s *series) sharpness(w *weights) float64 { return s.trust * w.mean(&s.fit.sharp) }

// fundamental returns the fundamental in the last reading of w, which was alpha.
func (s *series) fundamental(w *weights, alpha float64) float64 {
	if s.trust == 0 {
		return alpha
	}
	var sum, total float64
	for k := range w.count {
		count := s.fit.count(w, k)
		sum += count * (alpha + w.each[k] - w.offset) / (1 + s.fit.stretch[k])
		total += count
	}
	if total == 0 {
		return alpha / (1 + s.sharpness(w))
	}
	return alpha + s.trust*(sum/total-alpha)
}

// misfit returns the variance of the fundamental that no averaging removes, as a share of its square.
func (s *series) misfit() float64 { return s.trust * s.trust * s.fit.misfit }
