package display

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/music/vibrato"
	"github.com/nift/nift/internal/tuner"
)

var update = flag.Bool("update", false, "rewrite the frames in testdata")

func with[T Model](model T, change func(*T)) T {
	change(&model)
	return model
}

func tunerStates() map[string]drawer {
	return map[string]drawer{
		"sharp":   tunerAt(19.56),
		"flat":    tunerAt(-4.2),
		"in-tune": tunerAt(0.7),
		"held": with(tunerAt(0.7), func(t *Tuner) {
			t.Held, t.Reading.State, t.Reading.LevelDB = true, estimator.StateSilent, -85
		}),
		"clipping": with(tunerAt(3), func(t *Tuner) { t.Clipped, t.Reading.LevelDB, t.Dropped = true, 1.2, 480 }),
		"strings": with(tunerAt(-130), func(t *Tuner) {
			t.Input.Demo, t.String = true, 2
			t.Strings = []tuner.OpenString{
				{Note: tuning.Note{Name: "G#", Octave: 3}, Tuned: true}, {Note: tuning.Note{Name: "D#", Octave: 4}}, {Note: t.Note},
			}
		}),
		"solfege": with(tunerAt(-44.4), func(t *Tuner) { t.Note.Name, t.History = "Sol#", nil }),
		"scala":   with(tunerAt(8), func(t *Tuner) { t.Note.Degree, t.History = 17, nil }),
		"quiet":   quiet(tunerAt(0), estimator.StateSilent, -85),
		"noisy":   quiet(tunerAt(0), estimator.StateNoisy, -30),
		"zeros":   quiet(tunerAt(0), estimator.StateSilent, estimator.FloorDB),
		"gap":     quiet(tunerAt(0), estimator.StateGap, -30),
		"stalled": with(tunerAt(0), func(t *Tuner) { t.Stalled = true }),
		"waiting": with(tunerAt(0), func(t *Tuner) { t.Reading, t.History = estimator.Reading{}, nil }),
		"vibrato": with(tunerAt(1.2), func(t *Tuner) {
			t.Vibrato, t.Tone = vibrato.Swing{Rate: 5.6, Width: 31}, tuning.Note{Name: "D#", Octave: 3}
		}),
		"far": with(tunerAt(0.5), func(t *Tuner) {
			t.Doubt, t.History = "which string? Press 3 for G3, or 2 for B3", nil
		}),
		"fifth": with(tunerAt(-6), func(t *Tuner) {
			t.Beat = 1.5
			t.Other = tuner.OpenString{Note: tuning.Note{Name: "E", Octave: 5}, Pitch: tuner.Pitch{Hz: 660}, Cents: 2}
		}),
		"slack":   with(tunerAt(-712), func(t *Tuner) { t.Locked, t.Guide, t.History = true, "play string 1, A#4", nil }),
		"no-tone": with(tunerAt(3), func(t *Tuner) { t.ToneFailure = errors.New("no output device") }),
		"singer":  singer(),
		"strum":   strummed(),
		"piano":   with(tunerAt(-1.2), func(t *Tuner) { t.PianoKey, t.Beat = 50, 1.24 }),
		"help":    tunerAt(0).help(),
	}
}

func monitorStates() map[string]drawer {
	silence := func(_ float64, samples []float32) int64 {
		clear(samples)
		return 0
	}
	invert := func(t float64, samples []float32) int64 {
		for i := range samples {
			if t >= 2.5 {
				samples[i] *= -1
			}
		}
		return 0
	}
	lose := func(t float64, _ []float32) int64 {
		if t == 2.5 {
			return 80
		}
		return 0
	}
	mute := func(m *Monitor) { m.Reading.State, m.Reading.LevelDB = estimator.StateSilent, estimator.FloorDB }
	pass := monitorAfter(20, 0.25, nil)
	return map[string]drawer{
		"pass":       pass,
		"no-limit":   with(pass, func(m *Monitor) { m.Expect, m.Tolerance.Unit = 0, "" }),
		"fail":       monitorAfter(3.5, 1, invert),
		"first-gate": monitorAfter(0.6, 1, nil),
		"held":       with(monitorAfter(2.2, 1, silence), mute),
		"dropout":    with(monitorAfter(5, 1, silence), mute),
		"gap":        monitorAfter(3.5, 1, lose),
		"smoothed":   monitorAfter(0.2, 0.0005, nil),
		"stalled":    with(pass, func(m *Monitor) { m.Stalled = true }),
		"help":       pass.help(),
	}
}

func pianoStates() map[string]drawer {
	var measured piano.Measurements
	empty := piano.Fit(measured, piano.Usual)
	for key, b := range map[int]float64{21: 2.6e-4, 33: 9.3e-5, 45: 8.2e-5, 57: 2.2e-4, 69: 6.9e-4, 81: 1.7e-3} {
		measured.Keep(key, piano.Measurement{B: b, Sigma: b / 30})
	}
	profile := piano.Fit(measured, piano.Usual)
	profile.A4 = 425
	return map[string]drawer{
		"empty":    Piano{Status: toneStatus(0), Path: "grand.json", Profile: &empty},
		"measured": Piano{Status: toneStatus(220), Path: "grand.json", Profile: &profile, A4: 440, Key: 57},
	}
}

func TestGoldenFrames(t *testing.T) {
	frames := map[string]*canvas{}
	for view, states := range map[string]map[string]drawer{
		"tuner": tunerStates(), "monitor": monitorStates(), "piano": pianoStates(),
	} {
		for state, model := range states {
			frames[view+"-"+state] = drawn(model, 80, 24, Look{})
		}
		model := states["strings"]
		if model == nil {
			model = states["pass"]
		}
		if model == nil {
			model = states["measured"]
		}
		frames[view+"-ascii"] = drawn(model, 80, 24, Look{ASCII: true})
		frames[view+"-large"] = drawn(model, 132, 43, Look{})
		frames[view+"-small"] = drawn(model, 44, 14, Look{})
		frames[view+"-tiny"] = drawn(model, 20, 4, Look{})
	}
	frames["tuner-singer-small"] = drawn(singer(), 44, 14, Look{})
	frames["tuner-strum-small"] = drawn(strummed(), 30, 8, Look{})
	for name, frame := range frames {
		path := filepath.Join("testdata", name+".txt")
		if *update {
			if err := os.WriteFile(path, []byte(frame.String()), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(path); err != nil || string(want) != frame.String() {
			t.Errorf("%s (%v) is:\n%s\nIf that is right, run this test with -update. It was:\n%s", name, err, frame, want)
		}
	}
}
