//go:build !windows

package cli

// HoldWindow returns at once. Only Windows closes a terminal as soon as its program exits.
func HoldWindow() {}
