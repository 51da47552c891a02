package metrics

import (
	"io"
	"math"
	"net"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/nift/nift/internal/counter"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func scrape(s *Server) string {
	response := must(http.Get(s.URL()))
	defer response.Body.Close()
	return string(must(io.ReadAll(response.Body)))
}

func TestOnlyLiveValuesAreServed(t *testing.T) {
	s := must(Listen("127.0.0.1:0", 1000, true))
	defer func() { _ = s.Close() }()
	silent := must(net.Dial("tcp", s.listener.Addr().String())) // a client that never asks
	defer func() { _ = silent.Close() }()
	report := counter.Report{Last: counter.Gate{End: 1, Hz: 1000.25, SigmaHz: 0.001, LevelDB: -12}}
	report.EventCounts[counter.Click] = 3
	report.Last.Distortion.THD, report.Last.Distortion.THDN, report.Last.Distortion.SNR = math.NaN(), -80, 81
	report.Total.Outside = 2 // a new verdict has cleared the tally, but a count must never fall
	void := report
	void.Last.State, void.Last.Hz, void.Last.SigmaHz = counter.NoTone, math.NaN(), math.NaN()
	for _, c := range []struct {
		age    time.Duration
		report *counter.Report
		want   string
	}{
		{-time.Hour, &counter.Report{}, `nift_state{state="starting"} 1`},
		{-time.Hour, &void, `nift_state{state="no-tone"} 1`},
		{time.Hour, &report, `nift_state{state="stalled"} 1`},
	} {
		s.Update(time.Now().Add(-c.age), c.report, 0)
		if text := scrape(s); !strings.Contains(text, c.want) || strings.Contains(text, "hertz") {
			t.Errorf("want %s and no frequency in\n%s", c.want, text)
		}
	}
	if n := testing.AllocsPerRun(20, func() { s.Update(time.Now().Add(time.Hour), &report, 7) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
	text := scrape(s)
	for _, want := range []string{
		"frequency_hertz 1000.25", "offset_hertz 0.25", "level_dbfs -12", `events_total{kind="click"} 3`,
		"lost_samples_total 7", "thd_n_db -80", "snr_db 81", `gates_total{outcome="outside"} 2`,
	} {
		if !strings.Contains(text, "\nnift_"+want+"\n") {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
	if strings.Contains(text, "nift_thd_db") {
		t.Errorf("THD is not known, but is in\n%s", text)
	}
	if _, err := exec.LookPath("promtool"); err == nil {
		lint := exec.Command("promtool", "check", "metrics")
		lint.Stdin = strings.NewReader(text)
		if out, err := lint.CombinedOutput(); err != nil {
			t.Errorf("promtool: %v: %s", err, out)
		}
	}
}
