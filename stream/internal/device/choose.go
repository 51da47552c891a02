package device

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

type direction string

const (
	input  direction = "input"
	output direction = "output"
)

// offers returns the device's channels in one direction, and whether it is the
// default there.
func (d Device) offers(dir direction) (channels int, isDefault bool) {
	if dir == input {
		return d.Inputs, d.DefaultInput
	}
	return d.Outputs, d.DefaultOutput
}

// serverRate is the frames a second at which PipeWire, ALSA's mixer and most
// PulseAudio servers run.
const serverRate = 48000

// ratesToTry returns the rates to ask for, best first. ALSA's virtual devices
// take any rate and resample, so the one listed for them is PortAudio's guess.
func (d Device) ratesToTry(asked float64) []float64 {
	const guess = 44100
	switch {
	case asked != 0:
		return []float64{asked}
	case d.isVirtual() && d.Rate == guess:
		return []float64{serverRate, d.Rate}
	}
	return []float64{d.Rate}
}

func (d Device) isVirtual() bool {
	return d.HostAPI == "ALSA" && slices.Contains([]string{"default", "sysdefault", "pulse", "pipewire"}, d.Name)
}

// stereo is the channels captured by default.
const stereo = 2

// channelsToOpen resolves the Channels of a [Config].
func (d Device) channelsToOpen(dir direction, asked int) (int, error) {
	most, _ := d.offers(dir)
	switch {
	case asked > most:
		return 0, fmt.Errorf("%s device %q has no channel %d: it has %d", dir, d.Name, asked, most)
	case asked > 0:
		return asked, nil
	case asked == AllChannels && !d.isVirtual():
		return most, nil
	}
	return min(most, stereo), nil
}

// chooseDevice finds the device that a [Config] names.
func chooseDevice(all []Device, dir direction, name string) (Device, error) {
	index, err := strconv.Atoi(name)
	isIndex := err == nil
	var usable, exact, partial []Device
	for _, d := range all {
		channels, isDefault := d.offers(dir)
		if channels == 0 {
			continue
		}
		usable = append(usable, d)
		switch {
		case name == "" && isDefault, isIndex && d.Index == index, strings.EqualFold(d.Name, name):
			exact = append(exact, d)
		// A wrong index must not choose "hw:1,0", but "820" may be a model number.
		case isIndex && len(name) <= maxIndexDigits:
		case strings.Contains(strings.ToLower(d.Name), strings.ToLower(name)):
			partial = append(partial, d)
		}
	}
	matches := exact
	if len(matches) == 0 {
		matches = partial
	}
	switch {
	case len(usable) == 0:
		return Device{}, fmt.Errorf("%w for %s", ErrNoDevice, dir)
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) == 0:
		return Device{}, fmt.Errorf("no %s device matches %q: choose from %s", dir, name, describe(usable))
	case name == "":
		return Device{}, fmt.Errorf("there is no default %s device: choose from %s", dir, describe(usable))
	}
	return Device{}, fmt.Errorf("%q matches several %s devices: choose by number from %s", name, dir, describe(matches))
}

// maxIndexDigits is the length up to which a number is only ever an index.
const maxIndexDigits = 2

func describe(devices []Device) string {
	names := make([]string, len(devices))
	for i, d := range devices {
		names[i] = fmt.Sprintf("%d %q", d.Index, d.Name)
	}
	return strings.Join(names, ", ")
}
