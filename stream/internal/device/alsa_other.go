//go:build cgo && !linux

package device

func unloadPlugins() {}
func hideEncoder()   {}

func alsaResamples(string, direction, float64) bool { return false }
