package harmonic

import "math"

// Each of the seeds strongest peaks is tried as each partial up to highestOrder.
// For the last, power counts over frequency squared, as a bass note's strongest
// partials may all be higher than that.
const seeds, highestOrder = 4, 8

// Best returns the most salient series whose fundamental is between the bounds
// and at least lowest Hz. It tries the series held first, if there is one.
func (c *Scene) Best(lowest float64, held *Series) (best Series) {
	const nearlyAll = 0.985 // of the novel power: too little is left to make another note
	if held.Found() && c.Explains(held, &Series{}) > nearlyAll && c.outranksOvertones(held) {
		return *held
	}
	clear(c.tried[:len(c.peaks)])
	lowest = max(lowest, c.MinHz)
	var used uint64
	for i := range seeds {
		seed := c.strongest(lowest, used, i == seeds-1)
		if seed < 0 {
			break
		}
		used |= 1 << seed
		hz := c.peaks[seed].Hz
		for k := int(math.Ceil(hz / c.MaxHz)); k <= highestOrder && hz >= lowest*float64(k); k++ {
			if c.tried[seed]>>(k-1)&1 != 0 {
				continue
			}
			if s := c.trace(seed, k); s.Salience > best.Salience && c.admits(&s) {
				if best = s; c.Explains(&s, &Series{}) > nearlyAll {
					return best
				}
			}
		}
	}
	return best
}

// outranksOvertones reports whether s is more salient than the note on any of its own partials.
func (c *Scene) outranksOvertones(s *Series) bool {
	for m := 2; m <= highestOrder; m++ {
		salience := 0.0
		for k := m; k <= orders; k += m {
			if i := s.peak[k-1]; i != 0 {
				salience += c.weights[i-1].salience * orderWeights[k/m-1]
			}
		}
		if salience >= s.Salience {
			return false
		}
	}
	return true
}

// strongest returns the most novel peak that is not in used and could be a seed, or −1.
func (c *Scene) strongest(lowest float64, used uint64, low bool) int {
	const leastEvidence = 1.5 // 13 dB over the noise
	seed, most := -1, 0.0
	for i, p := range c.peaks {
		w := c.weights[i].novel
		if low {
			w /= p.Hz * p.Hz
		}
		if w > most && c.weights[i].evidence > leastEvidence && used>>i&1 == 0 && math.Ceil(p.Hz/c.MaxHz) <= min(highestOrder, p.Hz/lowest) {
			seed, most = i, w
		}
	}
	return seed
}

// admits reports whether s could be one note. A series that reaches beyond the
// upper bound must not owe its salience to what is out there.
func (c *Scene) admits(s *Series) bool {
	var power [orders]float64
	beyond := false
	for k, i := range s.peak {
		if i != 0 {
			power[k], beyond = c.weights[i-1].novel, c.peaks[i-1].Hz > c.MaxHz
		}
	}
	return (!beyond || c.Explains(s, &Series{}) > 0.5) && Primitive(power[:])
}

// Common reports whether s is only the common period of separate notes.
func (c *Scene) Common(s *Series) bool {
	var power [orders]float64
	for k, i := range s.peak {
		if i != 0 {
			power[k] = c.weights[i-1].tonal
		}
	}
	return !Primitive(power[:])
}

// Explains returns the share of the novel power between the bounds that is in s,
// leaving aside what only the note held accounts for. Where the bounds hold no
// tone, as for a missing fundamental, the share is of all from there up.
func (c *Scene) Explains(s, held *Series) float64 {
	const faint = 1e-3 // of the series' own power
	own, aside, high := s.members(), held.members(), c.MaxHz
	if c.Novel < faint*s.Novel && s.peak[0] == 0 {
		high = math.Inf(1)
	}
	var in, out float64
	for i, p := range c.peaks {
		switch {
		case p.Hz < c.MinHz || p.Hz > high:
		case own>>i&1 != 0:
			in += c.weights[i].novel
		case aside>>i&1 == 0:
			out += c.weights[i].novel
		}
	}
	return in / (in + out + math.SmallestNonzeroFloat32)
}

// Near returns the series of a note that was at hz, if it is still between the bounds.
func (c *Scene) Near(hz float64) Series {
	// A wide vibrato moves it by up to reach, but a peak that is width away counts half.
	const reach, width = 0.045, 2 * mistuning
	seed, order, most := 0, 0, 0.0
	for i, p := range c.peaks {
		k := math.Round(p.Hz / hz)
		if k > highestOrder {
			break
		}
		off := 1 - k*hz/p.Hz
		if w := c.weights[i].tonal / (1 + off*off/(width*width)); math.Abs(off) < reach && w > k*most {
			seed, order, most = i, int(k), w/k
		}
	}
	if order > 0 {
		if s := c.trace(seed, order); s.Hz >= c.MinHz && s.Hz <= c.MaxHz {
			return s
		}
	}
	return Series{}
}

// Primitive reports whether harmonics with these powers, from the first, are one
// note. They are not if the multiples of two higher ones are nearly all of them:
// 2, 3, 4, 6, 8, 9 is two notes a fifth apart, but 2, 3, 4, 5 is a missing fundamental.
// Nor are they if the first is a lone sinusoid under a stronger note: 1, 3, 6, 9.
func Primitive(power []float64) bool {
	// What is left must be over these shares of the whole, and of the weaker note.
	const ofAll, ofWeaker = 0.001, 0.02
	primes := [...]int{2, 3, 5, 7, 11, 13}
	multiples := func(n int) (sum float64) {
		for k := n; k <= len(power); k += n {
			sum += power[k-1]
		}
		return sum
	}
	var each [len(primes)]float64
	total := multiples(1)
	for i, a := range primes {
		each[i] = multiples(a)
		if a > 2 && each[i] > power[0] && total-each[i]-power[0] <= ofAll*total+ofWeaker*power[0] {
			return false
		}
		for j, b := range primes[:i] {
			shared := multiples(a * b)
			if total-each[i]-each[j]+shared <= ofAll*total+ofWeaker*(min(each[i], each[j])-shared) {
				return false
			}
		}
	}
	return true
}
