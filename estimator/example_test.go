package estimator_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/stream"
)

// This example tracks the first channel of a source that may have any number of them.
func Example() {
	// stream.Open gives a source for a file, and stream.Capture for a device.
	source, err := stream.NewGenerator(stream.Signal{Rate: 48000, Hz: 440.5, Amplitude: 0.5, Duration: time.Second / 5})
	if err != nil {
		log.Fatal(err)
	}
	info := source.Info()
	tracker, err := estimator.New(estimator.Config{Rate: info.Rate})
	if err != nil {
		log.Fatal(err)
	}
	// A tracker takes one channel, and a source delivers them all in turn.
	mono := make([]float32, int(info.Rate/10))
	buf := &audio.Float32Buffer{Data: make([]float32, len(mono)*info.Channels)}
	for {
		block, err := source.Read(buf)
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		if block.Lost > 0 {
			tracker.Gap(block.Lost)
		}
		for i := range block.Frames {
			mono[i] = buf.Data[i*info.Channels]
		}
		tracker.Write(mono[:block.Frames])
		if r := tracker.Read(); r.State == estimator.StateTone {
			fmt.Printf("%.2f Hz\n", r.Hz)
		}
	}
	// Output:
	// 440.50 Hz
	// 440.50 Hz
}

func ExampleTracker() {
	tracker, err := estimator.New(estimator.Config{Rate: 48000})
	if err != nil {
		log.Fatal(err)
	}
	quarterCycle := make([]float32, 120)
	for n := range quarterCycle {
		quarterCycle[n] = float32(0.5 * math.Cos(2*math.Pi*100*float64(n)/48000))
	}
	tracker.Write(quarterCycle)
	reading := tracker.Read()
	fmt.Printf("%v, %.2f Hz\n", reading.State, reading.Hz)
	// Output: tone, 100.00 Hz
}

func ExampleHybrid() {
	s := make([]float64, 5)
	for n := range s {
		s[n] = math.Sin(0.25 * float64(n-2)) // a zero crossing at n = 2
	}
	fmt.Println(estimator.Peak(s, 2, 1))
	alpha, used, _ := estimator.Hybrid(s, 2, 1)
	fmt.Printf("%.9f by %v\n", alpha, used)
	// Output:
	// 0 false
	// 0.250000000 by zero
}
