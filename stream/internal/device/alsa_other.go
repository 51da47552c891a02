//go:build cgo && !linux

package device

func unloadPlugins() {}
func hideEncoder()   {}
