package note

import "github.com/nift/nift/estimator/internal/frame"

// Bounds are a sample rate, and the range in which a note is sought, in Hz.
type Bounds struct{ Rate, MinHz, MaxHz float64 }

// The model finds notes from 20 Hz to 7.6 kHz. To reach further, it hears the signal played faster or slower.
// A band is the part of the bounds that is left to the model at one such speed.
type band struct {
	speed         float64 // the model's Hz for each real one
	lowHz, highHz float64 // real
}

// bands returns the bands that cover the bounds. The first is the one in which most notes are.
func (b Bounds) bands() []band {
	const (
		lowestRate = frame.Rate / 2 // the model is trained on signals that have as little treble as this rate gives
		// A band is played at a speed that puts its lowest note at bassHz or above, where the windows resolve it.
		bassHz = 40
	)
	at := func(speed, lowHz, highHz float64) band {
		lowest, highest := float64(frame.Range.Low)/speed, float64(frame.Range.High)/speed
		return band{speed, max(lowHz, lowest), min(highHz, highest)}
	}
	// A note's pitch is known only roughly here, so one at the very edge of the bounds needs some room.
	low, high := b.MinHz*(1-roughShare), b.MaxHz*(1+roughShare)
	main := at(max(1, lowestRate/b.Rate), low, high)
	slowed, hastened := 2*float64(frame.Range.High)/b.Rate, bassHz/b.MinHz
	var bands []band
	if main.lowHz < main.highHz {
		bands = append(bands, main)
	}
	if main.highHz < b.MaxHz {
		if low*slowed > 10*bassHz { // the slowed signal covers all of the bounds
			return []band{at(slowed, low, high)}
		}
		bands = append(bands, at(slowed, main.highHz*(1-roughShare), high))
	}
	if main.lowHz > b.MinHz {
		bands = append(bands, at(hastened, low, min(high, main.lowHz*(1+roughShare))))
	}
	return bands
}

// ratio returns the number of real samples that make one of the model's.
func (b band) ratio(rate float64) float64 { return b.speed * rate / frame.Rate }
