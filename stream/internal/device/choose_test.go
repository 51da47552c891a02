package device

import (
	"cmp"
	"errors"
	"strings"
	"testing"
)

func TestChooseDevice(t *testing.T) {
	devices := []Device{
		{Index: 0, Name: "HDMI (hw:0,3)", Outputs: 8},
		{Index: 1, Name: "USB UMC404 (hw:7,0)", Inputs: 4},
		{Index: 2, Name: "USB mic\x1b", Inputs: 1},
		{Index: 3, Name: "sysdefault", Inputs: 2},
		{Index: 4, Name: "default", Inputs: 2, DefaultInput: true},
	}
	for name, want := range map[string]int{"": 4, "Default": 4, "2": 2, "umc": 1, "404": 1, "hw:": 1} {
		if got, err := chooseDevice(devices, input, name); err != nil || got.Index != want {
			t.Errorf("%q chose %d, %v; want %d", name, got.Index, err, want)
		}
	}
	for name, want := range map[string]string{
		"usb":  `from 1 "USB UMC404 (hw:7,0)", 2 "USB mic\x1b"`,
		"hdmi": "in use is not listed",
		"0":    "no input device matches",
		"7":    "no input device matches",
	} {
		if _, err := chooseDevice(devices, input, name); err == nil || errors.Is(err, ErrNoDevice) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", name, err, want)
		}
	}
	if _, err := chooseDevice(devices[:1], input, ""); !errors.Is(err, ErrNoDevice) {
		t.Errorf("with outputs only: %v", err)
	}
}

// windows returns a laptop's devices as PortAudio lists them. MME cuts names at 31 characters.
func windows() (all []Device) {
	const microphone, usb = "Microphone Array (Realtek High Definition Audio)", "Line (UMC202)"
	for _, api := range []string{mmeAPI, directSoundAPI, wasapiAPI, wdmAPI} {
		name := map[string]string{mmeAPI: microphone[:31], wdmAPI: "Microphone Array (Realtek HD Audio Mic input)"}[api]
		all = append(all,
			Device{Index: len(all), Name: cmp.Or(name, microphone), HostAPI: api, Inputs: 4, Rate: 48000, DefaultInput: true},
			Device{Index: len(all) + 1, Name: usb, HostAPI: api, Inputs: 2, Rate: 44100})
	}
	return all
}

func TestOnWindowsANameMeansOneDeviceAndWASAPIIsPreferred(t *testing.T) {
	all := windows()
	preferWASAPI(all, mmeAPI)
	for name, want := range map[string]int{
		"": 4, "microphone": 4, all[0].Name: 4, "line (umc202)": 5, "umc": 5, "1": 1, "mic input": 6,
	} {
		if got, err := chooseDevice(all, input, name); err != nil || got.Index != want {
			t.Errorf("%q chose %d, %v; want %d", name, got.Index, err, want)
		}
	}
	if _, err := chooseDevice(all, input, "e"); err == nil || strings.Count(err.Error(), "UMC202") != 1 {
		t.Errorf("two devices match: %v", err)
	}
	old := windows()[:4]
	preferWASAPI(old, mmeAPI)
	if got, err := chooseDevice(old, input, "umc"); err != nil || got.Index != 1 || !old[0].DefaultInput ||
		old[2].DefaultInput {
		t.Errorf("with no WASAPI, chose %d, %v, from %+v", got.Index, err, old)
	}
}
