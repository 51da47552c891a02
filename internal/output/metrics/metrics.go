// Package metrics serves a counter's state to Prometheus.
package metrics

import (
	"fmt"
	"io"
	"log"
	"math"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/pipeline"
)

const (
	// staleTime is how long after the last Update the input counts as stalled.
	staleTime = 2 * time.Second
	// clientTime bounds each step of a request, so that slow clients do not pile up.
	clientTime = 10 * time.Second
	stalled    = "stalled"
	starting   = "starting"
)

var (
	frequency = prometheus.NewDesc("nift_frequency_hertz",
		"Mean frequency over the last gate. Absent if that had no value.", nil, nil)
	sigma  = prometheus.NewDesc("nift_frequency_sigma_hertz", "Standard deviation of that frequency.", nil, nil)
	offset = prometheus.NewDesc("nift_offset_hertz", "That frequency less the one expected.", nil, nil)
	level  = prometheus.NewDesc("nift_level_dbfs",
		"RMS level over the last gate, in dB of a full-scale sine.", nil, nil)
	thd   = prometheus.NewDesc("nift_thd_db", "Harmonics 2 to 10 over the tone in the last gate.", nil, nil)
	thdN  = prometheus.NewDesc("nift_thd_n_db", "Harmonics and noise over the tone in the last gate.", nil, nil)
	snr   = prometheus.NewDesc("nift_snr_db", "The tone over the noise in the last gate.", nil, nil)
	state = prometheus.NewDesc("nift_state", "1 for the state of the last gate, or of the input.",
		[]string{"state"}, nil)
	gates  = prometheus.NewDesc("nift_gates_total", "Gates by their outcome.", []string{"outcome"}, nil)
	events = prometheus.NewDesc("nift_events_total", "Events by their kind.", []string{"kind"}, nil)
	lost   = prometheus.NewDesc("nift_lost_samples_total", "Samples that were lost.", nil, nil)
)

// A snapshot is what a scrape needs.
type snapshot struct {
	at     time.Time
	last   counter.Gate
	tally  counter.Tally
	events [counter.Kinds]int64
	lost   int64
}

// A Server serves /metrics. No client can hold up Update.
type Server struct {
	expect     float64
	distortion bool
	latest     *pipeline.Latest[snapshot]
	scraping   sync.Mutex // latest has one reader at a time
	listener   net.Listener
	http       http.Server
}

// Listen starts serving. expect is the nominal frequency in Hz, or 0 for none.
// distortion says that the counter measures it.
func Listen(address string, expect float64, distortion bool) (*Server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve metrics: %w: give --metrics another address", err)
	}
	s := &Server{expect: expect, distortion: distortion, latest: pipeline.NewLatest[snapshot](), listener: listener}
	registry, mux := prometheus.NewRegistry(), http.NewServeMux()
	registry.MustRegister(s)
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}))
	s.http.Handler, s.http.ErrorLog = mux, log.New(io.Discard, "", 0) // it would write over the view
	s.http.ReadTimeout, s.http.WriteTimeout = clientTime, clientTime
	go func() { _ = s.http.Serve(listener) }() // it ends at Close
	return s, nil
}

// URL returns where the metrics are.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + "/metrics" }

// Close stops serving.
func (s *Server) Close() error { return s.http.Close() }

// Update takes the state at a time, and the samples lost so far. It neither waits nor allocates.
func (s *Server) Update(now time.Time, r *counter.Report, lostSamples int64) {
	s.latest.Put(snapshot{now, r.Last, r.Total, r.EventCounts, lostSamples})
}

// Describe implements [prometheus.Collector].
func (s *Server) Describe(out chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{frequency, sigma, offset, level, thd, thdN, snr, state, gates, events, lost} {
		out <- d
	}
}

// Collect implements [prometheus.Collector]. A value that is not known, or is stale, is left out.
func (s *Server) Collect(out chan<- prometheus.Metric) {
	s.scraping.Lock()
	now, _ := s.latest.Get()
	s.scraping.Unlock()
	gauge := func(d *prometheus.Desc, v float64, labels ...string) {
		if !math.IsNaN(v) {
			out <- prometheus.MustNewConstMetric(d, prometheus.GaugeValue, v, labels...)
		}
	}
	count := func(d *prometheus.Desc, n int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(d, prometheus.CounterValue, float64(n), labels...)
	}
	present := now.last.State.String()
	switch {
	case !now.at.IsZero() && time.Since(now.at) > staleTime:
		present = stalled
	case now.last.End == 0:
		present = starting
	default:
		gauge(frequency, now.last.Hz)
		gauge(sigma, now.last.SigmaHz)
		gauge(level, now.last.LevelDB)
		if s.expect != 0 {
			gauge(offset, now.last.Hz-s.expect)
		}
		if d := &now.last.Distortion; s.distortion {
			gauge(thd, d.THD)
			gauge(thdN, d.THDN)
			gauge(snr, d.SNR)
		}
	}
	for _, name := range []string{
		starting, stalled, counter.Tone.String(), counter.NoTone.String(), counter.Lost.String(),
		counter.NoReference.String(),
	} {
		gauge(state, map[bool]float64{true: 1}[name == present], name)
	}
	for outcome, n := range map[string]int64{
		"inside": now.tally.Inside, "outside": now.tally.Outside, "no-tone": now.tally.NoTone, "gap": now.tally.Lost,
	} {
		count(gates, n, outcome)
	}
	for kind, n := range now.events {
		count(events, n, counter.Kind(kind).String())
	}
	count(lost, now.lost)
}
