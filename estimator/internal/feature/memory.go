package feature

import (
	"math"

	"github.com/nift/nift/estimator/internal/candidate"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// Semitone is one semitone, in octaves.
const Semitone = 1.0 / 12

// A Track is a candidate, with what it inherits from those near it in earlier frames.
type Track struct {
	Hz     float32
	Octave float32 // log2(Hz)
	// Belief is the probability that it is the note. While it is being described, that is as of the last frame.
	Belief float32
	// Age is the seconds for which there has been a candidate near it.
	Age float32
	// Level is that of its partials, in dB.
	Level float32

	peak   float32 // the greatest Level that it has had
	attack float32 // the most of the frame's level that has been new in it, in dB, slowly forgotten
	trust  float32 // Belief, smoothed
	wander float32 // semitones from one frame to the next, smoothed
}

// A Memory is what was believed in earlier frames. It takes the place of a hidden Markov model: the
// network sees its own last answer, and so learns how long to hold a note. The zero value has heard nothing.
type Memory struct {
	// Now has this frame's candidates.
	Now [candidate.Most]Track
	// Held is the last note that was more likely than not, or the zero value.
	Held Track
	// Speed is how fast Held has been moving of late, in cents a second.
	Speed float32

	count              int
	before             [candidate.Most]Track
	countBefore        int
	gap                float32
	pitched            float32 // the last frame's belief that there is any pitch
	sinceHeld, heldFor float32 // seconds
	former             float32 // the Octave of the last note that was held for a while, before Held
	loudestHeld        float32 // the level of the notes held, slowly forgotten
}

// begin starts a new frame.
func (m *Memory) begin(f *frame.Frame, pitches []float32) {
	m.before, m.countBefore = m.Now, m.count
	m.count, m.gap = len(pitches), f.Gap
	for i, hz := range pitches {
		m.Now[i] = Track{Hz: hz, Octave: float32(math.Log(float64(hz)) * math.Log2E)}
	}
}

// recall gives a candidate its level and attack, and the history of the last frame's candidates near it.
func (m *Memory) recall(c *Track, level, attack float32) {
	const seconds = 0.15 // over which trust and wander are smoothed
	c.Level, c.peak, c.attack, c.wander = level, level, attack, 0.5
	var best, moved float32
	for i := range m.before[:m.countBefore] {
		old := &m.before[i]
		semitones := abs(c.Octave-old.Octave) / Semitone
		if semitones >= 1.5 {
			continue
		}
		near := min(1.5-semitones, 1)
		c.Belief += near * old.Belief
		if kinship := near * (0.1 + old.Belief); kinship > best {
			best, moved = kinship, semitones
			c.Age = old.Age + m.gap
			c.peak = max(level, old.peak)
			c.attack = max(attack, old.attack-4*m.gap)
			c.trust = near * old.trust
			c.wander = old.wander
		}
	}
	pace := m.gap / (m.gap + seconds)
	c.trust += (c.Belief - c.trust) * pace
	c.wander += (moved - c.wander) * pace
}

// Believe takes the belief in each of this frame's candidates. It returns the likeliest one,
// and the belief in all those within a semitone of it. With no candidates it returns zeros.
func (m *Memory) Believe(beliefs []float32) (best Track, belief float32) {
	m.pitched = 0
	for i, b := range beliefs {
		m.Now[i].Belief = b
		m.pitched += b
		if b > best.Belief {
			best = m.Now[i]
		}
	}
	for _, c := range m.Now[:m.count] {
		if abs(c.Octave-best.Octave) < Semitone {
			belief += c.Belief
		}
	}
	m.sinceHeld += m.gap
	m.loudestHeld -= 4 * m.gap
	m.Speed *= 0.06 / (0.06 + m.gap)
	if belief > 0.5 {
		m.hold(best)
	}
	return best, min(belief, 1)
}

func (m *Memory) hold(c Track) {
	if moved := abs(c.Octave - m.Held.Octave); moved < Semitone {
		m.heldFor += m.gap
		m.Speed = max(m.Speed, dsp.CentsPerOctave*moved/max(m.gap, 0.012))
	} else {
		if m.heldFor > 0.1 {
			m.former = m.Held.Octave
		}
		m.heldFor = 0
	}
	if m.Held.Hz == 0 || c.Level > m.loudestHeld {
		m.loudestHeld = c.Level
	}
	m.Held, m.sinceHeld = c, 0
}

// describeLastFrame says what was believed, whatever the candidate.
func (m *Memory) describeLastFrame(w *writer) {
	since := m.sinceHeld
	if m.Held.Hz == 0 {
		since = math.MaxFloat32
	}
	w.put(lapse(since))
	w.put(lapse(m.heldFor))
	w.put(2 - 2*m.pitched)
	w.put(lapse(m.Speed / 1000))
}

// describeHistory gives a candidate's pitch and level, and its own past.
func describeHistory(w *writer, f *frame.Frame, c *Track) {
	w.put((c.Octave - 8) / 2)
	w.put((c.Level - f.Level) / 15)
	w.put((c.Level - c.peak) / 15)
	w.put(2 * c.Belief)
	w.put(2 * c.trust)
	w.put(lapse(c.Age))
	w.put(lapse(c.wander))
	w.put(c.attack/10 + 1)
}

// describeInterval compares a candidate with the note held. novel is the level of what is new in it.
func (m *Memory) describeInterval(w *writer, c *Track, novel float32) {
	held, loudest, known := &m.Held, m.loudestHeld, float32(1)
	if held.Hz == 0 {
		held, loudest, known = c, c.Level, 0
	}
	interval := c.Octave - held.Octave
	w.put(known * max(0, 1-abs(interval)/Semitone))
	w.put(known * max(0, 1-2*abs(interval)))
	w.put(spectrum.Clamp(interval, -2, 2))
	w.put(nearWhole(c.Hz / held.Hz))
	w.put(nearWhole(held.Hz / c.Hz))
	w.put((c.Level - held.Level) / 12)
	w.put((novel - held.Level) / 12)
	w.put((c.Level - held.peak) / 20)
	w.put((c.Level - loudest) / 20)
	w.put((c.attack - held.attack) / 10)
	w.put(lapse(c.Age) - lapse(held.Age))
	w.put(max(0, 1-abs(c.Octave-m.former)/Semitone))
	w.put(known)
}

// nearWhole returns 1 for a ratio of 2, 3, 4, …, and falls to 0 half a semitone from them.
func nearWhole(ratio float32) float32 {
	if ratio < 1.5 {
		return 0
	}
	return max(0, 1-abs(ratio/float32(int(ratio+0.5))-1)/0.03)
}
