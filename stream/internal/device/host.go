package device

import "slices"

// Host APIs, as PortAudio names them.
const (
	alsaAPI        = "ALSA"
	jackAPI        = "JACK Audio Connection Kit"
	pulseAPI       = "PulseAudio"
	wasapiAPI      = "Windows WASAPI"
	mmeAPI         = "MME"
	directSoundAPI = "Windows DirectSound"
	wdmAPI         = "Windows WDM-KS"
)

// isSuperseded reports whether WASAPI reaches the same hardware, and should
// be preferred. MME takes 90 ms at best.
func (d Device) isSuperseded() bool {
	return slices.Contains([]string{mmeAPI, directSoundAPI, wdmAPI}, d.HostAPI)
}

// flagsOverflow reports whether PortAudio tells when the device loses samples.
func (d Device) flagsOverflow() bool {
	return !slices.Contains([]string{wasapiAPI, directSoundAPI, pulseAPI}, d.HostAPI)
}

// preferWASAPI takes a list in which each host API's own defaults are marked,
// and leaves those of WASAPI if it has them, and otherwise of the system's API.
func preferWASAPI(all []Device, system string) {
	keep := func(mark func(*Device) *bool) {
		api := system
		if slices.ContainsFunc(all, func(d Device) bool { return d.HostAPI == wasapiAPI && *mark(&d) }) {
			api = wasapiAPI
		}
		for i := range all {
			*mark(&all[i]) = *mark(&all[i]) && all[i].HostAPI == api
		}
	}
	keep(func(d *Device) *bool { return &d.DefaultInput })
	keep(func(d *Device) *bool { return &d.DefaultOutput })
}

// distinct drops the matches for a name that are the same device again, under
// another host API. Windows lists each under four, by names that differ a little.
func distinct(matches []Device) (kept []Device) {
	wasapi := slices.ContainsFunc(matches, func(d Device) bool { return d.HostAPI == wasapiAPI })
	for _, d := range matches {
		again := slices.ContainsFunc(kept, func(k Device) bool { return k.Name == d.Name && k.HostAPI != d.HostAPI })
		if !again && (!wasapi || !d.isSuperseded()) {
			kept = append(kept, d)
		}
	}
	return kept
}
