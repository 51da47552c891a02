package rows

import (
	"bytes"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/tuning"
)

var tone = estimator.Reading{
	Samples: 480, Hz: 440.5, Alpha: 0.0576613151627, SigmaHz: 0.000123456, LevelDB: -12.004, Span: 0.01,
	Formula: estimator.FormulaPeak, State: estimator.StateTone,
}

func TestTrackRows(t *testing.T) {
	for format, want := range map[Format]string{
		CSV: "time_s,freq_hz,alpha,sigma_hz,note,cents,level_db,formula,span_s,state\n" +
			"0.010000000,440.500000000,0.0576613151627,0.000123,A4,1.96619,-12.00,peak,0.0100000,tone\n" +
			"0.020000000,,,,,,-200.00,,,gap\n",
		JSONL: `{"time_s":0.010000000,"freq_hz":440.500000000,"alpha":0.0576613151627,"sigma_hz":0.000123,"note":"A4",` +
			`"cents":1.96619,"level_db":-12.00,"formula":"peak","span_s":0.0100000,"state":"tone"}` + "\n" +
			`{"time_s":0.020000000,"freq_hz":null,"alpha":null,"sigma_hz":null,"note":null,` +
			`"cents":null,"level_db":-200.00,"formula":null,"span_s":null,"state":"gap"}` + "\n",
	} {
		var out bytes.Buffer
		rows := NewTrack(&out, format, true, 48000, tuning.Standard(), Extras{})
		for _, r := range []estimator.Reading{tone, {Samples: 960, LevelDB: estimator.FloorDB, State: estimator.StateGap}} {
			if err := rows.Write(&r, Remark{Channel: 1}); err != nil {
				t.Fatal(err)
			}
		}
		if out.String() != want {
			t.Errorf("%s:\n%swant:\n%s", format, &out, want)
		}
	}
}

func TestBufferedOutputEndsOnWholeRows(t *testing.T) {
	var out bytes.Buffer
	rows := NewTrack(&out, CSV, false, 48000, tuning.Standard(), Extras{})
	for out.Len() == 0 {
		if err := rows.Write(&tone, Remark{Channel: 1}); err != nil {
			t.Fatal(err)
		}
	}
	if out.Len() < bufferBytes || !strings.HasSuffix(out.String(), ",tone\n") {
		t.Errorf("the first write had %d bytes and ended in %q", out.Len(), out.Bytes()[out.Len()-10:])
	}
}

func TestNumberEdges(t *testing.T) {
	for _, c := range []struct {
		got  []byte
		want string
	}{
		{appendFixed(nil, -0.004, 2), "0.00"},
		{appendFixed(nil, -0.006, 2), "-0.01"},
		{appendFixed(nil, 9.996, 2), "10.00"},
		{appendFixed(nil, 0, 0), "0"},
		{appendFixed(nil, 1e20, 1), "100000000000000000000.0"},
		{appendSignificant(nil, 999.9999999999, 12), "1000.00000000"},
		{appendSignificant(nil, 1000, 12), "1000.00000000"},
		{appendSignificant(nil, 1234, 3), "1.23e+03"},
		{appendSignificant(nil, -2e-30, 3), "-2.00e-30"},
	} {
		if string(c.got) != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestNumbersReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Float64Range(-10, 10).Draw(t, "mantissa") * math.Pow10(rapid.IntRange(-25, 15).Draw(t, "exponent"))
		n := rapid.IntRange(1, 12).Draw(t, "digits")
		check := func(text []byte, tolerance float64) {
			back, err := strconv.ParseFloat(string(text), 64)
			if err != nil || math.Abs(back-v) > tolerance+1e-15*math.Abs(v) {
				t.Fatalf("%v to %d digits is %s", v, n, text)
			}
		}
		check(appendFixed(nil, v, n), 0.5*math.Pow10(-n))
		check(appendSignificant(nil, v, n), 5*math.Pow10(-n)*math.Abs(v))
	})
}

func TestRowsDoNotAllocate(t *testing.T) {
	rows, r := NewTrack(io.Discard, JSONL, false, 48000, tuning.Standard(), Extras{}), tone
	if n := testing.AllocsPerRun(10, func() {
		for r.Hz = 20; r.Hz < 20000; r.Hz *= 1.01 {
			_ = rows.Write(&r, Remark{Channel: 1})
		}
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func BenchmarkRow(b *testing.B) {
	rows := NewTrack(io.Discard, CSV, false, 48000, tuning.Standard(), Extras{})
	for b.Loop() {
		_ = rows.Write(&tone, Remark{Channel: 1})
	}
}

func TestAWriterKnowsItsOwnLines(t *testing.T) {
	for _, c := range []struct {
		format           Format
		line             string
		continues, whole bool
	}{
		{CSV, `"a","b"`, true, true}, {CSV, "a", true, false}, {CSV, "a;b", false, false}, {CSV, "a,b,c", false, false},
		{JSONL, `{"a":1,"b":"x"}`, true, true}, {JSONL, `{"a":1,"b":2`, true, false}, {JSONL, `{"a":1}`, false, false},
	} {
		w := NewWriter(nil, c.format, false, "a", "b")
		if err := w.Continues([]byte(c.line)); (err == nil) != c.continues || w.IsWhole([]byte(c.line)) != c.whole {
			t.Errorf("%+v gives %v and %v", c, err, w.IsWhole([]byte(c.line)))
		}
	}
}
