# Every setting of nift, at its default. To change some, put just those in
# nift/config.yaml in your configuration folder, or in a file that you name
# with --config. Each has a flag of the same name, and the flag wins.

# --- Input

# capture device: part of its name, or its index in `nift devices`
device: ""
# channel to track, from 1; auto finds the signal; `nift track` also takes all
channel: auto
# channels to open on a device, or that --raw samples have
channels: auto
# sample rate to ask of the device or the demo, or that --raw samples have
rate: auto
# stop after this much signal, such as 10s; 0 runs to the end
duration: 0
# read two channels as I and Q, and report signed frequency
iq: false
# exit 1 when the device is lost, instead of waiting for it
no-reconnect: false

# --- Clock

# how fast the sound card's clock runs, in ppm; `nift monitor` measures it
clock-ppm: 0

# --- Tracker

# auto, or one bare formula: hybrid, peak, zero, turner or binomial
method: auto
# lowest frequency to select; auto is 20 Hz, or no bound with --iq
min-freq: auto
# highest frequency to select; auto is half the sample rate
max-freq: auto
# spacing of a bare formula in samples; auto follows the pitch
spacing: auto
# order k of the binomial formula
order: 4
# level in dBFS under which a sound has no pitch
threshold: -80

# --- Tuning

# pitch of A4, from 380 to 480 Hz
a4: 440
# equal, just, pythagorean, meantone, werckmeister3, vallotti, or a Scala .scl file
temperament: equal
# note that the temperament starts on, at concert pitch
root: C
# key of a transposing instrument, such as Bb, Eb or F
transpose: C
# note names: sharps, flats, solfege or german
names: sharps
# a preset such as guitar, drop-d, dadgad, bass, ukulele or violin, or notes such as D2,A2,D3:-5
strings: none
# fret of a capo, which raises the strings
capo: 0
# aim for this note alone, such as E2, even from a slack string
note: none
# measure all the strings at once
strum: false
# aim at the stretched scale in this profile, from `nift piano`
piano: none
# octaves of a profile: narrow, usual or wide; auto keeps its own, at first usual
stretch: auto

# --- Views

# draw with ASCII characters only
ascii: false

tune:
  # cents each way that count as in tune
  in-tune: 2
  # frames a second; fewer save a battery or a slow link, and show a note later
  fps: 60
  # hold a reference tone on this note, such as A4
  drone: none
  # device for the reference tone: part of its name, or its index in `nift devices`
  output-device: ""
  # go through the strings one by one
  guide: false
  # show pitch as a curve over a line for each note, in place of the needle
  singer: false

monitor:
  # length of each measurement, from 1ms to 1000s
  gate: 1s
  # nominal frequency: it selects the tone, and the offset is from it
  expect: none
  # exit 3 if a gate is further off than this: 50ppm, 0.1Hz, 0.5% or 2cents
  tolerance: none
  # start the run when the tone comes, and exit 3 if it has not come in this time
  wait: none
  # with --iq, the frequency that the radio is tuned to; it is added to every reading
  centre-freq: none
  # channel that carries a trusted tone to measure against
  reference: none
  # true frequency of that tone
  reference-freq: none
  # measure the speed error, wow and flutter of a turntable or tape
  flutter: false
  # measure THD, THD+N and SNR
  distortion: false
  # add the column utc to gates and events
  timestamps: false

# --- Output

# format of rows: csv or jsonl
format: csv

track:
  # samples from one row to the next, or a time such as 10ms; auto is 5 ms
  hop: auto
  # add the column beat_hz: how fast two tones beat
  beats: false
  # add the column confidence: the probability that the note is right
  confidence: false

# --- Generator

gen:
  # sine, square, saw, triangle or noise
  shape: sine
  # frequency or note, or a list such as 440,E5 to step through; 0 is silence
  freq: 440
  # time on each frequency of a list
  step: 1s
  # glide to this frequency or note, by equal ratios, over the duration
  sweep-to: none
  # peak level in dBFS
  level: -12
  # add white noise this many dB under the signal
  snr: none
  # chooses the noise; the same seed gives the same samples
  seed: 1
  # length; 0 is endless; auto is endless on a device, else 5s or one pass of a list
  duration: auto
  # sample rate; auto is the device's own, or 48 kHz for a file
  rate: auto
  # samples of the WAV file: s16, s24, s32 or f32
  encoding: s16
  # playback device: part of its name, or its index in `nift devices`
  device: ""

# --- Log

# least severe messages to log: debug, info, warn or error
log-level: info
# append the log to this file instead of standard error
log-file: ""
