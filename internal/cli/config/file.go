package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/nift/nift/internal/support/textfile"
)

// An entry is one setting as a file gives it.
type entry struct {
	key     string // with its section, as in "track.hop"
	text    string // a list is joined with commas, as a flag would give it
	comment string // the line above it
	line    int
}

// UserFile returns where the user's settings are looked for, or "" if the user
// has no configuration folder.
func UserFile() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "nift", "config.yaml")
}

func readFile(path string) ([]entry, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read settings: %w", err)
	}
	return parseFile(path, []byte(text))
}

// parseFile returns the entries of a YAML file, in order. An entry with no
// value is left out, and so keeps its default.
func parseFile(name string, data []byte) ([]entry, error) {
	roots, err := documents(data)
	if err != nil {
		return nil, notYAML(name, data, err)
	}
	var entries []entry
	for _, root := range roots {
		entries, err = appendSection(entries, "", root)
		if err != nil {
			return nil, fmt.Errorf("%s:%w", name, err)
		}
	}
	return entries, nil
}

// documents returns the root of each YAML document in data.
func documents(data []byte) ([]*yaml.Node, error) {
	var roots []*yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return roots, nil
		} else if err != nil {
			return nil, err
		}
		roots = append(roots, document.Content[0])
	}
}

// notYAML explains the parser's error, or the commonest causes of one.
func notYAML(name string, data []byte, err error) error {
	for i, line := range strings.Split(string(data), "\n") {
		switch rest := strings.TrimSpace(line); {
		case strings.HasPrefix(strings.TrimLeft(line, " "), "\t") && rest != "" && rest[0] != '#':
			return fmt.Errorf("%s:%d: YAML does not allow a tab here: indent with spaces", name, i+1)
		case strings.HasPrefix(rest, "```"):
			return fmt.Errorf("%s:%d: remove this line of Markdown", name, i+1)
		}
	}
	number, line := brokenLine(data)
	problem := yamlPrefix.ReplaceAllString(err.Error(), "")
	switch {
	case number == 0:
		return fmt.Errorf("%s: not valid YAML: %s", name, strings.TrimPrefix(err.Error(), "yaml: "))
	case strings.Contains(line, `"`) && strings.Contains(line, `\`):
		problem = `a backslash is special in double quotes: use single ones`
	}
	return fmt.Errorf("%s:%d: not valid YAML: %s", name, number, problem)
}

var yamlPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)

// brokenLine returns the line after the last one up to which data is valid, or
// 0 if that takes too long to find. The parser's own number is often that of
// an earlier line, or missing.
func brokenLine(data []byte) (number int, line string) {
	const mostParsed = 1 << 20 // bytes; enough to search a file that lists every setting
	for parsed := 0; len(data) > 0 && parsed < mostParsed; parsed += len(data) {
		start := bytes.LastIndexByte(data[:len(data)-1], '\n') + 1
		data, line = data[:start], string(data[start:])
		if _, err := documents(data); err == nil {
			return bytes.Count(data, []byte("\n")) + 1, line
		}
	}
	return 0, ""
}

// appendSection appends the entries under node. Its errors start with the line.
func appendSection(entries []entry, prefix string, node *yaml.Node) ([]entry, error) {
	if isNull(node) {
		return entries, nil
	}
	if node.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("%d: write each setting as \"name: value\", with a space after the colon", node.Line)
	}
	for i := 0; i < len(node.Content); i += 2 {
		key, content := node.Content[i], node.Content[i+1]
		e := entry{key: prefix + key.Value, comment: lastLine(key.HeadComment), line: key.Line}
		if isNull(content) {
			continue
		}
		if content.Kind == yaml.MappingNode {
			var err error
			entries, err = appendSection(entries, e.key+".", content)
			if err != nil {
				return nil, err
			}
			continue
		}
		var ok bool
		e.text, ok = textOf(content)
		if !ok {
			return nil, fmt.Errorf("%d: %s: give a plain value or a list of them", e.line, e.key)
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func textOf(node *yaml.Node) (string, bool) {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	texts := make([]string, len(items))
	for i, item := range items {
		if item.Kind != yaml.ScalarNode {
			return "", false
		}
		texts[i] = item.Value
	}
	return strings.Join(texts, ","), true
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }

func lastLine(comment string) string {
	return strings.TrimSpace(strings.TrimPrefix(comment[strings.LastIndexByte(comment, '\n')+1:], "#"))
}
