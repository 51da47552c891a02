// Manual writes nift's man pages from its help. It is a program of its own, so
// that nift does not carry the formatter.
//
//	go run ./internal/dev/manual config.yaml VERSION FOLDER
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra/doc"

	"github.com/nift/nift/internal/cli"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "manual:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 3 {
		return errors.New("usage: manual config.yaml VERSION FOLDER")
	}
	defaults, err := os.ReadFile(args[0])
	if err != nil {
		return err
	}
	root, err := cli.Commands(defaults)
	if err != nil {
		return err
	}
	root.DisableAutoGenTag = true
	return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "nift " + args[1], Manual: "nift manual"}, args[2])
}
