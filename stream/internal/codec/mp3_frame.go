package codec

import (
	"encoding/binary"
	"strings"
)

// An mpegHeader is the four bytes that start each frame of MPEG audio.
type mpegHeader uint32

const (
	mpegHeaderSize = 4 // bytes
	mpeg1          = 3 // version code; 2 is MPEG-2, and 0 is MPEG-2.5
	// mp3Frames is the frames of sound in one frame of MPEG-1 layer III.
	mp3Frames = 1152
	// mp3Delay is the frames by which every layer III decoder's output is late.
	mp3Delay = 529
)

func isMPEG(magic string) bool { return mpegHeaderOf([]byte(magic)).valid() }

func mpegHeaderOf(b []byte) mpegHeader { return mpegHeader(binary.BigEndian.Uint32(b)) }

func (h mpegHeader) version() int     { return int(h >> 19 & 3) }
func (h mpegHeader) layer() int       { return 4 - int(h>>17&3) }
func (h mpegHeader) bitRateCode() int { return int(h >> 12 & 15) }
func (h mpegHeader) rateCode() int    { return int(h >> 10 & 3) }

// valid leaves out layer I, which is all but extinct, and which the mark at the
// start of UTF-16 text would pass for.
func (h mpegHeader) valid() bool {
	return h>>21 == 0x7FF && h.version() != 1 && (h.layer() == 2 || h.layer() == 3) &&
		h.bitRateCode() != 15 && h.rateCode() != 3
}

// decodable reports whether the library decodes such a frame well. It refuses
// layer II, MPEG-2.5 and free bit rates, and garbles some MPEG-2 by as much
// as full scale.
func (h mpegHeader) decodable() bool {
	return h.valid() && h.version() == mpeg1 && h.layer() == 3 && h.bitRateCode() != 0
}

// kind names a valid frame that is not decodable.
func (h mpegHeader) kind() string {
	switch {
	case h.layer() == 2:
		return "MP2"
	case h.version() != mpeg1:
		return "MP3 at a rate under 32 kHz"
	}
	return "MP3 with a free bit rate"
}

func (h mpegHeader) channels() int {
	const mono = 3
	if h>>6&3 == mono {
		return 1
	}
	return 2
}

// rate returns a valid frame's sample rate.
func (h mpegHeader) rate() int {
	return [...]int{44100, 48000, 32000}[h.rateCode()] / [...]int{0: 4, 2: 2, mpeg1: 1}[h.version()]
}

// size returns the bytes of a valid frame whose bit rate is not free.
func (h mpegHeader) size() int {
	frames, kilobits := mp3Frames, [...]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	switch {
	case h.version() != mpeg1:
		kilobits = [...]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
		if h.layer() == 3 {
			frames /= 2
		}
	case h.layer() == 2:
		kilobits = [...]int{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384}
	}
	return frames/8*1000*kilobits[h.bitRateCode()]/h.rate() + int(h>>9&1)
}

// An mp3Index is what an encoder says of the whole file, in a first frame that
// holds no sound. Its fields count frames of sound, and are 0 if unknown.
type mp3Index struct {
	lead   int64 // decoded before the recording starts
	length int64 // of the recording
	trail  int64 // decoded after it ends
}

// parseMP3Index reads a whole decodable frame as a Xing, Info or VBRI index.
func parseMP3Index(frame []byte) (index mp3Index, ok bool) {
	be := binary.BigEndian
	const vbriAt, vbriCountAt = 36, 50
	if string(frame[vbriAt:][:4]) == "VBRI" {
		// Encoders differ on whether the index counts itself.
		return mp3Index{length: max(0, int64(be.Uint32(frame[vbriCountAt:]))-1) * mp3Frames}, true
	}
	sideInfo := [...]int{1: 17, 2: 32}[mpegHeaderOf(frame).channels()]
	b := frame[mpegHeaderSize+sideInfo:]
	if id := string(b[:4]); id != "Xing" && id != "Info" {
		return index, false
	}
	flags, at := be.Uint32(b[4:]), 8
	if flags&1 != 0 {
		index.length = int64(be.Uint32(b[at:])) * mp3Frames
	}
	// The optional fields are frames, bytes, a seek table and a quality.
	for bit, size := range []int{4, 4, 100, 4} {
		at += size * int(flags>>bit&1)
	}
	// LAME's extension, which ffmpeg also writes, has 12 bits each of delay and padding.
	const gapsAt = 20
	if len(b) < at+gapsAt+4 {
		return index, true
	}
	if encoder := string(b[at:][:4]); encoder == "LAME" || strings.HasPrefix(encoder, "Lav") {
		gaps := int64(be.Uint32(b[at+gapsAt:]))
		index.lead, index.trail = gaps>>12&0xFFF+mp3Delay, max(0, gaps&0xFFF-mp3Delay)
		index.length = max(0, index.length-index.lead-index.trail)
	}
	return index, true
}
