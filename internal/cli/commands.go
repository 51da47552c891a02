package cli

import (
	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/cli/config"
)

// Commands returns the tree of commands, to be described and not run. The
// defaults are the text of config.yaml.
func Commands(defaults []byte) (*cobra.Command, error) {
	loader, err := config.NewLoader(defaults)
	if err != nil {
		return nil, err
	}
	return newRoot(&app{loader: loader}), nil
}
