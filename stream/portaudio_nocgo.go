//go:build !cgo

package stream

import "fmt"

var errNoCgo = fmt.Errorf("%w: this program was built without cgo, which PortAudio needs; install PortAudio and a C compiler, and build with CGO_ENABLED=1", ErrNoDevice)

func listDevices(func(string)) ([]Device, error) { return nil, errNoCgo }

func openDevice(DeviceConfig, direction) (*port, error) { return nil, errNoCgo }
