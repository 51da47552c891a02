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

// chooseDevice finds the device that a [Config] names.
func chooseDevice(all []Device, dir direction, name string) (Device, error) {
	index, err := strconv.Atoi(name)
	isIndex := err == nil
	var usable, matches []Device
	for _, d := range all {
		channels, isDefault := d.offers(dir)
		switch {
		case channels == 0:
			continue
		case name == "" && isDefault, isIndex && d.Index == index:
			return d, nil
		// A wrong index must not choose "hw:1,0", but "820" may be a model number.
		case isIndex && len(name) <= maxIndexDigits:
		case strings.Contains(strings.ToLower(d.Name), strings.ToLower(name)):
			matches = append(matches, d)
		}
		usable = append(usable, d)
	}
	matches = distinct(matches)
	exact := slices.DeleteFunc(slices.Clone(matches), func(d Device) bool { return !strings.EqualFold(d.Name, name) })
	if len(exact) > 0 {
		matches = exact
	}
	switch {
	case len(usable) == 0:
		return Device{}, fmt.Errorf("%w for %s (a card that is in use is not listed)", ErrNoDevice, dir)
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) == 0:
		return Device{}, fmt.Errorf("no %s device matches %q: choose from %s. A card that is in use is not listed: "+
			`close the program that has it, or share it through "default"`, dir, name, describe(usable))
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
