package sitefile

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// nodeOf returns a site as YAML, by its json tags.
func nodeOf(s *site.Site) *yaml.Node { return encode(reflect.ValueOf(*s)) }

func text(value string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: strings.TrimSpace(value)}
}

func plain(value string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: value} }

func encode(value reflect.Value) *yaml.Node {
	switch typed := value.Interface().(type) {
	case string:
		return text(typed)
	case float64:
		return plain(table.FormatNumber(typed))
	case site.Point:
		return encode(reflect.ValueOf([]float64{typed.X, typed.Y}))
	}
	node := &yaml.Node{Kind: yaml.MappingNode}
	switch value.Kind() {
	case reflect.Pointer:
		return encode(value.Elem())
	case reflect.Struct:
		node.Content = encodeFields(value)
	case reflect.Map:
		keys := value.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		for _, key := range keys {
			node.Content = append(node.Content, text(key.String()), encode(value.MapIndex(key)))
		}
	case reflect.Slice:
		node.Kind = yaml.SequenceNode
		for i := range value.Len() {
			node.Content = append(node.Content, encode(value.Index(i)))
		}
	default:
		return plain(fmt.Sprint(value.Interface()))
	}
	switch value.Interface().(type) {
	case []float64, []string, []site.Point, site.Polygon, site.Transmitter, site.Material,
		site.Band, site.AntennaType, site.Leakage, site.FeedSource, site.Retest, site.Report:
		node.Style = yaml.FlowStyle
	}
	return node
}

func encodeFields(value reflect.Value) (content []*yaml.Node) {
	for i := range value.NumField() {
		field, item := value.Type().Field(i), value.Field(i)
		key, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		empty := item.IsZero() || (item.Kind() == reflect.Slice || item.Kind() == reflect.Map) && item.Len() == 0
		switch {
		case field.Anonymous:
			content = append(content, encodeFields(item)...)
		case key == "-" || key == "" || option != "" && empty:
		default:
			// An empty section is left out, unless its being there says something, as `acceptance: {}` does.
			if child := encode(item); option == "" || item.Kind() == reflect.Pointer || child.Kind != yaml.MappingNode || len(child.Content) > 0 {
				content = append(content, text(key), child)
			}
		}
	}
	return content
}

// sameValue compares two nodes that encode made.
func sameValue(a, b *yaml.Node) bool {
	return a.Kind == b.Kind && a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameValue)
}

// keyAt returns the place of a key in a mapping's content, or -1.
func keyAt(mapping *yaml.Node, key string) int {
	for i := 0; mapping != nil && mapping.Kind == yaml.MappingNode && i+1 < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return i
		}
	}
	return -1
}

func valueAt(mapping *yaml.Node, key string) *yaml.Node {
	if at := keyAt(mapping, key); at >= 0 {
		return mapping.Content[at+1]
	}
	return nil
}

// layout is how a file is indented.
type layout struct {
	indent       int
	compactLists bool // dashes stand under their key
}

func (l layout) render(node *yaml.Node) (string, error) {
	var out strings.Builder
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(l.indent)
	if l.compactLists {
		encoder.CompactSeqIndent()
	}
	if err := encoder.Encode(node); err != nil {
		return "", err
	}
	err := encoder.Close()
	return out.String(), err
}
