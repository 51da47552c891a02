package cli

import (
	"cmp"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/config"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/rows"
)

func newTrack(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "track [INPUT]",
		Short:   "Print readings as CSV or JSON Lines",
		Long:    "Print one reading every --hop on standard output." + inputHelp,
		Example: "  nift track take.wav > take.csv\n  nift track --format jsonl --duration 10s",
		RunE:    a.track,
	}
	a.loader.Bind(cmd.Flags(), config.Rows, config.Track, config.Concert, config.Tuning, config.Mode)
	a.takeInput(cmd)
	return cmd
}

func (a *app) track(cmd *cobra.Command, args []string) error {
	s := &a.settings
	profile, err := a.prepareMode()
	if err != nil {
		return err
	}
	a.eachChannel, a.buffer = true, hopBuffer(s.Hop, cmp.Or(s.Rate, defaultRate))
	in, err := a.openInput(cmd, args)
	if err == nil && in.device && s.Rate == 0 && hopAt(s.Hop, in.Info().Rate) != hopAt(s.Hop, defaultRate) {
		// The device has its own rate, so the buffer is not a hop after all.
		s.Rate = in.Info().Rate
		in.Close()
		in, err = a.openDevice()
	}
	if err != nil {
		return err
	}
	defer in.Close()
	p, err := a.newTuningPipeline(in, s.Hop.Samples(in.Info().Rate))
	if err != nil {
		return err
	}
	var lost int64
	out, write := a.trackRows(os.Stdout, in.streaming, p.Rate())
	if s.Strum {
		write, err = a.strumRows(out, p.Rate())
	} else if profile != nil {
		write, err = a.pianoRows(out, p.Rate(), profile)
	}
	if err != nil {
		return err
	}
	err = p.Run(cmd.Context(), func(hop *pipeline.Hop) error {
		lost = hop.TotalLost
		return write(hop)
	})
	a.reportFaults(in, lost)
	return cmp.Or(out.Flush(), ended(err, in.streaming))
}

// trackRows returns the table of "nift track", and what adds a hop to it.
func (a *app) trackRows(w io.Writer, eager bool, rate float64) (*rows.Track, pipeline.Consumer) {
	s := &a.settings
	if s.Channel == config.AllChannels {
		out := rows.NewChannelTrack(w, s.Format, eager, rate, s.Tuning)
		return out, func(hop *pipeline.Hop) error { return out.WriteChannel(&hop.Reading, hop.Channel) }
	}
	out := rows.NewTrack(w, s.Format, eager, rate, s.Tuning)
	return out, func(hop *pipeline.Hop) error { return out.Write(&hop.Reading) }
}

// hopAt returns the samples between readings.
func hopAt(hop config.Hop, rate float64) int {
	return cmp.Or(hop.Samples(rate), pipeline.DefaultHop(rate))
}

// hopBuffer returns how much sound to ask of a device at a time. A callback in
// the middle of a hop brings no row sooner, and waking for it costs more than
// tracking it, so a buffer is one hop where devices can do that well.
func hopBuffer(hop config.Hop, rate float64) time.Duration {
	const shortest, longest = 4 * time.Millisecond, 100 * time.Millisecond
	length := time.Duration(float64(hopAt(hop, rate)) / rate * float64(time.Second))
	if length < shortest || length > longest {
		return 0
	}
	return length
}
