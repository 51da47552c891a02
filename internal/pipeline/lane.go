package pipeline

// A lane is the stage that tracks one channel, or one pair as I and Q.
type lane struct {
	picker  picker
	tracker tracker
	hop     Hop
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

func (l *lane) write(frames []float32, consume Consumer) error {
	for len(frames) > 0 {
		var samples []float32
		if samples, frames = l.picker.next(frames); samples == nil {
			break
		}
		if err := l.emit(samples, 0, consume); err != nil {
			return err
		}
	}
	return nil
}

func (l *lane) lose(frames int64, consume Consumer) error {
	return l.emit(l.picker.drain(), frames, consume)
}

func (l *lane) rest() []float32       { return l.picker.drain() }
func (l *lane) finish(Consumer) error { return nil }

func (l *lane) emit(samples []float32, lost int64, consume Consumer) error {
	l.tracker.Write(samples)
	if lost > 0 {
		l.tracker.Gap(lost)
	}
	h := &l.hop
	h.Reading, h.Samples, h.Lost, h.TotalLost = l.tracker.Read(), samples, lost, h.TotalLost+lost
	return consume(h)
}
