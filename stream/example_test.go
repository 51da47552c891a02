package stream_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

func ExampleNewGenerator() {
	src, err := stream.NewGenerator(stream.Signal{Rate: 8000, Hz: 1000, Amplitude: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	buf := &audio.Float32Buffer{Data: make([]float32, 4)}
	block, err := src.Read(buf)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", buf.Data[:block.Frames])
	// Output: [0.000 0.354 0.500 0.354]
}

// This example writes a generated signal as WAV, and opens that as a source.
func Example() {
	tone, err := stream.NewGenerator(stream.Signal{
		Shape: stream.Saw, Rate: 48000, Hz: 110, Amplitude: 0.5, SNR: new(40.0), Duration: time.Second / 4,
	})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := stream.WriteWAV(context.Background(), &file, tone, stream.PCM24); err != nil {
		log.Fatal(err)
	}
	src, err := stream.Decode(&file, "saw.wav")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", src.Info())
	// Output: {Name:saw.wav Rate:48000 Channels:1 Frames:12000 Live:false}
}
