package period

// This file holds the policy for a note that is still clear when the search
// prefers another period, which is nearly always a multiple or a fraction of it.

// watchOctave learns from a search, which covers the given seconds.
func (k *Keeper) watchOctave(agreed bool, seconds float64) {
	const (
		fractions    = 0.6 // of the period: takes in the half and all shorter
		apartSeconds = 0.2 // far longer than a played change of octave takes
	)
	b := k.finder.bandOf(k.note.Period)
	k.life.apart += (b.deepest(0, fractions*k.note.Period/b.stride) - k.life.apart) * min(1, seconds/apartSeconds)
	if agreed {
		k.life.proof += seconds
	}
}

// decaying reports whether the note is a well-proven one that is dying away.
func (k *Keeper) decaying(power float64) bool {
	const (
		proofSeconds = 0.3 // a body resonance that posed as the note is gone by then
		fadedShare   = 0.3 // of its greatest power: -5 dB
	)
	return k.life.proof > proofSeconds && power < fadedShare*k.life.peak
}

// yields reports whether the note gives way to found.
func (k *Keeper) yields(found Match, power float64) bool {
	if found.Period > k.note.Period {
		return k.yieldsDown(found, power)
	}
	// A string may lose its odd partials as it decays, and is still the same
	// note. It does so gradually, which a change of octave does not.
	const gradualDepth = 0.25
	if k.decaying(power) && k.life.apart < gradualDepth {
		return false
	}
	// Otherwise a shorter period that fits always wins, or a subharmonic would
	// stick. The margin is under any by which the longer one was chosen.
	const upMargin = 0.005
	shorter := k.finder.bandOf(k.note.Period).at(found.Period)
	return !shorter.Found() || !outdoes(k.note.Depth, shorter.Depth-shorter.doubt, upMargin)
}

// yieldsDown reports whether the note gives way to a longer period.
func (k *Keeper) yieldsDown(found Match, power float64) bool {
	if k.seconds(k.life.jolted) < settleSeconds && !k.finder.bandOf(found.Period).at(k.note.Period).Found() {
		return true
	}
	return k.outdoneBy(found.Depth, power)
}

// outdoneBy reports whether a multiple of the period with this depth is the real
// period. It asks the more the longer the note has stood: hum and sympathetic
// strings come to the fore as it fades.
func (k *Keeper) outdoneBy(depth, power float64) bool {
	const heldMargin, decayMargin = 2 * openMargin, 5 * openMargin
	// A note that has faded by 13 dB with no new attack keeps its name to the end.
	const spentShare, spentProof = 0.05, 0.1 // of its greatest power; seconds
	own := k.note.Depth - k.note.doubt
	switch {
	case power < spentShare*k.life.peak && k.life.proof > spentProof:
		return false
	case k.young():
		return outdoes(depth, own, openMargin)
	case k.decaying(power):
		return outdoes(depth, own-decayMargin, 0)
	default:
		return outdoes(depth, own, heldMargin)
	}
}

// contested returns the range of periods that could displace the note, so that
// the other bands need not be searched.
func (k *Keeper) contested(power float64) (shortest, longest float64) {
	shortest, longest = k.finder.Shortest, k.finder.Longest
	if !k.note.Clear || k.note.repeating() < overrule*power {
		return shortest, longest
	}
	// The note's own band overrules the finer ones, and names a fraction of the
	// period itself where that fits.
	if own := k.finder.bandOf(k.note.Period); near(own.candidate(false).Period, k.note.Period) {
		shortest = k.note.Period
	}
	if !k.outdoneBy(0, power) {
		longest = k.note.Period
	}
	return shortest, longest
}
