package soundtest

import (
	"encoding/binary"
	"fmt"
	"math"
)

// toneLevel is the amplitude of PlayTone's sines.
const toneLevel = 0.5

// PlayTone plays an endless sine at half of full scale, until stop is called
// or the test ends. One frequency goes to both channels; two go to the left and
// right, and 0 is silence. It returns at once, so silence may be heard first.
func (s *Server) PlayTone(hz ...float64) (stop func()) {
	s.t.Helper()
	if len(hz) != 1 && len(hz) != Channels {
		s.t.Fatalf("PlayTone takes 1 or %d frequencies, not %d", Channels, len(hz))
	}
	cmd := s.command("pacat", "--playback", "--raw", "--format=float32le", "--latency-msec=500",
		fmt.Sprint("--rate=", Rate), fmt.Sprint("--channels=", Channels))
	cmd.Stdin = &sines{hz: hz}
	return start(s.t, cmd).kill
}

// sines reads as endless interleaved float32 frames. It shares no code with
// the generator, so that each checks the other.
type sines struct {
	hz      []float64
	samples int64
}

func (s *sines) Read(p []byte) (int, error) {
	const size = 4 // bytes a sample
	n := 0
	for ; n+size <= len(p); n += size {
		hz := s.hz[s.samples%int64(len(s.hz))]
		x := toneLevel * math.Sin(2*math.Pi*hz*float64(s.samples/Channels)/Rate)
		binary.LittleEndian.PutUint32(p[n:], math.Float32bits(float32(x)))
		s.samples++
	}
	return n, nil
}
