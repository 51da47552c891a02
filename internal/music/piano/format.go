package piano

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nift/nift/internal/dsp"
)

// formatVersion changes with any change to the fields or their meaning. Version 1 had no a4_hz.
const formatVersion = 2

// No string is stiffer than mostB, nor any target further than mostCents from its key.
const mostB, mostCents = 1, 600

type document struct {
	Version int               `json:"version"`
	Stretch Stretch           `json:"stretch"`
	A4      float64           `json:"a4_hz"`
	Keys    []json.RawMessage `json:"keys"`
}

type keyRow struct {
	Key           int      `json:"key"`
	MeasuredB     *float64 `json:"measured_b"`
	MeasuredSigma *float64 `json:"measured_b_sigma"`
	B             float64  `json:"b"`
	TargetHz      float64  `json:"target_hz"`
}

// Encode returns the profile as JSON, with a line for each key.
func (p *Profile) Encode() ([]byte, error) {
	const fittedDigits, targetDigits = 4, 8 // 0.0001 cent
	a4 := "null"
	if p.A4 > 0 {
		a4 = fmt.Sprintf("%.1f", p.A4)
	}
	text := fmt.Appendf(nil, `{"version":%d,"stretch":%q,"a4_hz":%s,"keys":[`, formatVersion, p.Stretch, a4)
	for i, m := range p.Measured {
		key := Lowest + i
		row := keyRow{
			Key: key, B: rounded(p.B[i], fittedDigits), TargetHz: rounded(equalHz(key)*dsp.Ratio(p.Cents[i]), targetDigits),
		}
		if m.B > 0 {
			row.MeasuredB, row.MeasuredSigma = &m.B, &m.Sigma
		}
		line, err := json.Marshal(row)
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "\n%s,", line)
	}
	return append(text[:len(text)-1], "\n]}\n"...), nil
}

func rounded(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // digits that were just made
	return v
}

// ErrNewer says that a profile has a later format.
var ErrNewer = errors.New("it is from a newer nift")

// Decode reads what Encode wrote. It refuses a field that it does not know, which Encode would lose.
func Decode(text []byte) (Profile, error) {
	var head struct{ Version int }
	if err := json.Unmarshal(text, &head); err != nil {
		return Profile{}, onLine(text, offsetOf(err, text), fmt.Errorf("it is not a profile's JSON (%w)", err))
	}
	if head.Version > formatVersion {
		return Profile{}, fmt.Errorf("%w (format %d, where this one reads %d)", ErrNewer, head.Version, formatVersion)
	}
	var d document
	at := func(field string) int { return bytes.Index(text, []byte(strconv.Quote(field))) }
	switch err := strictly(text).Decode(&d); {
	case d.Version < 1:
		return Profile{}, errors.New("it has no format version")
	case err != nil:
		return Profile{}, onLine(text, offsetOf(err, text), err)
	case !slices.Contains(Stretches, d.Stretch):
		return Profile{}, onLine(text, at("stretch"), fmt.Errorf("its stretch is %q, not one of %v", d.Stretch, Stretches))
	case d.A4 != 0 && !(math.Abs(dsp.Cents(d.A4/equalHz(keyA4))) < mostCents):
		return Profile{}, onLine(text, at("a4_hz"), fmt.Errorf("its a4_hz is %g, far from 440", d.A4))
	}
	p, from := Profile{Stretch: d.Stretch, A4: d.A4}, 0
	for i, row := range d.Keys[:min(len(d.Keys), Keys)] {
		from += bytes.Index(text[from:], row)
		if err := p.decodeKey(i, row); err != nil {
			return Profile{}, onLine(text, from+offsetOf(err, row), err)
		}
		from += len(row)
	}
	if len(d.Keys) != Keys {
		return Profile{}, onLine(text, from, fmt.Errorf("it lists %d keys, not %d", len(d.Keys), Keys))
	}
	return p, nil
}

func (p *Profile) decodeKey(i int, text []byte) error {
	var row keyRow
	if err := strictly(text).Decode(&row); err != nil {
		return err
	}
	if err := row.check(Lowest + i); err != nil {
		return err
	}
	p.B[i], p.Cents[i] = row.B, dsp.Cents(row.TargetHz/equalHz(row.Key))
	if row.MeasuredB != nil {
		// One that was typed in has no standard deviation.
		p.Measured[i] = Measurement{*row.MeasuredB, *cmp.Or(row.MeasuredSigma, new(*row.MeasuredB*mostDoubt))}
	}
	return nil
}

func strictly(text []byte) *json.Decoder {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder
}

// offsetOf returns where in a text the JSON decoder found fault, or 0.
func offsetOf(err error, text []byte) int {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return int(syntax.Offset) - 1
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return int(mismatch.Offset) - 1
	}
	_, quotedName, _ := strings.Cut(err.Error(), "unknown field ")
	return max(0, bytes.Index(text, []byte(quotedName)))
}

// onLine adds to an error the number of the line that an offset is on.
func onLine(text []byte, offset int, err error) error {
	return fmt.Errorf("line %d: %w", 1+bytes.Count(text[:max(0, min(offset, len(text)))], []byte("\n")), err)
}

func (r *keyRow) check(key int) error {
	const leastB = 1e-7
	isB := func(b *float64) bool { return b == nil || *b > leastB && *b < mostB }
	switch {
	case r.Key != key:
		return fmt.Errorf("it has key %d where %d belongs", r.Key, key)
	case !isB(&r.B) || !isB(r.MeasuredB) || r.MeasuredSigma != nil && !(*r.MeasuredSigma >= 0 && *r.MeasuredSigma < mostB):
		return fmt.Errorf("key %d has an inharmonicity that no string could", key)
	case !(math.Abs(dsp.Cents(r.TargetHz/equalHz(key))) < mostCents):
		return fmt.Errorf("key %d has a target_hz of %g, far from %.5g", key, r.TargetHz, equalHz(key))
	}
	return nil
}
