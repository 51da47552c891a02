package cli

import (
	"cmp"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
)

func newTrack(a *app) *cobra.Command {
	var f feeds
	cmd := &cobra.Command{
		Use:   "track [INPUT]",
		Short: "Print the pitch 200 times a second, as CSV or JSON",
		Long:  "Print a row with the frequency, note and level for every 5 ms of sound." + inputHelp,
		Example: help.Examples([][2]string{
			{"Turn a recording into a table.", "nift track take.wav > take.csv"},
			{"Draw its pitch too.", "nift track --plot pitch.svg take.wav > take.csv"},
			{"Print ten seconds of the microphone as JSON Lines.", "nift track --format jsonl --duration 10s"},
		}),
		RunE: func(cmd *cobra.Command, args []string) error { return a.track(cmd, args, &f) },
	}
	a.loader.Bind(cmd.Flags(), config.Rows, config.Track)
	f.offerPlot(cmd)
	f.offerOSC(cmd)
	a.loader.Bind(cmd.Flags(), config.Concert, config.Tuning, config.Mode)
	help.Common(cmd, "hop format plot beats confidence")
	a.takeInput(cmd)
	return cmd
}

func (a *app) track(cmd *cobra.Command, args []string, f *feeds) error {
	s := &a.settings
	m, err := a.prepareMode()
	if err != nil {
		return err
	}
	if err := f.prepare(); err != nil {
		return err
	}
	defer a.closeOSC(f)
	in, err := a.openHopInput(cmd, args, s.Hop, inputOptions{eachChannel: true})
	if err != nil {
		return err
	}
	defer in.Close()
	tracking := a.trackingFor(&m.tuning)
	tracking.Hop = hopAt(s.Hop, in.Info().Rate)
	p, err := a.newPipeline(in, tracking)
	if err != nil {
		return err
	}
	var picture *chart.Pitch
	stdout, sender := io.Writer(os.Stdout), f.sender
	if f.plot != "" {
		picture = chart.NewPitch(m.tuning, float64(tracking.Hop)/p.Rate(), a.lineNames(in.Info().Channels)...)
		stdout = outfile.Cancelable(cmd.Context(), stdout) // a stuck reader must not cost the picture
	}
	out, row := a.trackRows(stdout, in.streaming, p.Rate(), m.tuning)
	write, err := a.readings(p.Rate(), m.profile, func(r *estimator.Reading, line int, remark rows.Remark) error {
		at := float64(r.Samples) / p.Rate()
		if sender != nil {
			sender.Reading(&m.tuning, r, at, remark.Channel, remark.Key)
		}
		if picture != nil {
			picture.Add(line, at, r)
		}
		return row(r, remark)
	})
	if err != nil {
		return err
	}
	set := a.outputs(args, f.force)
	plot := set.Result(f.plot)
	if err := startOutputs(set); err != nil {
		return err
	}
	err = p.Run(cmd.Context(), write)
	a.reportFaults(in, p.Lost())
	err = cmp.Or(out.Flush(), ended(err, in.streaming))
	return cmp.Or(savePlot(plot, in, picture), cutShort(err, f.plot))
}

// openHopInput is openInput for a command that wants each hop as soon as it can be had.
func (a *app) openHopInput(cmd *cobra.Command, args []string, hop config.Hop, options inputOptions) (input, error) {
	s := &a.settings
	options.buffer = hopBuffer(hop, cmp.Or(s.Rate, defaultRate))
	in, err := a.openInput(cmd, args, options)
	if err == nil && in.device && s.Rate == 0 && hopAt(hop, in.Info().Rate) != hopAt(hop, defaultRate) {
		// The device has its own rate, so the buffer is not a hop after all.
		options.rate = in.Info().Rate
		in.Close()
		return a.openDevice(options)
	}
	return in, err
}

// trackRows returns the table of "nift track", and what adds a reading to it.
func (a *app) trackRows(
	w io.Writer, eager bool, rate float64, t tuning.Tuning,
) (*rows.Track, func(*estimator.Reading, rows.Remark) error) {
	s := &a.settings
	extras := rows.Extras{Channel: s.Channel == config.AllChannels, Confidence: s.Confidence, Beats: s.Beats}
	out := rows.NewTrack(w, s.Format, eager, rate, t, extras)
	if s.Strum {
		return out, out.WriteString
	}
	return out, out.Write
}

// hopAt returns the samples between readings.
func hopAt(hop config.Hop, rate float64) int {
	return cmp.Or(hop.Samples(rate), pipeline.DefaultHop(rate))
}

// hopBuffer returns how much sound to ask of a device at a time. That is one hop, where devices can do it well.
// A callback in the middle of a hop would bring no row sooner, and waking for it costs more than tracking it.
func hopBuffer(hop config.Hop, rate float64) time.Duration {
	const shortest, longest = 4 * time.Millisecond, 100 * time.Millisecond
	length := time.Duration(float64(hopAt(hop, rate)) / rate * float64(time.Second))
	if length < shortest || length > longest {
		return 0
	}
	return length
}
