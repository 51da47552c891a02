package piano

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/internal/dsp"
)

// A piano that is left alone goes flat, and seldom sharp. Its overall pitch is taken to be from flattest cents to
// a semitone above that.
const flattest = -75

// A pitchFinder works out a piano's overall pitch from notes whose keys are not known.
// Only a note's place between two keys matters, so it takes their mean around a circle that is one semitone long.
type pitchFinder struct {
	sum    complex128
	weight float64
	notes  int
}

// add takes a note that is so many cents above the target of some key near it.
func (f *pitchFinder) add(key int, cents float64) {
	// Pianos differ more from any one stretch the further a key is from the middle.
	const middleKey, widthKeys = 62, 18
	weight := 1 / (1 + dsp.Square(dsp.Square(float64(key-middleKey)/widthKeys)))
	f.sum += cmplx.Rect(weight, 2*math.Pi*cents/100)
	f.weight += weight
	f.notes++
}

// cents returns the overall pitch. With no notes, that is the middle of the range.
func (f *pitchFinder) cents() float64 {
	const middle = flattest + 50
	if f.notes == 0 {
		return middle
	}
	// A key at the very end says less than the guess that the piano is at pitch.
	const leastWeight = 0.08
	sum := f.sum + complex(max(0, leastWeight-f.weight), 0)
	return middle + math.Remainder(100*cmplx.Phase(sum)/(2*math.Pi)-middle, 100)
}

// nearest returns the key whose target is nearest to a pitch in cents above A4, and the cents above that target.
func (p *Profile) nearest(cents float64) (key int, off float64) {
	round := func(cents float64) int { return max(Lowest, min(keyA4+int(math.Round(cents/100)), Highest)) }
	key = round(cents - p.Cents[round(cents)-Lowest])
	return key, cents - float64(100*(key-keyA4)) - p.Cents[key-Lowest]
}

// A keyFinder says which key a note is, on a piano that may be far from pitch, and is being tuned.
type keyFinder struct {
	profile *Profile
	pitch   pitchFinder
	// last has each key's pitch when it was last heard, in cents above A4. 0 is never.
	last [Keys]float64
	// latest is the pitch of the last note that counted towards the overall pitch.
	latest float64
}

// find returns the key of a note that has just been struck, and whether that is sure.
func (f *keyFinder) find(cents float64) (key int, sure bool) {
	const (
		sameCents = 12 // a key that is struck again has not moved so far
		// The line between two keys is in doubt by doubtCents. That is earlyCents until a few have been heard.
		doubtCents, earlyCents, fewNotes = 7, 14, 3
	)
	for i, was := range f.last {
		if was != 0 && math.Abs(cents-was) < sameCents {
			return Lowest + i, true
		}
	}
	// A key is between the piano's pitch and its own target, and more likely at the first.
	centre := f.pitch.cents()
	if f.pitch.notes > 0 {
		centre *= 2.0 / 3
	}
	key, off := f.profile.nearest(cents - centre)
	doubt := float64(doubtCents)
	if f.pitch.notes < fewNotes {
		doubt = earlyCents
	}
	if math.Abs(cents-f.latest) > sameCents || f.pitch.notes == 0 {
		f.pitch.add(key, off+centre)
		f.latest = cents
	}
	return key, math.Abs(off) < 50-doubt
}
