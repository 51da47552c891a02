package rows

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/nift/nift/internal/support/escape"
	"github.com/nift/nift/stream"
)

// DevicesJSON writes the devices as one JSON array.
func DevicesJSON(out io.Writer, devices []stream.Device) error {
	type entry struct {
		Index         int     `json:"index"`
		Name          string  `json:"name"`
		HostAPI       string  `json:"system"`
		Inputs        int     `json:"inputs"`
		Outputs       int     `json:"outputs"`
		Rate          float64 `json:"rate_hz"`
		DefaultInput  bool    `json:"default_input"`
		DefaultOutput bool    `json:"default_output"`
	}
	entries := make([]entry, len(devices))
	for i, d := range devices {
		entries[i] = entry(d)
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(entries)
}

// DevicesTable writes the devices for a person to read.
func DevicesTable(out io.Writer, devices []stream.Device) error {
	// The table keeps its rows, and any error, until Flush.
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "INDEX\tIN\tOUT\tRATE\tDEFAULT\tSYSTEM\tNAME")
	for _, d := range devices {
		var roles []string
		if d.DefaultInput {
			roles = append(roles, "in")
		}
		if d.DefaultOutput {
			roles = append(roles, "out")
		}
		_, _ = fmt.Fprintf(table, "%d\t%d\t%d\t%g\t%s\t%s\t%s\n",
			d.Index, d.Inputs, d.Outputs, d.Rate, strings.Join(roles, ","), escape.Text(d.HostAPI), escape.Text(d.Name))
	}
	return table.Flush()
}
