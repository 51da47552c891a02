package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/stream"
)

func newDevices(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the sound devices",
		Long: "List the sound devices. --device takes an index, or part of a name.\n" +
			"A card that another program is using is not listed, and later indices move up.",
		Args: atMost(0),
	}
	wantsJSON := reportFormat(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		isJSON, err := wantsJSON()
		if err != nil {
			return err
		}
		devices, err := stream.Devices(a.logLibraries)
		switch {
		case err != nil:
			return err
		case isJSON:
			return rows.DevicesJSON(os.Stdout, devices)
		case len(devices) == 0:
			_, err := fmt.Println(`No sound devices. Connect one, close any program that is using it, or try "nift --demo".`)
			return err
		}
		return rows.DevicesTable(os.Stdout, devices)
	}
	return cmd
}
