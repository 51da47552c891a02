// Package config merges the embedded defaults, the user's file and the flags
// into one [Settings].
//
// To add a setting, give it a field in Settings, a line in the table, and its
// default in config.yaml, where the comment above it is also its flag's help.
package config

import (
	"math"
	"time"

	"github.com/rs/zerolog"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/stream"
)

// Settings holds every setting. Where one may be "auto", that is zero.
type Settings struct {
	Device      string
	Channel     int // from 1, or [AllChannels]
	Channels    int
	Rate        float64
	Duration    time.Duration
	IQ          bool
	NoReconnect bool

	ClockPPM float64

	Tracker estimator.Config // all but Rate, which is the input's
	Tuning  tuning.Tuning

	Strum   bool
	Piano   string        // the path of a profile, or ""
	Stretch piano.Stretch // "" keeps a profile's own

	ASCII   bool
	Tune    Tuner
	Monitor Counter

	Format     rows.Format
	Hop        Hop
	Confidence bool
	Beats      bool

	Gen Generator

	LogLevel zerolog.Level
	LogFile  string
}

// Tuner holds the settings of "nift tune".
type Tuner struct {
	InTune, FPS  float64    // cents, and frames a second
	Drone        tuning.Key // as it is named, or 0 for none
	OutputDevice string
	Singer       bool
	Guide        bool
}

// Counter holds the settings of "nift monitor".
type Counter struct {
	Gate                            time.Duration
	Expect                          float64 // 0 for none
	Tolerance                       counter.Tolerance
	Reference                       int // a channel, or 0 for none
	ReferenceHz                     float64
	Wait                            time.Duration // 0 for none
	CentreHz                        float64       // 0 for none
	Flutter, Distortion, Timestamps bool
}

// Generator holds the settings of "nift gen".
type Generator struct {
	Shape    stream.Shape
	Freq     []Pitch
	Step     time.Duration
	SweepTo  Pitch // zero for none
	LevelDB  float64
	SNR      float64 // +Inf for none
	Seed     int
	Duration time.Duration // [AutoDuration], or 0 for endless
	Rate     float64
	Encoding stream.Encoding
	Device   string
}

// AllChannels stands for "all" as a channel.
const AllChannels = -1

// AutoDuration stands for "auto" where zero means endless.
const AutoDuration time.Duration = -1

var encodings = []option[stream.Encoding]{
	{"s16", stream.PCM16}, {"s24", stream.PCM24}, {"s32", stream.PCM32}, {"f32", stream.Float32},
}

// A Group is a set of settings whose flags a command takes together.
type Group string

// The groups.
const (
	Input   Group = "input"
	Tracker Group = "tracker"
	Clock   Group = "clock"
	Tuning  Group = "tuning"
	Mode    Group = "mode"
	Concert Group = "concert"
	Piano   Group = "piano"
	View    Group = "view"
	Tune    Group = "tune"
	Monitor Group = "monitor"
	Rows    Group = "rows"
	Track   Group = "track"
	Gen     Group = "gen"
	Log     Group = "log"
)

// Limits, each well above real use.
const (
	lowestRate, highestRate   = 100, 1e6 // Hz; what the estimator takes
	lowestSNR, highestSNR     = -60, 200 // dB; from all noise to none that float32 holds
	mostChannels              = 1024
	longestHop                = 1 << 22 // samples; 16 MB of them
	widestSpacing             = 4096    // samples; what the estimator takes
	highestOrder              = 16      // likewise
	highestThreshold          = -1      // dBFS; the estimator takes 0 for its default
	mostFPS                   = 200     // one for each reading
	highestIQRate             = 3.2e6   // Hz; what the estimator takes of I/Q
	highestCarrier            = 1e11    // Hz
	shortestGate, longestGate = counter.ShortestGate * 1000 * time.Millisecond, counter.LongestGate * time.Second
)

// A setting ties a key of the file to a field. Its flag is named after the
// key, without the section: "track.hop" is --hop.
type setting struct {
	group Group
	key   string
	value value
}

