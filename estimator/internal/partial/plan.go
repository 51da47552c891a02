package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// Most is the most partials that are measured.
const Most = kernel.Lanes

// WindowSeconds is the length of the longest window. It resolves the partials of
// a piano's lowest note, and is shorter than most notes.
const WindowSeconds = 0.17

// Limits returns how many partials of a period the follower measures, and its
// longest window for them. The period and the window are in samples.
func Limits(cycle float64) (count int, window float64) {
	level := period.Level(cycle)
	if level > 0 {
		cycle /= float64(int(2) << level)
	}
	return max(1, min(Most, int(cycle/2))), float64(int(2*widestBody) << level)
}

// A Window is a length of frame, and the partials that it isolates.
type Window struct {
	// Seconds is the least length. Zero leaves it as short as the period allows.
	Seconds float64
	// Skip has a bit for each partial, from the first, that is not to be used.
	Skip uint32
}

// A Plan says how to keep a note's partials apart from other sounds. The zero
// value suits a harmonic note by itself.
type Plan struct {
	// Quick is for the newest reading, and Steady for a pitch that holds still.
	Quick, Steady Window
	// Stretch is how sharp each partial is of its multiple of the reading, as a share.
	Stretch [Most]float64
	// Noise is the variance that the noise floor gives the note's phase in a
	// window of one second.
	Noise float64
}

// A Peak is a sinusoid in a spectrum.
type Peak struct {
	Hz float64
	// Power is its variance, and Floor is the Power of the noise around it.
	Power, Floor float64
	// Bin is one over the length of the spectrum's window, in Hz.
	Bin float64
}

// Surroundings are a note's partials and what is near them.
type Surroundings struct {
	// Partials are in order from the first, each with the frequency at which it
	// is due even if it has no Power.
	Partials []Peak
	// Others are the sinusoids that are not the note's.
	Others []Peak
	// TopHz is the upper bound of the search.
	TopHz float64
	// Noisy asks for windows that are long enough for the noise floor too.
	Noisy bool
	// Longest is the longest window that can be had, in seconds.
	Longest float64
}

// NoiseShare returns the power of the noise floor among the partials, over theirs.
func (s *Surroundings) NoiseShare() float64 {
	var density, found, power float64
	for _, p := range s.Partials {
		if p.Power > 0 {
			density += p.Floor / p.Bin
			power += p.Power
			found++
		}
	}
	if found == 0 {
		return 1
	}
	return density / found * s.Partials[0].Hz * float64(len(s.Partials)) / power
}

// mostStretch is how sharp a partial may be. It keeps even an early reading of a piano's bass within a quarter tone.
const mostStretch = 55 * dsp.Cent

// untuned returns a bit for each partial that is so far out of tune that it should not be measured.
func (s *Surroundings) untuned() (bits uint32) {
	const (
		// A peak beyond the upper bound is another tone, unless it agrees with a
		// clear first partial as well as a stiff string's would.
		agreement, stiffest = 9 * dsp.Cent, 1e-3
	)
	first := &s.Partials[0]
	for k, p := range s.Partials {
		sharp := p.Hz/(float64(k+1)*first.Hz) - 1
		foreign := p.Hz > s.TopHz && first.Power > clearProminence*first.Floor &&
			math.Abs(sharp) > agreement+stiffest/2*float64(k*k)
		if foreign || sharp > mostStretch {
			bits |= 1 << k
		}
	}
	return bits
}

// clearProminence is how many times the floor a peak's power must be, to be surely no noise.
const clearProminence = 20

