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

// binCents is the width of pitch within which two strikes are surely of one key.
const binCents = 25

// A finding is a string's inharmonicity, and its pitch in cents above A4.
type finding struct {
	Measurement
	cents float64
}

// A Survey gathers each key's inharmonicity from the notes that are played. The zero value is ready to use.
//
// It keeps them by pitch. Which key a pitch is depends on the piano's overall pitch, and so on the notes yet to come.
type Survey struct {
	findings     [(Keys + 4) * 100 / binCents]finding
	key, strikes int
	cents        float64
	looks        int
	b, sigma     [mostLooks]float64
}

// Write takes a Meter's note. It does not allocate.
func (s *Survey) Write(n *Note) {
	if n.Key == 0 || n.B == (Measurement{}) {
		return
	}
	if n.Key != s.key || n.Strikes != s.strikes {
		s.keep()
		s.key, s.strikes, s.looks = n.Key, n.Strikes, 0
	}
	if s.looks < mostLooks && n.B.Sigma < 2*mostDoubt*n.B.B {
		s.b[s.looks], s.sigma[s.looks], s.cents = n.B.B, n.B.Sigma, n.Cents
		s.looks++
	}
}

// A Result is what a survey has found.
type Result struct {
	Measured Measurements
	// Cents is the piano's overall pitch. It has no meaning until a key is measured.
	Cents float64
}

// KeyOf returns the key of a pitch in cents above A4.
func (r *Result) KeyOf(cents float64) int {
	key, _ := Typical().nearest(cents - r.Cents)
	return key
}

// Result returns the best measurement of each key so far.
func (s Survey) Result() (r Result) {
	s.keep()
	var pitch pitchFinder
	for _, f := range s.findings {
		if f.B > 0 {
			pitch.add(Typical().nearest(f.cents))
		}
	}
	r.Cents = pitch.cents()
	for _, f := range s.findings {
		r.Measured.Keep(r.KeyOf(f.cents), Measurement{rounded(f.B, measuredDigits), rounded(f.Sigma, sigmaDigits)})
	}
	return r
}

// keep adds the present strike to the findings.
// Its standard deviation combines that of one look with the scatter of their median.
func (s *Survey) keep() {
	if s.looks < fewestLooks {
		return
	}
	const quartilesApart = 1.35 // standard deviations
	windows := 1 + float64(s.looks)*everySeconds/windowSeconds
	b, sigma := s.b, s.sigma
	quartiles := dsp.Quantile(b[:s.looks], 0.75) - dsp.Quantile(b[:s.looks], 0.25)
	scatter := quartiles / quartilesApart / math.Sqrt(windows)
	m := Measurement{dsp.Median(b[:s.looks]), math.Hypot(dsp.Median(sigma[:s.looks]), scatter)}
	bin := int(s.cents-100*(Lowest-keyA4-2)) / binCents
	old := &s.findings[max(0, min(bin, len(s.findings)-1))]
	isPiano := math.Abs(math.Log(m.B/typical.at(float64(s.key)))) < math.Log(strangeFactor)
	if isPiano && m.doubt() < mostDoubt && (old.B == 0 || m.doubt() < old.doubt()) {
		*old = finding{m, s.cents}
	}
}