// table returns every setting, bound to the fields of s.
func table(s *Settings) []setting {
	return []setting{
		{Input, "device", text(&s.Device, "NAME")},
		{Input, "channel", orWord(&s.Channel, "all", AllChannels, orAuto(&s.Channel, whole(&s.Channel, 1, mostChannels)))},
		{Input, "channels", orAuto(&s.Channels, whole(&s.Channels, 1, mostChannels))},
		{Input, "rate", orAuto(&s.Rate, megahertz(&s.Rate, lowestRate, highestIQRate))},
		{Input, "duration", duration(&s.Duration)},
		{Input, "iq", boolean(&s.IQ)},
		{Input, "no-reconnect", boolean(&s.NoReconnect)},

		{Clock, "clock-ppm",
			number(&s.ClockPPM, "PPM", span{-counter.MostClockPPM, counter.MostClockPPM, "a number", "ppm"}, unit{"ppm", 1})},

		{Tracker, "method", choice(&s.Tracker.Method, estimator.MethodAuto, estimator.MethodHybrid,
			estimator.MethodPeak, estimator.MethodZero, estimator.MethodTurner, estimator.MethodBinomial)},
		{Tracker, "min-freq", orAuto(&s.Tracker.MinHz, hertz(&s.Tracker.MinHz, 1, highestIQRate/2))},
		{Tracker, "max-freq", orAuto(&s.Tracker.MaxHz, hertz(&s.Tracker.MaxHz, 1, highestIQRate/2))},
		{Tracker, "spacing", orAuto(&s.Tracker.Spacing, whole(&s.Tracker.Spacing, 1, widestSpacing))},
		{Tracker, "order", whole(&s.Tracker.Order, 1, highestOrder)},
		{Tracker, "threshold", decibels(&s.Tracker.SilenceDB, estimator.FloorDB, highestThreshold)},

		{Concert, "a4", hertz(&s.Tuning.A4, tuning.LowestA4, tuning.HighestA4)},
		{Tuning, "temperament", parsed(&s.Tuning.Scale, "NAME", tuning.ParseScale)},
		{Tuning, "root", note(&s.Tuning.Root, tuning.ParseNote, func(n tuning.Spelling) int { return n.Key.Class() })},
		{Tuning, "transpose",
			orWord(&s.Tuning.Transpose, "none", 0, note(&s.Tuning.Transpose, tuning.ParseNote, tuning.Spelling.Transposition))},
		{Tuning, "names", choice(&s.Tuning.Names, tuning.AllNames...)},
		{Tuning, "strings", openStrings(&s.Tuning.Strings)},
		{Tuning, "capo", whole(&s.Tuning.Capo, 0, tuning.HighestCapo)},
		{Tuning, "note", key(&s.Tuning.Lock)},

		{Mode, "strum", boolean(&s.Strum)},
		{Mode, "piano", orWord(&s.Piano, "none", "", text(&s.Piano, "PROFILE"))},
		{Piano, "stretch", orWord(&s.Stretch, "auto", "", choice(&s.Stretch, piano.Stretches...))},

		{View, "ascii", boolean(&s.ASCII)},
		{Tune, "tune.in-tune", number(&s.Tune.InTune, "CENTS",
			span{tuning.NarrowestInTune, tuning.WidestInTune, "a width", "cents"}, centUnits...)},
		{Tune, "tune.fps", number(&s.Tune.FPS, "N", span{1, mostFPS, "a number", "frames a second"}, unit{"fps", 1})},
		{Tune, "tune.drone", key(&s.Tune.Drone)},
		{Tune, "tune.output-device", text(&s.Tune.OutputDevice, "NAME")},
		{Tune, "tune.guide", boolean(&s.Tune.Guide)},
		{Tune, "tune.singer", boolean(&s.Tune.Singer)},
		{Monitor, "monitor.gate", durationWithin(&s.Monitor.Gate, shortestGate, longestGate)},
		{Monitor, "monitor.expect",
			orWord(&s.Monitor.Expect, "none", 0, megahertz(&s.Monitor.Expect, -highestIQRate/2, highestCarrier))},
		{Monitor, "monitor.tolerance",
			orWord(&s.Monitor.Tolerance, "none", counter.Tolerance{}, parsed(&s.Monitor.Tolerance, "LIMIT", parseTolerance))},
		{Monitor, "monitor.wait", orWord(&s.Monitor.Wait, "none", 0, duration(&s.Monitor.Wait))},
		{Monitor, "monitor.centre-freq",
			orWord(&s.Monitor.CentreHz, "none", 0, megahertz(&s.Monitor.CentreHz, 1, highestCarrier))},
		{Monitor, "monitor.reference", orWord(&s.Monitor.Reference, "none", 0, whole(&s.Monitor.Reference, 1, mostChannels))},
		{Monitor, "monitor.reference-freq",
			orWord(&s.Monitor.ReferenceHz, "none", 0, hertz(&s.Monitor.ReferenceHz, 2, highestRate/2))},
		{Monitor, "monitor.flutter", boolean(&s.Monitor.Flutter)},
		{Monitor, "monitor.distortion", boolean(&s.Monitor.Distortion)},
		{Monitor, "monitor.timestamps", boolean(&s.Monitor.Timestamps)},

		{Rows, "format", choice(&s.Format, rows.CSV, rows.JSONL)},
		{Track, "track.hop", orWord(&s.Hop, "auto", Hop{}, hop(&s.Hop))},
		{Track, "track.beats", boolean(&s.Beats)},
		{Track, "track.confidence", boolean(&s.Confidence)},

		{Gen, "gen.shape", choice(&s.Gen.Shape, stream.Sine, stream.Square, stream.Saw, stream.Triangle, stream.Noise)},
		{Gen, "gen.freq", pitchList(&s.Gen.Freq, 0, highestRate/2)},
		{Gen, "gen.step", duration(&s.Gen.Step)},
		{Gen, "gen.sweep-to", orWord(&s.Gen.SweepTo, "none", Pitch{}, pitch(&s.Gen.SweepTo, 1, highestRate/2))},
		{Gen, "gen.level", decibels(&s.Gen.LevelDB, estimator.FloorDB, 0)},
		{Gen, "gen.snr", orWord(&s.Gen.SNR, "none", math.Inf(1), decibels(&s.Gen.SNR, lowestSNR, highestSNR))},
		{Gen, "gen.seed", whole(&s.Gen.Seed, 0, math.MaxInt)},
		{Gen, "gen.duration", orWord(&s.Gen.Duration, "auto", AutoDuration, duration(&s.Gen.Duration))},
		{Gen, "gen.rate", orAuto(&s.Gen.Rate, hertz(&s.Gen.Rate, lowestRate, highestRate))},
		{Gen, "gen.encoding", named(&s.Gen.Encoding, encodings)},
		{Gen, "gen.device", text(&s.Gen.Device, "NAME")},

		{Log, "log-level", choice(&s.LogLevel, zerolog.DebugLevel, zerolog.InfoLevel, zerolog.WarnLevel, zerolog.ErrorLevel)},
		{Log, "log-file", text(&s.LogFile, "FILE")},
	}
}
