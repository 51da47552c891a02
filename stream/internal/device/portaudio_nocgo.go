//go:build !cgo

package device

import "fmt"

var errNoCgo = fmt.Errorf("%w: this program was built without cgo, "+
	"which PortAudio needs; install PortAudio and a C compiler, and build with CGO_ENABLED=1", ErrNoDevice)

// List returns the devices.
func List(func(string)) ([]Device, error) { return nil, errNoCgo }

func openDevice(request, direction) (*port, error) { return nil, errNoCgo }

// PlayRate returns the best rate at which to play on a device.
func PlayRate(Config) (float64, error) { return 0, errNoCgo }
