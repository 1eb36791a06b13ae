// Package strictyaml fills a struct from a hand-edited YAML file, and names the line of whatever is wrong.
//
// Keys are the fields' json tags, and embedded structs lend their fields. A field tagged need:"yes" must be
// given. A struct of just X and Y is written [x, y]. A list of polygons may be written as one polygon.
package strictyaml

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wallfit/wallfit/internal/base/fault"
)

// maxValues bounds the work that aliases can multiply.
const maxValues = 2_000_000

// Document is a parsed file.
type Document struct {
	file   string
	root   *yaml.Node
	values int
}

var syntaxLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// Parse checks the syntax of text, which came from file.
func Parse(file, text string) (*Document, error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var first, second yaml.Node
	if err := decoder.Decode(&first); err != nil || len(first.Content) == 0 {
		return nil, syntaxFault(file, text, err)
	}
	if decoder.Decode(&second) == nil && len(second.Content) > 0 && !isNull(second.Content[0]) {
		return nil, fault.At(file, second.Line, "a second YAML document starts here", "remove the --- line")
	}
	return &Document{file: file, root: first.Content[0]}, nil
}

func syntaxFault(file, text string, err error) error {
	var match []string
	if err != nil {
		match = syntaxLine.FindStringSubmatch(err.Error())
	}
	if match == nil {
		return fault.At(file, 0, "is empty", "restore it from a copy, or start again with `wallfit init`")
	}
	for i, line := range strings.Split(text, "\n") {
		if indent := line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0"))]; strings.ContainsAny(indent, "\t\u00a0") && indent != line {
			return fault.At(file, i+1, "is indented with a tab or a no-break space, which YAML forbids", "indent with plain spaces")
		}
		if strings.Contains(line, ":\u00a0") {
			return fault.At(file, i+1, "has a no-break space after a colon, as text pasted from a document can", "type a plain space there")
		}
	}
	line, _ := strconv.Atoi(match[1])
	return fault.At(file, max(line, 1), "is not valid YAML: "+strings.TrimPrefix(err.Error(), match[0]),
		"check the indentation, brackets and quotes on this line and the next")
}

// Decode fills the struct that target points to. Fields that the file does not give keep their values.
func (d *Document) Decode(target any) error {
	return d.decode(d.root, reflect.ValueOf(target).Elem(), "the file")
}

// Scalar returns the text of a top-level key, or "".
func (d *Document) Scalar(key string) string {
	if _, value := child(d.root, key); value != nil {
		return value.Value
	}
	return ""
}

// Has reports whether a top-level key is there, even with no value.
func (d *Document) Has(key string) bool {
	_, value := child(d.root, key)
	return value != nil
}

// Line returns the line of the value at a path of keys and list indices, or of the nearest value above it.
func (d *Document) Line(path ...any) int {
	node, line := d.root, d.root.Line
	for _, step := range path {
		at, next := child(node, step)
		if next == nil {
			break
		}
		node, line = next, at
	}
	return line
}

func child(node *yaml.Node, step any) (line int, value *yaml.Node) {
	if i, ok := step.(int); ok && node.Kind == yaml.SequenceNode && i < len(node.Content) {
		return node.Content[i].Line, node.Content[i]
	}
	for i := 0; node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
		if node.Content[i].Value == step {
			return node.Content[i].Line, node.Content[i+1]
		}
	}
	return 0, nil
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }

func (d *Document) faultAt(node *yaml.Node, next, format string, args ...any) error {
	return fault.At(d.file, node.Line, fmt.Sprintf(format, args...), next)
}
