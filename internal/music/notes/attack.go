package notes

import "github.com/nift/nift/internal/dsp"

// cueRules weigh each cue by what it has over `usual` times its recent median, since a bow or a breath is never
// steady. It adds no more than `most`, and peaks `delay` seconds after an attack. They are fitted to melodies
// of recorded and sampled instruments, dry and in a room, and rounded.
var cueRules = [cues]struct{ weight, usual, most, delay float64 }{
	rise:             {0.65, 0.6, 12, 0.007},
	secondDifference: {2, 1.1, 1.7, 0.02},
	contrastLoss:     {0.6, 0.6, 1.2, 0.025},
	loudnessLoss:     {0.14, 1.4, 3, 0.05},
}

const (
	// That median is over usualHops, which end recentHops ago.
	usualHops, recentHops = 40, 10
	// The cues of one attack come apart, so a hop's strength is ownShare of its own,
	// and for the rest the most of each from beforeHops before it to afterHops after.
	ownShare, beforeHops, afterHops = 1.0 / 3, 4, 7
	// A note had not begun while the sound was under quietShare (-30 dB) of its power.
	quietShare = 1e-3
	// keptHops cover the longest wait for a note's name.
	keptHops = 64
)

// An attack is a moment, and how much changed then. A strength of 1 is a rise of about 1.5 dB in every band.
type attack struct{ at, strength float64 }

// An attackFinder gives each hop a strength. A pluck shows mostly as a rise, and
// a bow or a tongue that parts two notes in the other three cues.
type attackFinder struct {
	*spectrogram
	past [keptHops]hop // a ring
}

type hop struct {
	attack
	change     change
	own, near  change  // its weighted cues, and the most of each nearby
	flux, peak float64 // the sum of its own, and the spectrogram's peak
}

func newAttackFinder(rate float64) *attackFinder {
	return &attackFinder{spectrogram: newSpectrogram(rate)}
}

func (f *attackFinder) reset() {
	f.spectrogram.reset()
	clear(f.past[:])
}

// back returns the hop so many before the newest.
func (f *attackFinder) back(n int) *hop { return &f.past[(f.hops-n+keptHops)%keptHops] }

// add takes the hop that ends at a time.
func (f *attackFinder) add(samples []float32, at float64) {
	f.spectrogram.add(samples)
	now, delay := f.back(0), 0.0
	*now = hop{attack: attack{at: at}, change: f.change(), peak: f.peak}
	for cue, rule := range cueRules {
		now.own[cue] = min(rule.weight*max(0, now.change[cue]-rule.usual*f.median(cue)), rule.most)
		now.flux, delay = now.flux+now.own[cue], delay+now.own[cue]*rule.delay
		for i := range beforeHops + 1 {
			now.near[cue] = max(now.near[cue], f.back(i).own[cue])
		}
	}
	if now.flux > 0 {
		now.at -= delay / now.flux
	}
	for i := range afterHops + 1 {
		h := f.back(i)
		h.strength = ownShare * h.flux
		for cue := range cues {
			h.near[cue] = max(h.near[cue], now.own[cue])
			h.strength += (1 - ownShare) * h.near[cue]
		}
	}
}

func (f *attackFinder) median(cue int) float64 {
	var recent [usualHops]float64
	for i := range recent {
		recent[i] = f.back(recentHops + i).change[cue]
	}
	return dsp.Median(recent[:])
}

// strongest returns the strongest attack since a time. One that is only the end of an earlier peak does not count.
func (f *attackFinder) strongest(since float64) (best attack) {
	quiet := quietShare * f.peak
	for i := 0; i < keptHops-1 && f.back(i).at >= since && f.back(i).peak >= quiet; i++ {
		if h, before := f.back(i), f.back(i+1); h.strength > best.strength && (h.flux > before.flux || before.peak < quiet) {
			best = h.attack
		}
	}
	return best
}
