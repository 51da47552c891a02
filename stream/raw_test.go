package stream

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestRawReadsEachFormat(t *testing.T) {
	for format, file := range map[string]string{
		"u8": "\xC0\x40", "S16LE": halves16, "s24le": "\x00\x00\x40\x00\x00\xC0",
		"s32le": "\x00\x00\x00\x40\x00\x00\x00\xC0", "f32le": "\x00\x00\x00\x3F\x00\x00\x00\xBF",
	} {
		raw, want := Raw{Format: format, Rate: 400, Channels: 2}, []float32{0.5, -0.5}
		got := drain(raw.Open(save(t, "raw", []byte(file))))
		if !slices.Equal(got.samples, want) || got.info.Frames != 1 || got.info.Rate != 400 || len(got.warnings) > 0 {
			t.Errorf("%s: %+v", format, got)
		}
		got = drain(raw.Decode(trickle([]byte(file+"\x01")), "pipe"))
		if !slices.Equal(got.samples, want) || got.info.Frames != 0 || len(got.warnings) != 1 {
			t.Errorf("%s, cut off in a pipe: %+v", format, got)
		}
	}
}

func TestRawRefusesWhatItCannotRead(t *testing.T) {
	for want, raw := range map[string]Raw{
		"use one of f32le, s16le": {"s16", 8000, 1},
		"rate of 0 Hz":            {"u8", 0, 1},
		"rate of NaN Hz":          {"u8", math.NaN(), 1},
		"0 channels":              {"u8", 8000, 0},
		"is empty":                {"u8", 8000, 1},
	} {
		if _, err := raw.Decode(strings.NewReader(""), "pipe"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
