package display

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/counter/distortion"
)

// reporting returns a monitor whose report has been changed.
func reporting(change func(*counter.Report)) Monitor {
	m := monitorAfter(5, 0.25, nil)
	change(m.Report)
	return m
}

func distortedMonitor(thd, under float64) Monitor {
	none := math.NaN()
	m := reporting(func(r *counter.Report) {
		r.Last.Distortion = distortion.Figures{
			THD: thd, THDUnder: under, THDN: -61.2, SNR: 72.5,
			Harmonics: [9]float64{thd - 0.4, thd - 11, none, thd - 35, none, none, none, none, none},
		}
	})
	m.Distortion = true
	return m
}

func TestMoreMonitorStates(t *testing.T) {
	faint := reporting(func(r *counter.Report) { r.Last.Faint, r.Counting = true, false })
	faint.Reading.State = estimator.StateNoisy
	gone := distortedMonitor(-61.5, math.NaN())
	gone.Report.Counting, gone.Reading.State = false, estimator.StateSilent
	for want, m := range map[string]Monitor{
		"THD under -97 dB   THD+N -61.2 dB": distortedMonitor(math.NaN(), -97.5),
		"THD -   THD+N -":                   gone,
		"faint: from the whole gate":        faint,
		"now too quiet":                     with(faint, func(m *Monitor) { m.Reading.State = estimator.StateSilent }),
		"waiting for the tone   hearing about 50.00 Hz": reporting(func(r *counter.Report) {
			r.Waiting, r.Last, r.Hz = true, counter.Gate{}, 50
		}),
	} {
		if screen := Still(m, 80, 24, Look{}); !strings.Contains(screen, want) {
			t.Errorf("no %q in\n%s", want, screen)
		}
	}
}

func TestTheClosingCountsAreThoseOfTheScreen(t *testing.T) {
	m := reporting(func(r *counter.Report) { r.StatsFrom, r.Tally.NoTone, r.Stats.Gates.NoTone = 65, 7, 2 })
	for _, want := range []string{"gates with no tone: 2", "the verdict covers the gates of the whole run"} {
		if !slices.Contains(m.Summary(), want) {
			t.Errorf("no %q in %q", want, m.Summary())
		}
	}
	if screen := strings.Join(strings.Fields(Still(m, 132, 43, Look{})), " "); !strings.Contains(screen, "no tone 2") ||
		!strings.Contains(screen, "statistics since 1:05") || !strings.Contains(screen, "FAIL 7 of") {
		t.Errorf("the screen is %s", screen)
	}
}
