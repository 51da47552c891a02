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

// soughtHz returns the frequency near which to select a tone, or 0 for none.
func (c Config) soughtHz() float64 {
	if c.Expect == 0 && c.Flutter {
		return (lowTestHz + highTestHz) / 2
	}
	return c.Expect
}

func (c *Counter) flutterReport() Flutter {
	figures, nominal := c.flutter.Figures(), c.config.Expect
	if nominal == 0 {
		nominal = highTestHz
		if figures.MeanHz < c.config.soughtHz() {
			nominal = lowTestHz
		}
		if !(math.Abs(figures.MeanHz/nominal-1) < flutter.SpeedSlack) {
			nominal = math.NaN()
		}
	}
	return Flutter{figures, 100 * (figures.MeanHz/nominal - 1), nominal}
}

// carrier returns the tone's frequency in Hz, or 0 if there is none.
func (c *Counter) carrier() float64 {
	if c.meter.state == searching {
		return 0
	}
	return c.meter.now.slope * c.config.Rate
}
