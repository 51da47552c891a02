//go:build cgo && !linux

package stream

func unloadPlugins() {}
func hideEncoder()   {}
