package estimator

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Method selects how a tracker measures.
type Method uint8

// MethodAuto is the full tracker. The others apply one formula to raw
// samples, and so are right only for a single sinusoid.
const (
	MethodAuto   Method = iota
	MethodHybrid        // peak or zero, chosen by local phase
	MethodPeak
	MethodZero
	MethodTurner
	MethodBinomial // x = 1, fed by peak
)

var methodNames = []string{"auto", "hybrid", "peak", "zero", "turner", "binomial"}

// String returns the name that [ParseMethod] accepts.
func (m Method) String() string { return nameOf(m, methodNames) }

// ParseMethod returns the method called name, in any letter case.
func ParseMethod(name string) (Method, error) {
	i := slices.Index(methodNames, strings.ToLower(name))
	if i < 0 {
		return 0, fmt.Errorf("unknown method %q: choose one of %s", name, strings.Join(methodNames, ", "))
	}
	return Method(i), nil
}

// Config sets up a tracker. Only Rate is required: zero in any other field
// selects its default.
type Config struct {
	// Rate is the sample rate in Hz, from 100 to 1,000,000. An [IQTracker]
	// takes up to 3,200,000, and 0.1% more for a corrected clock.
	Rate float64
	// Method defaults to [MethodAuto].
	Method Method
	// MinHz and MaxHz bound the search. MinHz is at least 1 and defaults to
	// 20. MaxHz defaults to, and is cut to, half of Rate. An [IQTracker]
	// applies them to the magnitude, and has no lower bound by default.
	MinHz, MaxHz float64
	// SilenceDB is the level, as in [Reading.LevelDB], under which no pitch is
	// reported. It is negative and defaults to -80.
	SilenceDB float64
	// Spacing fixes the spacing in samples, up to 4096, for methods other
	// than [MethodAuto]. By default it follows the pitch.
	Spacing int
	// Order is k for [MethodBinomial], from 1 to 16. It defaults to 4.
	Order int
}

const (
	lowestRate, highestRate = 100, 1_000_000 // Hz; with lowestHz they bound the memory
	highestIQRate           = 3_200_000      // Hz; the most that a radio dongle gives
	clockSlack              = 1.001          // a rate that is corrected for its clock may be this much higher
	lowestHz                = 1
	defaultMinHz            = 20  // the bottom of hearing
	defaultSilenceDB        = -80 // 13 dB over the noise of dithered 16-bit audio
	defaultOrder            = 4   // the published worked example
	widestSpacing           = 4096
	highestOrder            = 16
)

// resolved checks c and fills in its defaults.
func (c Config) resolved() (Config, error) { return c.resolvedUpTo(highestRate, 1) }

// resolvedUpTo is resolved for rates up to highest times slack.
func (c Config) resolvedUpTo(highest int, slack float64) (Config, error) {
	c.MinHz = cmp.Or(c.MinHz, defaultMinHz)
	c.MaxHz = math.Min(cmp.Or(c.MaxHz, c.Rate/2), c.Rate/2)
	c.SilenceDB = cmp.Or(c.SilenceDB, defaultSilenceDB)
	c.Order = cmp.Or(c.Order, defaultOrder)
	// NaN is within no range, so it is refused too.
	switch {
	case !within(c.Rate, lowestRate, float64(highest)*slack):
		return c, fmt.Errorf("sample rate %.10g Hz is outside %d to %d Hz: resample the input", c.Rate, lowestRate, highest)
	case int(c.Method) >= len(methodNames):
		return c, fmt.Errorf("unknown method %d: use one of the Method constants", c.Method)
	case !within(c.MinHz, lowestHz, math.Nextafter(c.MaxHz, 0)):
		return c, fmt.Errorf(
			"lowest frequency %g Hz must be at least %d Hz and under the highest, %g Hz (at most half the sample rate)",
			c.MinHz, lowestHz, c.MaxHz)
	case !within(c.SilenceDB, FloorDB, 0):
		return c, fmt.Errorf("silence level %g dB is outside %g to 0 dB", c.SilenceDB, FloorDB)
	case c.Spacing < 0 || c.Spacing > widestSpacing:
		return c, fmt.Errorf("spacing %d is outside 1 to %d samples (0 follows the pitch)", c.Spacing, widestSpacing)
	case c.Order < 1 || c.Order > highestOrder:
		return c, fmt.Errorf("order %d is outside 1 to %d", c.Order, highestOrder)
	}
	return c, nil
}

func within(v, low, high float64) bool { return v >= low && v <= high }
