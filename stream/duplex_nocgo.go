//go:build !cgo

package stream

func openDuplex(DeviceConfig, Output) (*port, error) { return nil, errNoCgo }
