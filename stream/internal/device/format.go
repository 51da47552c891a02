package device

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
)

// serverRate is the frames a second at which PipeWire, ALSA's mixer and most
// PulseAudio servers run.
const serverRate = 48000

// A side is one direction of a stream that is about to be opened.
type side struct {
	Device
	dir      direction
	channels int
	// resamples says whether ALSA would resample for a device of that name. It
	// must be asked while the device is not open.
	resamples func(name string, dir direction, rate float64) bool
}

// isResampled reports whether ALSA itself would convert to rate. It does that
// by a ratio of whole period sizes, up to 10 cents off, and does not tell.
func (s side) isResampled(rate float64) bool {
	return s.HostAPI == alsaAPI && rate != s.Rate && !strings.Contains(s.Name, "(hw:") && s.resamples(s.Name, s.dir, rate)
}

// ratesToTry returns the rates to ask for, best first. A sound server takes any
// rate, so the one listed for it is PortAudio's guess.
func (s side) ratesToTry(asked float64) []float64 {
	const guess = 44100
	switch {
	case asked != 0:
		return []float64{asked}
	case s.isVirtual() && s.Rate == guess && !s.isResampled(serverRate):
		return []float64{serverRate, s.Rate}
	}
	return []float64{s.Rate}
}

// errChannels is a host API's refusal of a number of channels.
var errChannels = errors.New("it refuses that number of channels")

// negotiate calls open with each rate until one works, and returns the last
// that it tried. Where the channels are refused, it sets those of the sides to
// all that their devices have, as WASAPI may demand, and tries again.
func negotiate(config Config, open func(rate float64) error, sides ...*side) (rate float64, err error) {
	for _, rate = range sides[0].ratesToTry(config.Rate) {
		var resampled []*side
		for _, s := range sides {
			if s.isResampled(rate) {
				resampled = append(resampled, s)
			}
		}
		err = open(rate)
		if errors.Is(err, errChannels) {
			for _, s := range sides {
				s.channels, _ = s.offers(s.dir)
			}
			err = open(rate)
		}
		if err != nil {
			continue
		}
		for _, s := range sides {
			config.notify(slog.LevelInfo, s.opened(rate))
		}
		for _, s := range resampled {
			config.notify(slog.LevelWarn, fmt.Sprintf(
				"ALSA resamples %s device %q to %g Hz, which can put every pitch 10 cents off: use its own rate, %g Hz",
				s.dir, s.Name, rate, s.Rate))
		}
		break
	}
	return rate, err
}

// opened says which device it is, since an index moves when another card is busy.
func (s side) opened(rate float64) string {
	line := fmt.Sprintf("opened %s device %d, %q (%s), at %g Hz", s.dir, s.Index, s.Name, s.HostAPI, rate)
	if s.dir == input && !s.flagsOverflow() {
		line += "; it never reports an overflow, so samples that it loses are counted only in a pause of over a second"
	}
	return line
}

func (c Config) notify(level slog.Level, line string) {
	if c.Notify != nil {
		c.Notify(level, line)
	}
}

func (d Device) isVirtual() bool {
	return d.HostAPI == alsaAPI && slices.Contains([]string{"default", "sysdefault", "pulse", "pipewire"}, d.Name)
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
