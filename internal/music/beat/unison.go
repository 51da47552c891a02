package beat

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// A unison is looked for in quickSeconds of sound, and one that beats too slowly for that in slowSeconds.
	quickSeconds, slowSeconds = 0.7, 3
	// It is looked for in the first orders partials, as far as they are under topHz. The first always counts.
	orders, topHz = 12, 5500
	// Its two tones are within unisonShare (40 cents) in pitch, or within unisonHz, as an accordion's low reeds are.
	unisonShare, unisonHz = 0.023, 9
	// They are within evenShare (-12 dB) in amplitude.
	evenShare = 0.25
	// All else around their partial has under restShare of the weaker one's power.
	// A vibrato or a tremolo has sidebands in pairs, so what is left of it is always about as strong as that.
	restShare = 0.6
	// They are sureSigmas standard deviations apart. A turning peg makes those large.
	sureSigmas = 4
	// A window parts two lines that beat resolved times in it.
	resolved = 3.5
	// A partial that is under faintShare (-45 dB) of the strongest has no say.
	faintShare = 0.0056
)

// A vote is what one partial says of a unison.
type vote struct {
	ratio float64 // of its frequency to the first's, or 0 if it is too faint
	reach float64 // the widest split that it could show, in Hz
	rate  float64 // at which the first partials beat, or 0 if it is one line
}

// findUnison returns how far apart the two tones of a note at about hz are, in Hz, or 0.
func findUnison(meter *estimator.PartialMeter, hz float64) float64 {
	top := max(hz*(1+2*unisonShare), min(topHz, hz*(orders+1)))
	var votes [orders]vote
	partials, span := meter.Measure(quickSeconds, top)
	rate := agreedRate(poll(votes[:0], partials, hz, top), span)
	if rate > 0 || meter.Age() < 1.3*quickSeconds {
		return rate
	}
	quick := span
	partials, span = meter.Measure(slowSeconds, top)
	polled := poll(votes[:0], partials, hz, top)
	rate = agreedRate(polled, span)
	if rate*quick > resolved { // the short window would have shown it, so it has stopped
		return 0
	}
	return rate
}

// poll appends the vote of each partial. Partial k is split k times as far, so the upper ones show slow beats.
func poll(votes []vote, partials []estimator.Partial, hz, top float64) []vote {
	strongest := 0.0
	for _, p := range partials {
		strongest = max(strongest, p.Amplitude)
	}
	each := hz // follows the partials of a stiff string as they run sharp
	for k := 1.0; k <= orders && k*each < top; k++ {
		reach := min(k*max(each*unisonShare, unisonHz), hz/3)
		a, b := strongestTwo(stiff.Around(partials, k*each, reach))
		rest := power(stiff.Around(partials, k*each, min(3*reach, hz/2))) - dsp.Square(a.Amplitude) - dsp.Square(b.Amplitude)
		v := vote{reach: reach}
		if a.Amplitude > faintShare*strongest {
			v.ratio, each = a.Hz/hz, a.Hz/k
			apart := math.Abs(a.Hz - b.Hz)
			isPair := b.Amplitude > evenShare*a.Amplitude && rest < restShare*dsp.Square(b.Amplitude)
			if isPair && apart > sureSigmas*math.Hypot(a.SigmaHz, b.SigmaHz) {
				v.ratio, each = (a.Hz+b.Hz)/2/hz, (a.Hz+b.Hz)/2/k
				v.rate = apart / v.ratio
			}
		}
		votes = append(votes, v)
	}
	return votes
}

// strongestTwo returns the strongest two of some lines.
func strongestTwo(lines []estimator.Partial) (a, b estimator.Partial) {
	for _, p := range lines {
		if p.Amplitude > a.Amplitude {
			a, b = p, a
		} else if p.Amplitude > b.Amplitude {
			b = p
		}
	}
	return a, b
}

func power(lines []estimator.Partial) (total float64) {
	for _, p := range lines {
		total += dsp.Square(p.Amplitude)
	}
	return total
}

// agreedRate returns the rate on which the partials agree, or 0. Of those that could show it in a window of
// span seconds, half must. One alone may be split by a soundboard or by another note, unless there is no other.
func agreedRate(votes []vote, span float64) (best float64) {
	heard, most := 0, 0
	for _, v := range votes {
		heard += int(math.Ceil(min(v.ratio, 1)))
	}
	for _, candidate := range votes {
		var sum, weights float64
		agree, able := 0, 0
		for _, v := range votes {
			if math.Abs(v.rate-candidate.rate) < agreeShare*candidate.rate {
				sum += v.rate * v.ratio
				weights += v.ratio
				agree++
				able++
			} else if split := candidate.rate * v.ratio; split*span > resolved && split < v.reach {
				able++
			}
		}
		if agree > most && 2*agree >= able && (agree > 1 || heard == 1) {
			best, most = sum/weights, agree
		}
	}
	return best
}
