package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/estimator/internal/pyramid"
)

// A Survey gives the power of each harmonic of a period. Where the signal does
// repeat, that takes only two periods, and a spectrum would need four.
type Survey struct {
	history *pyramid.Pyramid
	bank    bank
	powers  [Most]float64
}

// NewSurvey returns a survey of history.
func NewSurvey(history *pyramid.Pyramid) *Survey {
	return &Survey{history: history, bank: newBank(4*kernel.Lags + 2*leastHop)}
}

// Powers returns the variance of each harmonic, from no more than the newest
// span samples. The result is valid until the next call.
func (s *Survey) Powers(cycle, span float64) []float64 {
	level := max(0, min(period.Level(cycle), s.history.Levels()-1)-1) // one finer, for twice the harmonics
	stride := float64(int(1) << level)
	body := cycle / stride * math.Ceil(leastHop*stride/cycle)
	s.bank.tune(level, 2*math.Pi/cycle, body, max(1, min(body, span/stride-body)), nil)
	var z frame
	s.bank.isolate(&z, s.history.Last(level, len(s.bank.window)))
	for k, v := range z {
		s.powers[k] = s.bank.variance(power(v))
	}
	return s.powers[:s.bank.count]
}
