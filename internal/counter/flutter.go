package counter

import (
	"math"

	"github.com/nift/nift/internal/counter/flutter"
)

// Test records and tapes carry one of these tones.
const lowTestHz, highTestHz = 3000, 3150

// Flutter is the speed of a turntable or tape, and how it varies, in percent. What is not known is NaN.
type Flutter struct {
	flutter.Figures
	// Speed is the mean's error from NominalHz.
	Speed, NominalHz float64
}

// centre returns the frequency near which to select a tone, or 0 for none.
func (c Config) centre() float64 {
	if c.Expect == 0 && c.Flutter {
		return (lowTestHz + highTestHz) / 2
	}
	return c.Expect
}

func (c *Counter) flutterReport() Flutter {
	const slack = 0.1 // of the speed: a tone that is further off is some other one
	mean, nominal := c.report.Stats.Mean(), c.config.Expect
	if nominal == 0 {
		nominal = highTestHz
		if mean < c.config.centre() {
			nominal = lowTestHz
		}
		if !(math.Abs(mean/nominal-1) < slack) {
			nominal = math.NaN()
		}
	}
	return Flutter{c.flutter.Figures(), 100 * (mean/nominal - 1), nominal}
}

// carrier returns the tone's frequency in Hz, or 0 if there is none.
func (c *Counter) carrier() float64 {
	if c.meter.state == searching {
		return 0
	}
	return c.meter.now.slope * c.config.Rate
}
