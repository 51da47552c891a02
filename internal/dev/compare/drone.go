package main

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/stream"
)

// addDrone writes a copy of a sound file with a drone under it, and returns its path.
func (l lab) addDrone(ctx context.Context, path string) (string, error) {
	rms, err := rmsOf(path)
	if err != nil {
		return "", err
	}
	source, err := stream.Open(path)
	if err != nil {
		return "", err
	}
	return l.save(ctx, "drone", &droned{Source: source, rms: bench.DroneShare * rms}, stream.PCM16)
}

func rmsOf(path string) (float64, error) {
	source, err := stream.Open(path)
	if err != nil {
		return 0, err
	}
	defer source.Close()
	channels := source.Info().Channels
	buf := audio.Float32Buffer{Data: make([]float32, 4096*channels)}
	for squares, count := 0.0, 0; ; {
		block, err := source.Read(&buf)
		if errors.Is(err, io.EOF) {
			return math.Sqrt(squares / float64(max(1, count))), nil
		} else if err != nil {
			return 0, err
		}
		for _, v := range buf.Data[:block.Frames*channels] {
			squares, count = squares+float64(v*v), count+1
		}
	}
}

// A droned source is the mean of another and the first partials of a saw.
type droned struct {
	stream.Source
	rms    float64
	frames int
}

func (d *droned) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	const partials, partialsRMS = 6, 0.8635 // √(Σ 1/2k²)
	block, err := d.Source.Read(buf)
	info := d.Info()
	for n := range block.Frames {
		phase, saw := 2*math.Pi*bench.DroneHz*float64(d.frames+n)/info.Rate, 0.0
		for k := 1.0; k <= partials; k++ {
			saw += math.Sin(k*phase) / k
		}
		for i := n * info.Channels; i < (n+1)*info.Channels; i++ {
			buf.Data[i] = (buf.Data[i] + float32(saw*d.rms/partialsRMS)) / 2
		}
	}
	d.frames += block.Frames
	return block, err
}
