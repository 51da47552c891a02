package stream

import (
	"errors"
	"fmt"
	"io"

	"github.com/go-audio/audio"
	"pgregory.net/rapid"
)

func mustGenerate(t rapid.TB, s Signal) Source {
	t.Helper()
	src, err := NewGenerator(s)
	if err != nil {
		t.Fatal(err)
	}
	return src
}

// readAll reads to the end through a buffer of the given size, and holds every
// Read to the contract of [Source].
func readAll(src Source, size int) ([]float32, error) {
	buf := &audio.Float32Buffer{Data: make([]float32, size)}
	var all []float32
	for {
		block, err := src.Read(buf)
		switch {
		case err != nil && block != Block{}, err == nil && block.Frames < 1, len(buf.Data) != size:
			return all, fmt.Errorf("against the contract: %+v with error %q", block, fmt.Sprint(err))
		case errors.Is(err, io.EOF):
			return all, nil
		case err != nil:
			return all, err
		}
		all = append(all, buf.Data[:block.Frames*src.Info().Channels]...)
	}
}

func mustReadAll(t rapid.TB, src Source, size int) []float32 {
	t.Helper()
	all, err := readAll(src, size)
	if err != nil {
		t.Fatal(err)
	}
	return all
}