// Fit plans for s, with a quick window of up to longest seconds. It returns the
// frequency in Hz that the reading should be near, or 0 if there is no partial.
func (p *Plan) Fit(s *Surroundings, longest float64) (hz float64) {
	// The RMS swing that other sounds may give a reading.
	const quickSwing, steadySwing = 6 * dsp.Cent, 1.5 * dsp.Cent
	*p = Plan{}
	plan := planner{Surroundings: s, untuned: s.untuned()}
	for k, v := range s.Partials {
		if plan.untuned>>k&1 == 0 {
			plan.strongest = max(plan.strongest, v.Power)
		}
	}
	if plan.strongest == 0 {
		return 0
	}
	for k, v := range s.Partials {
		if plan.untuned>>k&1 == 0 && v.Power > min(weakShare*plan.strongest+clearProminence*v.Floor, plan.strongest/2) {
			plan.weight[k] = v.Power * float64((k+1)*(k+1))
			plan.total += plan.weight[k]
		}
	}
	first := s.Partials[0].Hz
	shortest := 2 * math.Ceil(quickSeconds*first) / first
	p.Quick = plan.choose(shortest, min(longest, s.Longest), quickSwing)
	if p.Quick.Seconds == shortest {
		p.Quick.Seconds = 0
	}
	p.Steady = plan.choose(min(steadySeconds, s.Longest), s.Longest, steadySwing)
	var used float64
	for k, v := range s.Partials {
		if w := plan.weight[k]; w > 0 && p.Steady.Skip>>k&1 == 0 {
			hz, used, p.Noise = hz+w*v.Hz/float64(k+1), used+w, p.Noise+w*v.Floor/v.Bin/2
		}
	}
	hz, p.Noise = hz/used, p.Noise/(used*used)
	for k, v := range s.Partials {
		p.Stretch[k] = v.Hz/float64(k+1)/hz - 1
	}
	return hz
}

// A planner has the weight that each partial would have if the note were alone.
type planner struct {
	*Surroundings
	weight           [Most]float64
	total, strongest float64
	untuned          uint32
}

// choose returns the shortest window that isolates enough of the weight, or
// failing that the best, in steps of two.
func (p *planner) choose(shortest, longest, swing float64) (best Window) {
	const (
		enough = 0.8 // of the weight; a stiff string reads much the same without the rest
		better = 1.1 // times the weight, to be worth a window twice as long
	)
	most := 0.0
	for seconds := shortest; ; seconds = min(2*seconds, longest) {
		w, weight := p.try(seconds, swing)
		if weight > better*most || most == 0 {
			best, most = w, weight
		}
		if weight >= enough*p.total || seconds >= longest {
			return best
		}
	}
}

// try returns the partials that a window isolates, and their weight. If there
// are none, it uses all that the note is known to have.
func (p *planner) try(seconds, swing float64) (w Window, weight float64) {
	w = Window{seconds, p.untuned}
	var absent uint32
	for k := range p.Partials {
		if p.weight[k] == 0 {
			absent |= 1 << k
		}
		if p.isolates(k, seconds, swing) {
			weight += p.weight[k]
		} else {
			w.Skip |= 1 << k
		}
	}
	if weight == 0 {
		w.Skip = absent
	}
	return w, weight
}

// isolates reports whether a window keeps other sounds out of partial k's
// frames. A sinusoid δ Hz away that passes at ρ times the partial's amplitude
// swings its frequency by ρ·δ, or less if it beats more than once a window.
func (p *planner) isolates(k int, seconds, mostSwing float64) bool {
	const (
		farBins    = 8    // a Hann window passes -64 dB there
		detuning   = 0.01 // how far from its place the bank may look for a partial that is absent
		leastSNR   = 10   // under this the phase slips
		floorDoubt = 3    // the floor is a rough estimate, and noise has peaks of its own
	)
	v, most := &p.Partials[k], p.Partials[k].Power/leastSNR
	var leak, swing, doubt float64
	switch {
	case p.weight[k] == 0 && p.Noisy:
		return false
	case p.weight[k] == 0: // what leaks in must not be taken for the partial
		most, doubt = weakShare/4*p.strongest, detuning*v.Hz
	case p.Noisy:
		leak = floorDoubt * v.Floor / (v.Bin * seconds)
	}
	for i := 0; i < len(p.Others) && leak <= most; i++ {
		q := &p.Others[i]
		bins := max(0, math.Abs(q.Hz-v.Hz)-doubt) * seconds
		if bins > farBins && q.Power < p.strongest {
			continue
		}
		gain := spectrum.Response(bins)
		passed := q.Power * gain * gain
		leak, swing = leak+passed, swing+passed*min(bins*bins, 1)
	}
	limit := mostSwing * v.Hz * seconds
	return leak <= most && (p.weight[k] == 0 || swing/2 <= v.Power*limit*limit)
}
