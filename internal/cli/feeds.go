package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net"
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
	cmd.Flags().StringVar(&f.plot, "plot", "", "at the end, save a picture in this `FILE`, which ends with .svg or .png")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace output files that already exist")
}

func (f *feeds) offerOSC(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.osc, "osc", "",
		"send Open Sound Control to this `HOST:PORT`, or to a port on this computer")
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

// outputs returns a set of outputs that spares the inputs, the settings and the log.
func (a *app) outputs(inputs []string, force bool) *outfile.Set {
	set := outfile.NewSet(force, inputs...)
	set.Protect("is named twice: give the log a file of its own", a.settings.LogFile)
	set.Protect(holdsSettings, a.loader.Files()...)
	return set
}

const holdsSettings = "holds settings that nift reads: name another file"

// startOutputs is [outfile.Set.Start], with the exit code that its error calls for.
func startOutputs(set *outfile.Set) error {
	err := set.Start()
	if _, ok := errors.AsType[outfile.NameError](err); ok {
		return usage(err)
	}
	return err
}

// savePlot draws a picture of an input in a file, unless that is nil.
func savePlot(file *outfile.Result, in input, picture chart.Chart) error {
	title := in.Info().Name
	if in.demo {
		title = "DEMO: a generated signal"
	}
	return saveChart(file, title, picture)
}

func saveChart(file *outfile.Result, title string, picture chart.Chart) error {
	if file == nil {
		return nil
	}
	var drawn bytes.Buffer
	if err := chart.Write(&drawn, file.Path, title, picture); err != nil {
		return err
	}
	return file.Save(drawn.Bytes())
}

// cutShort turns a closed standard output into an error if any file was being written, since that is then incomplete.
func cutShort(err error, paths ...string) error {
	if isClosedOutput(err) && cmp.Or(paths...) != "" {
		return errors.New("the program that was reading the rows has ended, so the files stop short")
	}
	return err
}
