package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nift/nift/stream"
)

// A tone is one kind of test signal.
type tone struct {
	shape stream.Shape
	hz    float64
	snr   float64 // dB, or 0 for no noise
}

func (t tone) String() string {
	name := fmt.Sprintf("%v %g Hz", t.shape, t.hz)
	if t.snr != 0 {
		name += fmt.Sprintf(", %g dB", t.snr)
	}
	return name
}

func (t tone) signal(length time.Duration) stream.Signal {
	s := stream.Signal{Shape: t.shape, Rate: rate, Hz: t.hz, Amplitude: 0.5, Seed: 1, Duration: length}
	if t.snr != 0 {
		s.SNR = &t.snr
	}
	return s
}

// melody is plucked-string pitches with rests, in light noise.
func melody(length time.Duration) stream.Signal {
	const noteTime = 400 * time.Millisecond
	s := tone{stream.Saw, 82.41, 40}.signal(length)
	for i, hz := range []float64{110, 146.83, 0, 196, 246.94, 329.63, 659.26, 0} {
		s.Steps = append(s.Steps, stream.Step{At: time.Duration(i+1) * noteTime, Hz: hz})
	}
	s.Repeat = time.Duration(len(s.Steps)+1) * noteTime
	return s
}

// write makes a WAV file in the work folder, and returns its path.
func (l lab) write(ctx context.Context, name string, s stream.Signal, encoding stream.Encoding) (string, error) {
	source, err := stream.NewGenerator(s)
	if err != nil {
		return "", err
	}
	return l.save(ctx, name, source, encoding)
}

// save writes source to a WAV file in the work folder, closes it, and returns the path.
func (l lab) save(ctx context.Context, name string, source stream.Source, encoding stream.Encoding) (string, error) {
	defer source.Close()
	f, err := os.Create(filepath.Join(l.work, name+".wav"))
	if err != nil {
		return "", err
	}
	err = stream.WriteWAV(ctx, f, source, encoding)
	return f.Name(), cmp.Or(err, f.Close())
}
