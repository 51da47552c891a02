# Every setting of nift, at its default. To change some, put just those in
# nift/config.yaml in your configuration folder, or in a file that you name
# with --config. Each has a flag of the same name, and the flag wins.

# --- Input

# listen to this device: part of its name, or its number in `nift devices`
device: ""
# listen to this channel, counted from 1. With auto, nift finds the one that has sound
channel: auto
# how many channels to open on a device, or how many the --raw samples have
channels: auto
# the sample rate to ask a device for, or the one that --raw samples have
rate: auto
# stop after this much sound, such as 10s
duration: 0
# read two channels as a radio's I and Q, so that a frequency can be negative
iq: false
# exit 1 when the device is lost, instead of waiting for it
no-reconnect: false

# --- Clock

# correct for a sound card whose clock is this many ppm fast, as `nift monitor` can measure
clock-ppm: 0

# --- Tracker

# use one formula alone in place of the tracker: hybrid, peak, zero, turner or binomial
method: auto
# ignore tones under this frequency. With auto it is 20 Hz, or no limit for --iq
min-freq: auto
# ignore tones over this frequency. With auto it is half the sample rate
max-freq: auto
# how many samples apart the formula of --method looks. With auto it follows the pitch
spacing: auto
# the order of --method binomial
order: 4
# ignore sounds that are quieter than this, in dBFS
threshold: -80

# --- Tuning

# the pitch of A4, from 380 to 480 Hz
a4: 440
# equal, just, pythagorean, meantone, werckmeister3, vallotti, or a Scala .scl file
temperament: equal
# the note that the temperament starts on, at concert pitch
root: C
# show the written notes of an instrument in this key, such as Bb, Eb or F
transpose: C
# how to name notes: sharps, flats, solfege or german
names: sharps
# tune these strings: a preset such as guitar, drop-d, bass, ukulele or violin, or notes such as D2,A2,D3
strings: none
# the fret that has a capo
capo: 0
# tune to this one note, such as E2, even if the string is slack
note: none
# measure all the strings at once
strum: false
# tune a piano to the profile that `nift piano` saved
piano: none
# how far to stretch a piano's octaves: narrow, usual or wide. With auto, a profile keeps its choice
stretch: auto

# --- Views

# draw with ASCII characters only
ascii: false

tune:
  # how many cents sharp or flat still count as in tune
  in-tune: 2
  # how often a second to draw. Fewer frames save a battery, but show a note later
  fps: 60
  # play this note all the time, such as A4
  drone: none
  # play the reference tone on this device
  output-device: ""
  # go through the strings one by one
  guide: false
  # show pitch as a curve over a line for each note, in place of the needle
  singer: false

monitor:
  # the length of each measurement, from 1ms to 1000s
  gate: 1s
  # count the tone near this frequency, and show how far off it is
  expect: none
  # exit 3 if a gate is further off than this: 50ppm, 0.1Hz, 0.5% or 2cents
  tolerance: none
  # start the run when the tone comes, and exit 3 if it has not come in this time
  wait: none
  # the frequency that the radio is tuned to, for --iq. It is added to every reading
  centre-freq: none
  # measure against a trusted tone on this channel
  reference: none
  # the true frequency of the tone on --reference
  reference-freq: none
  # measure the speed error, wow and flutter of a turntable or tape
  flutter: false
  # measure THD, THD+N and SNR
  distortion: false
  # add the column utc to gates and events
  timestamps: false

# --- Output

# the format of rows: csv or jsonl
format: csv

track:
  # samples from one row to the next, or a time such as 10ms. With auto it is 5 ms
  hop: auto
  # add the column beat_hz: how fast two tones beat
  beats: false
  # add the column confidence: the probability that the note is right
  confidence: false

# --- Generator

gen:
  # sine, square, saw, triangle or noise
  shape: sine
  # a frequency or a note, or a list such as 440,E5 to step through. 0 is silence
  freq: 440
  # how long to stay on each frequency of a list
  step: 1s
  # glide to this frequency or note over the whole duration
  sweep-to: none
  # peak level in dBFS
  level: -12
  # add white noise this many dB under the signal
  snr: none
  # the seed of the noise. The same seed gives the same samples
  seed: 1
  # how long to play. 0 is endless. With auto, a file has 5 s or one pass of the list
  duration: auto
  # the sample rate. With auto it is the device's own, or 48 kHz for a file
  rate: auto
  # the kind of samples in the file: s16, s24, s32 or f32
  encoding: s16
  # play on this device: part of its name, or its number in `nift devices`
  device: ""

# --- Log

# log messages from this level up: debug, info, warn or error
log-level: info
# append the log to this file instead of standard error
log-file: ""
