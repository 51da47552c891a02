package stream

import "cmp"

// An Output is the playing side of [Duplex].
type Output struct {
	// Device is as in [DeviceConfig].
	Device string
	// Channel is the one to play on, from 1. Zero means the first.
	Channel int
	// Play fills samples with the next frames. It runs on the device's thread,
	// where it must not block, lock or allocate. dropout says that the device
	// fell behind just before, in either direction.
	Play func(samples []float32, dropout bool)
}

// Duplex is [Capture] on a stream that also plays, at the device's low latency.
// The two sides keep in step: the nth frame that Play fills is handed to the
// device in the callback that brings the source's nth, counting lost frames, so
// the lag between them is the round trip. To keep it so, the device's dropouts,
// whose size is not known, are told to Play and not counted as lost.
func Duplex(config DeviceConfig, out Output) (Source, error) {
	out.Channel = cmp.Or(out.Channel, 1)
	if err := cmp.Or(config.validate(), DeviceConfig{Channels: out.Channel}.validate()); err != nil {
		return nil, err
	}
	return startCapture(config, func(config DeviceConfig, _ direction) (*port, error) { return openDuplex(config, out) })
}

// fill plays into the last channel of interleaved frames, and silences the rest.
func (o Output) fill(frames []float32, dropout bool) {
	n := len(frames) / o.Channel
	o.Play(frames[:n], dropout)
	for i := n - 1; i >= 0 && o.Channel > 1; i-- {
		v, frame := frames[i], frames[i*o.Channel:][:o.Channel]
		clear(frame)
		frame[o.Channel-1] = v
	}
}
