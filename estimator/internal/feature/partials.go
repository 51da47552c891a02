package feature

import (
	"math"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// described is the number of partials that have features of their own.
const described = 8

// A Partial is where one partial of a note is in a spectrum.
type Partial struct {
	// Bin is 0 for a partial that is above the spectrum.
	Bin int
	// Tuning is 1 for a peak just where the partial is due, and 0 where there is none within reach.
	Tuning float32
}

// Trace finds the partials of a pitch, from the first. Each clear one guides the search for the next,
// so that it follows a stiff string's too.
func Trace(partials []Partial, s *spectrum.Spectrum, hz float32) {
	const steps = 3 // bins from where a partial is due
	top := s.Step * float32(len(s.Level)-2)
	for i := range partials {
		k := float32(i + 1)
		due := k * hz
		if due > top {
			clear(partials[i:])
			return
		}
		bin := s.Bin(due)
		peak := s.Climb(bin, steps)
		off, reach := s.Hz(peak)-due, hz*kernel.SieveReach(k)+0.3*s.Step
		if off <= -reach || off >= reach {
			partials[i] = Partial{bin, 0}
			continue
		}
		partials[i] = Partial{peak, 1 - abs(off)/reach}
		hz += off / k * spectrum.Clamp(s.Height(peak)/30, 0, 0.5)
	}
}

// noteLevels are in dB: that of a candidate's partials as far as they stand out, and as far as they are new.
type noteLevels struct{ tonal, novel float32 }

// describePartials gives the level, height and tuning of each partial, and how it is changing.
func describePartials(w *writer, f *frame.Frame, hz float32) noteLevels {
	const perPartial = 9
	short, mid, long := f.Short, f.Mid, f.Long
	var inMid [described]Partial
	var inLong [2 * described]Partial
	Trace(inMid[:], mid, hz)
	if hz < 130 { // a low note is known by its high partials
		Trace(inLong[:], long, hz)
	} else {
		Trace(inLong[:described], long, hz)
	}
	var tonal, novel float32 = 1e-7, 1e-7
	for i := range inMid {
		m, l := inMid[i].Bin, inLong[i].Bin
		out := (*[perPartial]float32)(w.row[w.n:])
		w.n += perPartial
		if m == 0 || l == 0 {
			clear(out[:])
			continue
		}
		level, midHeight, longHeight, novelty := mid.Level[m], mid.Height(m), long.Height(l), mid.Novelty(m)
		out[0] = (level-mid.Top)/20 + 2
		out[1] = midHeight / 12
		out[2] = inMid[i].Tuning
		out[3] = (long.Level[l] - level) / 10
		out[4] = longHeight / 12
		out[5] = inLong[i].Tuning
		out[6] = (short.Level[m/2] - level) / 10
		out[7] = novelty / 12
		out[8] = long.Novelty(l) / 20
		power := roughPower(level - mid.Top)
		tonal += power * spectrum.Clamp(max(midHeight, longHeight)/10, 0.01, 1)
		novel += power * spectrum.Clamp(novelty/10, 0, 1)
	}
	describeUpperPartials(w, long, inLong[described:])
	return noteLevels{mid.Top + kernel.Decibel(tonal), mid.Top + kernel.Decibel(novel)}
}

// describeUpperPartials gives the mean height of the odd ones among partials, and of the even ones.
func describeUpperPartials(w *writer, long *spectrum.Spectrum, partials []Partial) {
	var sums [2]float32
	for i, p := range partials {
		if p.Bin > 0 {
			sums[i%2] += long.Height(p.Bin)
		}
	}
	w.put(sums[0] / 48)
	w.put(sums[1] / 48)
}

// describeGaps looks between the partials, where a note an octave or a twelfth lower would have its own.
func describeGaps(w *writer, f *frame.Frame, hz float32) {
	for _, multiple := range [...]float32{1.0 / 2, 3.0 / 2, 5.0 / 2, 2.0 / 3, 4.0 / 3} {
		l := f.Long.Climb(f.Long.Bin(multiple*hz), 1)
		w.put((f.Mid.Level[f.Mid.Bin(multiple*hz)]-f.Mid.Top)/20 + 2)
		w.put(f.Long.Height(l) / 12)
		w.put(f.Long.Novelty(l) / 20)
	}
}

// roughPower returns 10^(db/10) to within 6%, from -100 to 100 dB: a float's bits are close to its logarithm.
func roughPower(db float32) float32 {
	octaves := spectrum.Clamp(db, -100, 100) / kernel.DBPerOctave
	return math.Float32frombits(uint32((127 + octaves) * 0x1p23))
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
