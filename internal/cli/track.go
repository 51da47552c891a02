package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/config"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/rows"
)

func newTrack(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "track [INPUT]",
		Short:   "Print readings as CSV or JSON Lines",
		Long:    "Print one reading every --hop samples on standard output." + inputHelp,
		Example: "  nift track take.wav > take.csv\n  nift track --format jsonl --duration 10s",
		RunE:    a.track,
	}
	a.loader.Bind(cmd.Flags(), config.Rows, config.Track, config.Tuning)
	a.takeInput(cmd)
	return cmd
}

func (a *app) track(cmd *cobra.Command, args []string) error {
	in, err := a.openInput(cmd, args)
	if err != nil {
		return err
	}
	defer in.Close()
	p, err := a.newTuningPipeline(in, a.settings.Hop)
	if err != nil {
		return err
	}
	out := rows.NewTrack(os.Stdout, a.settings.Format, in.streaming, p.Rate(), a.settings.Tuning)
	var lost int64
	err = p.Run(cmd.Context(), func(hop *pipeline.Hop) error {
		lost = hop.TotalLost
		return out.Write(&hop.Reading)
	})
	a.reportLoss(lost)
	if flushErr := out.Flush(); flushErr != nil {
		return flushErr
	}
	return ended(err, in.streaming)
}
