package display

import (
	"fmt"
	"math"

	"github.com/nift/nift/internal/counter/distortion"
	"github.com/nift/nift/internal/dsp"
)

// harmonicsFloor is the foot of the bars, in dB. It is under the harmonics of any sound card.
const harmonicsFloor = -140

// distortionSpans gives the three figures, or nil if there are none.
func distortionSpans(d *distortion.Figures, s style) []span {
	if math.IsNaN(d.THDN) {
		return nil
	}
	var spans []span
	if !math.IsNaN(d.THD) {
		percent := 100 * dsp.Amplitude(d.THD)
		spans = append(spans, span{fmt.Sprintf("THD %.1f dB (%.*f%%)", d.THD, decimals(percent/10, mostDigits), percent), s})
	} else if !math.IsNaN(d.THDUnder) {
		spans = append(spans, span{fmt.Sprintf("THD under %.0f dB", math.Ceil(d.THDUnder)), s})
	}
	return append(spans, span{fmt.Sprintf("THD+N %.1f dB", d.THDN), s}, span{fmt.Sprintf("SNR %.1f dB", d.SNR), s})
}

// distortion gives that of the last gate, while its tone lasts.
func (m Monitor) distortion() []span {
	if !m.hasValue() || !m.hasTone() {
		return []span{{"THD -", faint}, {"THD+N -", faint}, {"SNR -", faint}}
	}
	if spans := distortionSpans(&m.Report.Last.Distortion, bold); spans != nil {
		return spans
	}
	return []span{{needsSteadyTone, normal}}
}

const needsSteadyTone = "distortion needs a clear, steady tone of 20 Hz or more"

// drawHarmonics draws a bar for each harmonic of the last gate, over its number and its level.
func (m Monitor) drawHarmonics(b box) {
	const labelRows, levelWidth = 2, 5
	b = heading(b, "harmonics, dB against the tone")
	if !m.hasValue() || !m.hasTone() {
		return
	}
	harmonics := &m.Report.Last.Distortion.Harmonics
	wide := b.w / len(harmonics)
	for i, db := range harmonics {
		column := b.part(i*wide, 0, wide-1, b.h)
		column.centre(b.h-1, fmt.Sprint(i+2), faint)
		level := unknown
		if !math.IsNaN(db) {
			level = signed(db, 0)
			bar := column.part(0, 0, column.w, b.h-labelRows)
			for x := range bar.w {
				bar.bar(x, max(0, min(1, 1-db/harmonicsFloor)), trace)
			}
		}
		if wide >= levelWidth {
			column.centre(b.h-labelRows, level, normal)
		}
	}
}
