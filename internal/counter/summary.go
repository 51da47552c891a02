package counter

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/nift/nift/internal/counter/distortion"
)

// A figure is null in JSON where it is not known.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	if v := float64(f); !math.IsNaN(v) && !math.IsInf(v, 0) {
		return json.Marshal(v)
	}
	return []byte("null"), nil
}

type summary struct {
	Count       int64              `json:"count"`
	Mean        figure             `json:"mean_hz"`
	StdDev      figure             `json:"stddev_hz"`
	Min         figure             `json:"min_hz"`
	Max         figure             `json:"max_hz"`
	Drift       figure             `json:"drift_hz_per_s"`
	Gate        figure             `json:"gate_s"`
	Expect      figure             `json:"expect_hz"`
	Offset      figure             `json:"offset_ppm"`
	Clock       figure             `json:"clock_ppm"`
	ClockUsed   figure             `json:"clock_ppm_used"`
	Pass        *bool              `json:"pass"`
	Outside     int64              `json:"gates_outside"`
	NoTone      int64              `json:"gates_no_tone"`
	Lost        int64              `json:"gates_lost"`
	Allan       []summaryAllan     `json:"adev"`
	EventCounts map[string]int64   `json:"event_counts"`
	Events      []summaryEvent     `json:"events"`
	Reference   figure             `json:"reference_hz,omitzero"`
	Flutter     *summaryFlutter    `json:"flutter,omitempty"`
	Centre      figure             `json:"centre_hz,omitzero"`
	Distortion  *summaryDistortion `json:"distortion,omitempty"`
}

type summaryDistortion struct {
	THD       figure   `json:"thd_db"`
	THDUnder  figure   `json:"thd_under_db"`
	THDN      figure   `json:"thd_n_db"`
	SNR       figure   `json:"snr_db"`
	Harmonics []figure `json:"harmonics_db"`
}

func summarizeDistortion(d *distortion.Figures) *summaryDistortion {
	s := &summaryDistortion{THD: figure(d.THD), THDUnder: figure(d.THDUnder), THDN: figure(d.THDN), SNR: figure(d.SNR)}
	for _, db := range d.Harmonics {
		s.Harmonics = append(s.Harmonics, figure(db))
	}
	return s
}

type summaryFlutter struct {
	Weighted figure `json:"weighted_pct"`
	Wow      figure `json:"wow_pct"`
	Flutter  figure `json:"flutter_pct"`
	Speed    figure `json:"speed_error_pct"`
	Nominal  figure `json:"nominal_hz"`
	Seconds  figure `json:"duration_s"`
}

type summaryAllan struct {
	Tau   figure `json:"tau_s"`
	Value figure `json:"value"`
	Terms int64  `json:"terms"`
}

type summaryEvent struct {
	Time     figure `json:"time_s"`
	Sample   int64  `json:"sample"`
	Kind     string `json:"kind"`
	Duration figure `json:"duration_s"`
	From     figure `json:"from_hz"`
	To       figure `json:"to_hz"`
	Degrees  figure `json:"phase_deg"`
}

// WriteSummary writes the run so far as a JSON object. The clock was corrected
// by clockPPM.
func (c *Counter) WriteSummary(out io.Writer, clockPPM float64) error {
	r, expect := c.Report(), c.config.Expect
	if expect == 0 {
		expect = math.NaN()
	}
	mean := r.Stats.Mean()
	s := summary{
		Count: r.Stats.Count, Mean: figure(mean), StdDev: figure(r.Stats.StdDev()),
		Min: figure(r.Stats.Min), Max: figure(r.Stats.Max), Drift: figure(r.Stats.Drift()),
		Gate: figure(c.config.Gate), Expect: figure(expect), Offset: figure(OffsetPPM(mean, expect)),
		Clock: figure(ClockPPM(mean, expect, clockPPM)), ClockUsed: figure(clockPPM),
		Outside: r.Tally.Outside, NoTone: r.Tally.NoTone, Lost: r.Tally.Lost,
		Allan: []summaryAllan{}, EventCounts: map[string]int64{}, Events: []summaryEvent{},
	}
	s.Reference, s.Centre = figure(c.config.ReferenceHz), figure(c.config.CentreHz)
	if s.Reference != 0 {
		s.Clock = figure(math.NaN()) // the offset is the tone's own
	}
	if f := r.Flutter; c.flutter != nil {
		s.Flutter = &summaryFlutter{
			figure(f.Weighted), figure(f.Wow), figure(f.Flutter), figure(f.Speed), figure(f.NominalHz), figure(f.Seconds),
		}
	}
	if c.config.Distortion {
		s.Distortion = summarizeDistortion(&r.Distortion)
	}
	if c.config.Tolerance.IsSet() {
		s.Pass = new(r.Tally.Failure() == "")
	}
	for _, p := range r.Allan() {
		s.Allan = append(s.Allan, summaryAllan{figure(p.Tau), figure(p.Value), p.Terms})
	}
	for kind := range Kinds {
		if kind != Reference || c.reference != nil {
			s.EventCounts[kind.String()] = r.EventCounts[kind]
		}
	}
	for _, e := range c.events.list {
		s.Events = append(s.Events, summaryEvent{
			figure(e.Time), e.Sample, e.Kind.String(), figure(e.Duration), figure(e.FromHz), figure(e.ToHz), figure(e.Degrees),
		})
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(s)
}

// CountEvents says how many events of each kind there were, as "2 step, 1 gap".
func (r *Report) CountEvents() string {
	var parts []string
	for kind := range Kinds {
		if n := r.EventCounts[kind]; n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, kind))
		}
	}
	return strings.Join(parts, ", ")
}
