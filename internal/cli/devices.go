package cli

import (
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/escape"
	"github.com/nift/nift/stream"
)

func newDevices(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "devices",
		Short: "List the sound devices",
		Long:  "List the sound devices. --device takes an index, or part of a name.",
		Args:  atMost(0),
		RunE:  func(*cobra.Command, []string) error { return a.devices() },
	}
}

func (a *app) devices() error {
	devices, err := stream.Devices(a.logLibraries)
	if err != nil {
		return err
	}
	if len(devices) == 0 {
		_, err := fmt.Println(`No sound devices. Connect one, or try "nift --demo".`)
		return err
	}
	// The table keeps its rows, and any error, until Flush.
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "INDEX\tIN\tOUT\tRATE\tDEFAULT\tSYSTEM\tNAME")
	for _, d := range devices {
		var roles []string
		if d.DefaultInput {
			roles = append(roles, "in")
		}
		if d.DefaultOutput {
			roles = append(roles, "out")
		}
		_, _ = fmt.Fprintf(table, "%d\t%d\t%d\t%g\t%s\t%s\t%s\n",
			d.Index, d.Inputs, d.Outputs, d.Rate, strings.Join(roles, ","), escape.Text(d.HostAPI), escape.Text(d.Name))
	}
	return table.Flush()
}
