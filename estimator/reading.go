package estimator

// A Reading is what a tracker knows after the samples it has been given. No
// field is ever NaN or infinite. Alpha, Hz, SigmaHz, Span, Formula and Confidence
// are zero unless State is [StateTone].
type Reading struct {
	// Samples counts the samples consumed so far, lost ones included.
	Samples int64
	// Alpha is the frequency in radians a sample. Only an [IQTracker] gives
	// negative values.
	Alpha float64
	// Hz is Alpha·rate/2π.
	Hz float64
	// SigmaHz is one standard deviation of Hz, leaving out any error of the
	// sample clock.
	SigmaHz float64
	// LevelDB is the recent RMS level without DC, in dB relative to a
	// full-scale sine, and never under [FloorDB].
	LevelDB float64
	// Span is how many seconds of signal the reading rests on.
	Span float64
	// Formula is the formula that carried the reading.
	Formula Formula
	// State says whether there is a pitch, and if not, why.
	State State
	// Confidence is the probability that Hz is within half a semitone of the
	// right note. Only [MethodAuto] on real samples gives it. It is 0 otherwise.
	Confidence float64
}

// FloorDB is the level reported for digital silence.
const FloorDB = -200.0

// State says whether a reading has a pitch, and if not, why.
type State uint8

// The states of a reading.
const (
	StateSilent State = iota // the level is under Config.SilenceDB
	StateNoisy               // there is sound, but no pitch that can be trusted
	StateTone                // there is a pitch
	StateGap                 // samples were lost since the previous reading
)

// String returns "silent", "noisy", "tone" or "gap".
func (s State) String() string {
	return nameOf(s, []string{"silent", "noisy", "tone", "gap"})
}

// Formula names one of the exact formulas.
type Formula uint8

// The formulas that can carry a reading.
const (
	FormulaNone     Formula = iota // no pitch
	FormulaPeak                    // see [Peak]
	FormulaZero                    // see [Zero]
	FormulaTurner                  // see [Turner]
	FormulaSigned                  // see [Signed]
	FormulaBinomial                // see [Binomial]
)

// String returns "peak", "zero", "turner", "signed" or "binomial", and ""
// for [FormulaNone].
func (f Formula) String() string {
	return nameOf(f, []string{"", "peak", "zero", "turner", "signed", "binomial"})
}

func nameOf[T ~uint8](v T, names []string) string {
	if int(v) >= len(names) {
		return "invalid"
	}
	return names[v]
}
