package pipeline

// A lane is the stage that tracks one channel, or one pair as I and Q.
type lane struct {
	picker    picker
	tracker   Tracker
	hop       Hop
	reference *lane // the lane of the counter's reference channel, or nil
}

func newLane(channels, channel int, c Config) (*lane, error) {
	t, err := newTracker(c)
	if err != nil {
		return nil, err
	}
	width := 1
	if c.IQ {
		width = 2
	}
	return &lane{picker: newPicker(channels, channel-1, width, c.Hop), tracker: t, hop: Hop{Channel: channel}}, nil
}

// newReferencedLane is newLane with the reference channel of c beside it.
func newReferencedLane(channels, channel int, c Config) (*lane, error) {
	l, err := newLane(channels, channel, c)
	if err != nil {
		return nil, err
	}
	c.Tracker.MinHz, c.Tracker.MaxHz = c.ReferenceMinHz, 0
	l.reference, err = newLane(channels, c.Reference, c)
	if err != nil {
		return nil, err
	}
	l.hop.Reference = &l.reference.hop
	return l, nil
}

func (l *lane) write(frames []float32, consume Consumer) error {
	for len(frames) > 0 {
		var samples, beside []float32
		if l.reference != nil {
			beside, _ = l.reference.picker.next(frames)
		}
		samples, frames = l.picker.next(frames)
		if samples == nil {
			break
		}
		if l.reference != nil {
			l.reference.track(beside, 0)
		}
		if err := l.emit(samples, 0, consume); err != nil {
			return err
		}
	}
	return nil
}

func (l *lane) lose(frames int64, consume Consumer) error {
	if l.reference != nil {
		l.reference.track(l.reference.picker.drain(), frames)
	}
	return l.emit(l.picker.drain(), frames, consume)
}

func (l *lane) setSilenceDB(db float64) { l.tracker.SetSilenceDB(db) }
func (l *lane) rest() []float32         { return l.picker.drain() }
func (l *lane) finish(Consumer) error   { return nil }

func (l *lane) emit(samples []float32, lost int64, consume Consumer) error {
	l.track(samples, lost)
	return consume(&l.hop)
}

func (l *lane) track(samples []float32, lost int64) {
	l.tracker.Write(samples)
	if lost > 0 {
		l.tracker.Gap(lost)
	}
	h := &l.hop
	h.Reading, h.Samples, h.Lost = l.tracker.Read(), samples, lost
}
