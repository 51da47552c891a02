package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/stream"
)

func newDevices(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the sound devices",
		Long: "List the sound devices. To choose one in another command, give --device a part of its name.\n" +
			"A card is not listed while another program is using it.",
		Example: help.Examples([][2]string{
			{"See what is connected.", "nift devices"},
			{"Print the list for a script.", "nift devices --format json"},
		}),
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
