package display

import (
	"math"
	"math/rand/v2"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner"
	"github.com/nift/nift/internal/tuner/drone"
	"github.com/nift/nift/stream"
)

// drawer is a model, or its help.
type drawer interface{ draw(*canvas) }

func drawn(d drawer, width, height int, look Look) *canvas {
	c := &canvas{look: look}
	c.reset(width, height)
	d.draw(c)
	return c
}

func toneStatus(hz float64) Status {
	return Status{
		Input: Input{Name: "USB microphone", Rate: 48000, ThresholdDB: -80},
		Reading: estimator.Reading{
			Samples: 1, Hz: hz, SigmaHz: 0.02, LevelDB: -20, Formula: estimator.FormulaZero, State: estimator.StateTone,
		},
	}
}

// tunerAt returns a tuner that has come to some cents from A#4.
func tunerAt(cents float64) Tuner {
	const target = 466.1638
	hz, note := target*dsp.Ratio(cents), tuning.Note{Name: "A#", Octave: 4}
	t := Tuner{toneStatus(hz), tuner.State{
		Note: note, Cents: cents, TargetHz: target, Hz: hz, SigmaHz: 0.02, InTune: 2, ThresholdDB: -80,
		Strobe: [2]float64{0.1, 0.4}, HistoryStep: 0.05, String: -1, Settings: []string{"A4 440 Hz", "equal", "±2 cents"},
	}}
	for i := range 90 {
		t.History = append(t.History, tuner.Trace{Note: note, Cents: cents - 30*math.Exp(-float64(i)/15)})
	}
	return t
}

// singer returns the singer's view of a voice that slides up from A3 to C4, and then adds vibrato.
func singer() Tuner {
	const rate, hop = 48000, 240
	session := tuner.NewSession(tuner.Settings{Tuning: tuning.Standard(), InTune: 2, ThresholdDB: -80, Singer: true},
		drone.NewPlayer(stream.DeviceConfig{}))
	needle, status := tuner.NewNeedle(rate, false), toneStatus(0)
	var model Tuner
	for r := status.Reading; r.Samples < 3*rate; r.Samples += hop {
		now := float64(r.Samples) / rate
		cents := 150 + 150*math.Tanh(8*(now-1)) + 40*max(0, min(now-1.4, 1))*math.Sin(2*math.Pi*5.5*now)
		r.Hz = 220 * dsp.Ratio(cents)
		feed := needle.Write(&r, nil, 0)
		model = NewTuner(status.Input, session.State(feed, false), feed, false)
	}
	return model
}

// strummed returns the view of a guitar with strings that are sharp, flat, in tune, held and not heard.
func strummed() Tuner {
	t, guitar := tunerAt(0), tuning.Standard()
	t.Strum = true
	for i, cents := range []float64{14.2, -3.4, 0.6, -61, 0, 7} {
		s := tuner.OpenString{Note: guitar.Note(tuning.Presets[1].Keys[i]), Cents: cents, Tuned: i == 2, Held: i == 5}
		if cents != 0 {
			s.Pitch = tuner.Pitch{Hz: 200, SigmaHz: 0.05}
		}
		t.Strings = append(t.Strings, s)
	}
	return t
}

// quiet returns t with its pitch gone, in a state.
func quiet(t Tuner, state estimator.State, db float64) Tuner {
	t.Note, t.Reading = tuning.Note{}, estimator.Reading{Samples: 1, State: state, LevelDB: db}
	return t
}

// monitorAfter returns a monitor that has counted some seconds of a noisy tone
// near 1 kHz. After 2 s, change alters the samples and says how many are lost.
func monitorAfter(seconds, gate float64, change func(t float64, samples []float32) (lost int64)) Monitor {
	const rate, hop, hz = 8000, 40, 1000.02
	m := Monitor{
		Status: toneStatus(hz), Gate: gate, Expect: 1000, Tolerance: counter.Tolerance{Size: 50, Unit: counter.PPM},
	}
	m.Input.Rate = rate
	c := counter.New(counter.Config{Rate: rate, Gate: gate, SilenceDB: -80, Expect: m.Expect, Tolerance: m.Tolerance})
	random, samples := rand.New(rand.NewPCG(1, 2)), make([]float32, hop)
	reading := estimator.Reading{State: estimator.StateTone, Alpha: 2 * math.Pi * hz / rate}
	for n := 0.0; n < seconds*rate; n += hop {
		for i := range samples {
			samples[i] = float32(0.14*math.Sin(reading.Alpha*(n+float64(i))) + 0.001*random.NormFloat64())
		}
		var lost int64
		if change != nil && n >= 2*rate {
			lost = change(n/rate, samples)
		}
		c.Write(samples, &reading, lost)
		m.Dropped += lost
	}
	m.Report = c.Report()
	return m
}
