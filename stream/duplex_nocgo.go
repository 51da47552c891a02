//go:build !cgo

package stream

func openDuplex(DeviceConfig, Output, duplexCallback) (*port, error) { return nil, errNoCgo }
