package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/midi"
	"github.com/nift/nift/internal/output/midi/jack"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
)

// liveMIDI is the value of --midi that names no file.
const liveMIDI = "jack"

func newNotes(a *app) *cobra.Command {
	var f feeds
	cmd := &cobra.Command{
		Use:   "notes [INPUT]",
		Short: "List the notes that are played, or turn them into MIDI",
		Long:  "Print a row for each note that is played. At the end, say which notes were sharp or flat." + inputHelp,
		Example: help.Examples([][2]string{
			{"List the notes in a recording.", "nift notes take.wav > notes.csv"},
			{"Make a picture and a MIDI file of them.", "nift notes --plot take.svg --midi take.mid take.wav"},
			{"Play a synthesizer from the microphone.", "nift notes --midi jack"},
		}),
		RunE: func(cmd *cobra.Command, args []string) error { return a.notes(cmd, args, &f) },
	}
	a.loader.Bind(cmd.Flags(), config.Rows)
	cmd.Flags().StringVar(&f.midi, "midi", "",
		"save the notes in this MIDI `FILE`, or give jack to play them live")
	f.offerPlot(cmd)
	f.offerOSC(cmd)
	a.loader.Bind(cmd.Flags(), config.Concert, config.Tuning)
	help.Common(cmd, "plot midi a4 device")
	a.takeInput(cmd)
	return cmd
}

func (a *app) notes(cmd *cobra.Command, args []string, f *feeds) (err error) {
	s, names := &a.settings, a.settings.Tuning.Chromatic() // a melody is not all open strings
	tendency := notes.NewTendency(names)
	listeners, midiPath := []notes.Listener{tendency.Listen}, f.midi
	switch {
	case s.IQ:
		return usage(errors.New("notes cannot be found in a radio's signal: leave out --iq"))
	case strings.EqualFold(f.midi, liveMIDI):
		port, err := jack.Open()
		if err != nil {
			return err
		}
		defer port.Close()
		a.log.Info().Msgf("playing through the JACK port %s: connect it to a synthesizer", port.Name())
		listeners, midiPath = append(listeners, midi.Live(names, port.Play)), ""
	case f.midi != "" && !slices.Contains([]string{".mid", ".midi"}, strings.ToLower(filepath.Ext(f.midi))):
		return usage(fmt.Errorf("--midi: %q is neither %s nor a name that ends with .mid", f.midi, liveMIDI))
	}
	if err := f.prepare(); err != nil {
		return err
	}
	defer a.closeOSC(f)
	in, err := a.openHopInput(cmd, args, config.Hop{}, inputOptions{})
	if err != nil {
		return err
	}
	if midiPath != f.midi {
		in = in.paced()
	}
	defer in.Close()
	p, err := a.newPipeline(in, a.trackingFor(&s.Tuning))
	if err != nil {
		return err
	}
	set := a.outputs(args, f.force)
	plot, midiFile := set.Result(f.plot), set.File(midiPath)
	if err := startOutputs(set); err != nil {
		return err
	}
	if f.sender != nil {
		listeners = append(listeners, f.sender.Notes(names))
	}
	if midiFile != nil {
		defer func() { err = cmp.Or(midiFile.Close(), err) }()
		file, err := midi.NewFile(midiFile, names)
		if err != nil {
			return err
		}
		listeners = append(listeners, file.Listen)
	}
	var picture *chart.Pitch
	if plot != nil {
		picture = chart.NewPitch(names, float64(pipeline.DefaultHop(in.Info().Rate))/p.Rate(), "")
		listeners = append(listeners, picture.Listen)
	}
	out := rows.NewNotes(outfile.Cancelable(cmd.Context(), os.Stdout), s.Format, in.Info().Live || in.streaming, names)
	segmenter := notes.New(p.Rate(), append(listeners, out.Listen)...)
	err = p.Run(cmd.Context(), func(hop *pipeline.Hop) error {
		if picture != nil {
			picture.Add(0, float64(hop.Reading.Samples)/p.Rate(), &hop.Reading)
		}
		return segmenter.Write(hop.Samples, &hop.Reading)
	})
	err = cmp.Or(ended(err, in.streaming), segmenter.Close(), out.Flush())
	a.reportFaults(in, p.Lost())
	for _, line := range tendency.Summary() {
		fmt.Fprintln(os.Stderr, line)
	}
	return cmp.Or(savePlot(plot, in, picture), cutShort(err, f.plot, midiPath))
}
