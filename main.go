// Nift is a real-time audio frequency tracker: a tuner in the terminal, and a
// source of readings for other programs. Run "nift --help" for its commands.
package main

import (
	_ "embed"
	"os"

	"github.com/nift/nift/internal/cli"
)

//go:embed config.yaml
var defaults []byte

func main() {
	code := cli.Main(os.Args[1:], defaults)
	if code != 0 {
		cli.HoldWindow()
	}
	os.Exit(code)
}
