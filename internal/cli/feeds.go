package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/osc"
	"github.com/nift/nift/internal/output/outfile"
)

// feeds are where a command's results go besides its rows or its view. An empty name is none.
type feeds struct {
	plot, osc, midi string
	force           bool
	sender          *osc.Sender // to osc, once prepared
}

func (f *feeds) offerPlot(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.plot, "plot", "", "draw the run in this `FILE`, .svg or .png, at the end")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace the files to be written if they exist")
}

func (f *feeds) offerOSC(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.osc, "osc", "",
		"also send Open Sound Control over UDP to this `HOST:PORT`; a bare port is on this machine")
}

// prepare checks the picture's name, and opens the way for OSC, which closeOSC closes.
func (f *feeds) prepare() error {
	if err := chart.Check(f.plot); f.plot != "" && err != nil {
		return usage(fmt.Errorf("--plot: %w", err))
	}
	if f.osc == "" {
		return nil
	}
	address, err := parseAddress(f.osc)
	if err != nil {
		return usage(fmt.Errorf("--osc: %w", err))
	}
	f.sender, err = osc.Dial(address)
	if err != nil {
		return usage(fmt.Errorf("--osc: %w: give the receiver's address, such as 127.0.0.1:9000", err))
	}
	return nil
}

func (a *app) closeOSC(f *feeds) {
	if f.sender == nil {
		return
	}
	if unsent, cause := f.sender.Close(); cause != nil {
		a.log.Warn().Err(cause).Int64("messages", unsent).Msg("some OSC was not sent")
	} else if unsent > 0 {
		a.log.Warn().Int64("messages", unsent).
			Msg(`some OSC was not sent, as it came too fast: "nift tune --osc" plays a file in real time`)
	}
}

// parseAddress reads HOST:PORT. With no host it means the loopback interface.
func parseAddress(text string) (string, error) {
	if !strings.Contains(text, ":") {
		text = ":" + text
	}
	host, port, err := net.SplitHostPort(text)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return "", fmt.Errorf("%q is not a port such as 9464, or an address such as 192.168.1.2:9464",
			strings.TrimPrefix(text, ":"))
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// createOutputs is [outfile.CreateAll], and refuses the name of the log file too.
func (a *app) createOutputs(inputs []string, force bool, wanted ...outfile.Output) ([]*os.File, error) {
	files, err := outfile.CreateAll(wanted, append([]string{a.settings.LogFile}, inputs...), force)
	if _, ok := errors.AsType[outfile.NameError](err); ok {
		return nil, usage(err)
	}
	return files, err
}

// savePlot draws a picture of an input in a file and closes it, unless that is nil.
func savePlot(file *os.File, in input, picture chart.Chart) error {
	if file == nil {
		return nil
	}
	title := in.Info().Name
	if in.demo {
		title = "DEMO: a generated signal"
	}
	return cmp.Or(chart.Write(file, file.Name(), title, picture), file.Close())
}

// cutShort turns a closed standard output into an error if files were being written, since those are then incomplete.
func cutShort(err error, files ...*os.File) error {
	if isClosedOutput(err) && slices.ContainsFunc(files, func(f *os.File) bool { return f != nil }) {
		return errors.New("the reader of the rows left, so the files have only the input up to then")
	}
	return err
}
