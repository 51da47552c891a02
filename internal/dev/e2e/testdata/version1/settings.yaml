# Every setting of version 1, away from its default.
device: usb
channel: 1
channels: 4
rate: 44.1k
duration: 2 min
iq: false
no-reconnect: true
clock-ppm: -12.5
method: auto
min-freq: 30Hz
max-freq: 5 kHz
spacing: 3
order: 2
threshold: -60dB
a4: 415
temperament: vallotti
root: Eb
transpose: Bb
names: flats
strings: [D2, A2, D3, G3, A3, D4]
note: E4
ascii: true
tune:
  in-tune: 1
monitor:
  gate: 500ms
  expect: 277
  tolerance: 20cents
format: jsonl
track:
  hop: 4410
gen:
  shape: saw
  freq: [277, 278]
  step: 1500ms
  sweep-to: none
  level: -20
  snr: 60
  seed: 7
  duration: 2s
  rate: 44100
  encoding: s24
  device: speakers
log-level: warn
log-file: ""
