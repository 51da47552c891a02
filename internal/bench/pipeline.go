package bench

import (
	"fmt"
	"strconv"
	"time"

	"github.com/nift/nift/internal/support/escape"
)

// The targets from callback to reading, on a quiet machine.
const medianTarget, tailTarget = 100 * time.Microsecond, time.Millisecond

// PipelineSettings says how the pipeline that a [Stopwatch] timed was set up.
type PipelineSettings struct {
	Device string  `json:"device"`
	Rate   float64 `json:"rate_hz"`
	Method string  `json:"method"`
	// Buffer is the frames asked for in a callback, or 0 for the device's choice.
	Buffer  int     `json:"buffer_frames"`
	Hop     int     `json:"hop"`
	FrameMS float64 `json:"frame_ms"`
}

// PipelineReport is what a [Stopwatch] saw.
type PipelineReport struct {
	Header
	Settings          PipelineSettings `json:"settings"`
	Seconds           Figure           `json:"duration_s"`
	CallbackToWake    Stage            `json:"callback_to_wake"`
	WakeToReading     Stage            `json:"wake_to_reading"`
	CallbackToReading Stage            `json:"callback_to_reading"`
	ReadingToFrame    Stage            `json:"reading_to_frame"`
	CallbackToFrame   Stage            `json:"callback_to_frame"`
	CallbackInterval  Stage            `json:"callback_interval"`
	FrameInterval     Stage            `json:"frame_interval"`
	GCPause           Stage            `json:"gc_pause"`
	Overruns          int64            `json:"overruns"`
	LostFrames        int64            `json:"lost_frames"`
	Pitched           Figure           `json:"pitched_share"`
}

// Report sums up a run that has ended.
func (w *Stopwatch) Report(s PipelineSettings) *PipelineReport {
	w.CollectPauses()
	return &PipelineReport{
		Header: Header{Bench: "pipeline"}, Settings: s, Seconds: Figure(float64(w.delivered+w.lost) / s.Rate),
		CallbackToWake: w.wake.stage(), WakeToReading: w.compute.stage(), CallbackToReading: w.reading.stage(),
		ReadingToFrame: w.paint.stage(), CallbackToFrame: w.whole.stage(),
		CallbackInterval: w.between.stage(), FrameInterval: w.frameToNext.stage(), GCPause: w.pauses.stage(),
		Overruns: w.overruns, LostFrames: w.lost, Pitched: Figure(w.pitched) / Figure(w.reading.TotalCount()),
	}
}

func bufferWords(frames int) string {
	if frames == 0 {
		return "the device's low-latency buffers"
	}
	return fmt.Sprintf("buffers of %d frames", frames)
}

func (r *PipelineReport) print(p *page) {
	s := r.Settings
	p.wrap(`Settings: "%s" at %g Hz, %s, method %s, a reading every %d samples, a frame every %g ms, %v s`,
		escape.Text(s.Device), s.Rate, bufferWords(s.Buffer), s.Method, s.Hop, s.FrameMS, r.Seconds)
	table := [][]string{{"µs", "p50", "p99", "p99.9", "max", "count"}}
	plots := [][]string{{"", "1µs     10µs    100µs   1ms     10ms    100ms  1s"}}
	for _, row := range []struct {
		name string
		Stage
	}{
		{"callback → wake", r.CallbackToWake}, {"wake → reading", r.WakeToReading},
		{"callback → reading", r.CallbackToReading},
		{"reading → frame", r.ReadingToFrame}, {"callback → frame", r.CallbackToFrame},
		{"callback interval", r.CallbackInterval}, {"frame interval", r.FrameInterval}, {"GC pause", r.GCPause},
	} {
		table = append(table, append(cells(row.name, row.P50, row.P99, row.P999, row.Max), strconv.FormatInt(row.Count, 10)))
		plots = append(plots, []string{
			row.name, p.spark(row.bins, scale{low: 1, high: logScale(row.bins).high, log: true}, 1),
		})
	}
	p.table(table)
	p.warnOfClock(clockStep())
	p.paragraph("Overruns: %d, with %d frames lost. %.0f%% of the readings had a pitch.",
		r.Overruns, r.LostFrames, 100*float64(r.Pitched))
	if r.Pitched < 0.5 {
		p.wrap("Silence is cheap to track: play a note into the input for the full cost.")
	}
	p.table(plots)
	p.paragraph("Callback: the device hands over samples. Wake: the estimator has them from the ring. Reading: "+
		"the tracker has "+
		"measured a hop. Frame: the tuner, drawn from the newest reading, has reached a private 80×24 terminal. "+
		"A new note is drawn at once. Any other change waits up to %g ms for the next frame, and longer in silence. "+
		"Callbacks that come while the estimator is awake share one interval. With a count under 1000, "+
		"p99.9 is about the max.", s.FrameMS)
	p.paragraph("Targets from callback to reading, on a quiet machine: p50 under %v: %s; p99 under %v: %s.",
		medianTarget, verdict(r.CallbackToReading.P50 < microseconds(medianTarget)),
		tailTarget, verdict(r.CallbackToReading.P99 < microseconds(tailTarget)))
}
