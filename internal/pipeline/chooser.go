package pipeline

import (
	"cmp"
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// Levels here are powers, and times are in seconds.
const (
	// lead is how much louder a rival must be: 12 dB, more than the two sides
	// of a stereo recording differ by.
	lead = 16
	// claimFade is how fast a channel's last note is forgotten, in dB a second.
	// A rival that is as loud as that note must wait 2 s, which is longer than a rest between notes.
	claimFade = 6
	// A channel's level is known once it has sounded for settleTime. A rival must hold a pitch for as long, to replace a
	// channel that has one.
	// It is over half the longest period, and longer than a click rings.
	settleTime = 0.03
	// proofTime is how long a rival that is not louder must hold a pitch, to
	// displace a channel that has never had one. The lowest notes take this long.
	proofTime = 0.2
	// defaultSilenceDB is the tracker's.
	defaultSilenceDB = -80
	// sinePower is the power at 0 dBFS.
	sinePower = 0.5
)

// A chooser is the stage that tracks whichever channel has the signal. It starts on the first.
// When another channel may be better, a second tracker tries it out. The chooser switches only if that finds a pitch,
// so a click or hiss cannot take over. The second tracker then carries on, so the switch costs no time.
type chooser struct {
	picker    picker
	levels    levels
	rate      float64
	silence   float64
	onChannel func(channel int, frames int64)

	now, rival *candidate
	// claim is the level of the present channel's recent notes.
	claim    float64
	hadPitch bool
	sounding float64 // for how long it has been over silence
	// beside holds the level that each channel had while another was playing notes. That is its hum, or its share of the
	// same sound. A rival must be well over it.
	beside []float64

	frames int64
	hop    Hop
}

// A candidate is a channel with a tracker on it.
type candidate struct {
	channel int // from 0, or none
	tracker Tracker
	samples []float32
	reading estimator.Reading
	pitched float64 // for how long it has had a pitch
}

const none = -1

func newChooser(channels int, c Config) (*chooser, error) {
	var both [2]*candidate
	for i := range both {
		t, err := newTracker(c)
		if err != nil {
			return nil, err
		}
		both[i] = &candidate{tracker: t, samples: make([]float32, 0, c.Hop)}
	}
	both[1].channel = none
	return &chooser{
		picker: newPicker(channels, 0, channels, c.Hop), levels: newLevels(channels, c.Tracker.Rate), rate: c.Tracker.Rate,
		silence: sinePower * dsp.Power(cmp.Or(c.Tracker.SilenceDB, defaultSilenceDB)), onChannel: c.OnChannel,
		now: both[0], rival: both[1], beside: make([]float64, channels),
	}, nil
}

func (c *chooser) write(frames []float32, consume Consumer) error {
	for len(frames) > 0 {
		var hop []float32
		hop, frames = c.picker.next(frames)
		if hop == nil {
			break
		}
		if err := c.emit(c.choose(hop), 0, consume); err != nil {
			return err
		}
	}
	return nil
}

// choose tracks a hop, and says whether it has left a channel that had sound.
func (c *chooser) choose(hop []float32) (switched bool) {
	channels := c.picker.channels
	seconds := float64(len(hop)/channels) / c.rate
	c.levels.write(hop)
	c.now.track(hop, channels, seconds)
	c.weigh(seconds)
	c.nominate()
	if c.rival.channel == none {
		return false
	}
	c.rival.track(hop, channels, seconds)
	if !c.rivalWins() {
		return false
	}
	switched = c.frames > 0 && (c.hadPitch || c.sounding > 0)
	c.now, c.rival = c.rival, c.now
	c.rival.channel, c.claim, c.hadPitch, c.sounding = none, 0, false, 0
	c.weigh(seconds)
	if c.onChannel != nil {
		c.onChannel(c.now.channel+1, c.frames)
	}
	return switched
}

// weigh brings the present channel's claim up to date.
func (c *chooser) weigh(seconds float64) {
	level := c.levels.power[c.now.channel]
	c.sounding += seconds
	if level < c.silence {
		c.sounding = 0
	}
	c.claim *= math.Exp(-claimFade * math.Ln10 / 10 * seconds)
	if c.claim < leastPower {
		c.claim = 0
	}
	if c.now.pitched == 0 {
		return
	}
	c.claim, c.hadPitch = max(c.claim, level), true
	for i, other := range c.levels.power {
		if i != c.now.channel {
			c.beside[i] = max(c.beside[i], min(other, level))
		}
	}
}

// nominate puts the second tracker on the loudest channel that could win.
func (c *chooser) nominate() {
	best, loudest := none, 0.0
	for i, level := range c.levels.power {
		if i == c.now.channel || level < max(c.silence, lead*max(c.claim, c.beside[i])) {
			continue
		}
		if i == c.rival.channel {
			level *= 2 // so that two alike do not take turns
		}
		if level > loudest {
			best, loudest = i, level
		}
	}
	if best != c.rival.channel && best != none {
		c.rival.tracker.Gap(0)
		c.rival.tracker.Read() // this one would say "gap"
		c.rival.pitched = 0
	}
	c.rival.channel = best
}

func (c *chooser) rivalWins() bool {
	louder := c.levels.power[c.rival.channel] > lead*c.levels.power[c.now.channel]
	switch {
	case c.sounding == 0 && !c.hadPitch:
		return louder // any sound is better than none
	case c.rival.pitched == 0, c.now.pitched > 0 && c.rival.pitched < settleTime:
		return false
	case louder:
		return c.sounding == 0 || c.sounding >= settleTime
	}
	return !c.hadPitch && c.rival.pitched >= proofTime
}

func (c *chooser) lose(frames int64, consume Consumer) error {
	c.now.tracker.Write(c.rest())
	c.now.tracker.Gap(frames)
	c.now.reading, c.now.pitched, c.rival.channel = c.now.tracker.Read(), 0, none
	return c.emit(false, frames, consume)
}

func (c *chooser) setSilenceDB(db float64) {
	c.silence = sinePower * dsp.Power(db)
	c.now.tracker.SetSilenceDB(db)
	c.rival.tracker.SetSilenceDB(db)
}

func (c *chooser) rest() []float32       { return c.now.pick(c.picker.drain(), c.picker.channels) }
func (c *chooser) finish(Consumer) error { return nil }

func (c *chooser) emit(switched bool, lost int64, consume Consumer) error {
	c.frames += int64(len(c.now.samples)) + lost
	c.hop = Hop{
		Reading: c.now.reading, Samples: c.now.samples, Channel: c.now.channel + 1, Switched: switched,
		Lost: lost,
	}
	c.hop.Reading.Samples = c.frames // a tracker counts only what it has heard
	return consume(&c.hop)
}

func (c *candidate) pick(frames []float32, channels int) []float32 {
	c.samples = c.samples[:len(frames)/channels]
	for i, j, samples := 0, c.channel, c.samples; i < len(samples); i, j = i+1, j+channels {
		samples[i] = frames[j]
	}
	return c.samples
}

func (c *candidate) track(frames []float32, channels int, seconds float64) {
	c.tracker.Write(c.pick(frames, channels))
	c.reading = c.tracker.Read()
	c.pitched += seconds
	if c.reading.State != estimator.StateTone {
		c.pitched = 0
	}
}
