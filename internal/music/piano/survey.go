package piano

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// A key's B is the median of the looks at one strike. It takes fewestLooks (0.3 s), and uses up to mostLooks (2 s).
	fewestLooks, mostLooks = 8, 50
	// mostDoubt is the largest standard deviation that is kept, as a share of B.
	mostDoubt = 0.15
	// A B that is strangeFactor times a typical piano's, or that much less, is some other instrument's.
	strangeFactor = 6
	// The digits that are kept of B, and of its standard deviation.
	measuredDigits, sigmaDigits = 4, 2
)

// A Survey gathers each key's inharmonicity from the notes that are played. The zero value is ready to use.
type Survey struct {
	past         Measurements
	key, strikes int
	looks        int
	b, sigma     [mostLooks]float64
}

// Write takes a Meter's note. It does not allocate.
func (s *Survey) Write(n *Note) {
	if n.Key == 0 || n.B == (Measurement{}) {
		return
	}
	if n.Key != s.key || n.Strikes != s.strikes {
		s.keep(&s.past)
		s.key, s.strikes, s.looks = n.Key, n.Strikes, 0
	}
	if s.looks < mostLooks && n.B.Sigma < 2*mostDoubt*n.B.B {
		s.b[s.looks], s.sigma[s.looks], s.looks = n.B.B, n.B.Sigma, s.looks+1
	}
}

// Measured returns the best measurement of each key so far.
func (s Survey) Measured() Measurements {
	s.keep(&s.past)
	for i, m := range s.past {
		s.past[i] = Measurement{rounded(m.B, measuredDigits), rounded(m.Sigma, sigmaDigits)}
	}
	return s.past
}

// keep adds the present strike to all. Its standard deviation combines that of one look with the scatter of their
// median.
func (s *Survey) keep(all *Measurements) {
	if s.looks < fewestLooks {
		return
	}
	const quartilesApart = 1.35 // standard deviations
	windows := 1 + float64(s.looks)*everySeconds/windowSeconds
	b, sigma := s.b, s.sigma
	quartiles := dsp.Quantile(b[:s.looks], 0.75) - dsp.Quantile(b[:s.looks], 0.25)
	scatter := quartiles / quartilesApart / math.Sqrt(windows)
	m := Measurement{dsp.Median(b[:s.looks]), math.Hypot(dsp.Median(sigma[:s.looks]), scatter)}
	if m.doubt() < mostDoubt && math.Abs(math.Log(m.B/typical.at(float64(s.key)))) < math.Log(strangeFactor) {
		all.Keep(s.key, m)
	}
}
