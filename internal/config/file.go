package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/nift/nift/internal/typed"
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
	text, err := typed.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read settings: %w", err)
	}
	return parseFile(path, []byte(text))
}

// parseFile returns the entries of a YAML file, in order. An entry with no
// value is left out, and so keeps its default.
func parseFile(name string, data []byte) ([]entry, error) {
	var entries []entry
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return entries, nil
		}
		if err != nil {
			return nil, notYAML(name, data, err)
		}
		if entries, err = appendSection(entries, "", document.Content[0]); err != nil {
			return nil, fmt.Errorf("%s:%w", name, err)
		}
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
	return fmt.Errorf("%s: not valid YAML: %s", name, strings.TrimPrefix(err.Error(), "yaml: "))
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
			if entries, err = appendSection(entries, e.key+".", content); err != nil {
				return nil, err
			}
			continue
		}
		var ok bool
		if e.text, ok = textOf(content); !ok {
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
