package estimator_test

import (
	"fmt"
	"log"
	"math"

	"github.com/nift/nift/estimator"
)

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
