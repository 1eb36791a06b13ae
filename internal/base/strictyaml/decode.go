package strictyaml

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wallfit/wallfit/internal/base/spelling"
)

func (d *Document) decode(node *yaml.Node, value reflect.Value, name string) error {
	if d.values++; d.values > maxValues {
		return d.faultAt(node, "remove the aliases that repeat one another", "the file expands to more than %d values", maxValues)
	}
	node = resolve(node)
	if isNull(node) {
		return nil
	}
	switch value.Kind() {
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		return d.decode(node, value.Elem(), name)
	case reflect.Struct:
		if isPoint(value.Type()) && node.Kind != yaml.MappingNode {
			return d.decodePoint(node, value, name)
		}
		return d.decodeStruct(node, value, name)
	case reflect.Map:
		return d.decodeMap(node, value, name)
	case reflect.Slice:
		return d.decodeList(node, value, name)
	}
	return d.decodeScalar(node, value, name)
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isPoint(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.NumField() == 2 && t.Field(0).Name == "X" && t.Field(1).Name == "Y"
}

func (d *Document) decodePoint(node *yaml.Node, value reflect.Value, name string) error {
	if node.Kind != yaml.SequenceNode || len(node.Content) != 2 || isNull(node.Content[0]) || isNull(node.Content[1]) {
		return d.faultAt(node, "write each point as [x, y], with a decimal point and not a decimal comma", "%s has a point that is not two numbers", name)
	}
	if err := d.decode(node.Content[0], value.Field(0), name); err != nil {
		return err
	}
	return d.decode(node.Content[1], value.Field(1), name)
}

type entry struct{ key, value *yaml.Node }

// entries lists a mapping's own entries after those that it merges in with <<, so that its own win.
func (d *Document) entries(node *yaml.Node, name string, mayMerge bool) ([]entry, error) {
	if node.Kind != yaml.MappingNode {
		return nil, d.faultAt(node, "write it as {key: value}, with a space after each colon", "%s should hold keys and values", name)
	}
	var merged, own []entry
	lines := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key := pair[0]
		if first, twice := lines[key.Value]; twice {
			return nil, d.faultAt(key, "keep one of the two", "%q is given twice, first on line %d", key.Value, first)
		}
		lines[key.Value] = key.Line
		if key.Tag != "!!merge" || !mayMerge {
			own = append(own, entry{key, pair[1]})
			continue
		}
		var err error
		if merged, err = d.entries(resolve(pair[1]), name, false); err != nil {
			return nil, err
		}
	}
	return append(merged, own...), nil
}

func (d *Document) decodeStruct(node *yaml.Node, value reflect.Value, name string) error {
	entries, err := d.entries(node, name, true)
	if err != nil {
		return err
	}
	keys, fields := keysOf(value.Type())
	given := make([]bool, len(keys))
	for _, e := range entries {
		at := slices.Index(keys, e.key.Value)
		if at < 0 {
			return d.unknownKey(e, keys, name)
		}
		given[at] = !isNull(e.value)
		if err := d.decode(e.value, value.FieldByIndex(fields[at].Index), keys[at]); err != nil {
			return err
		}
	}
	for at, field := range fields {
		if !given[at] && field.Tag.Get("need") == "yes" {
			return d.faultAt(node, "add it", "%q is missing from %s", keys[at], name)
		}
	}
	return nil
}

func keysOf(t reflect.Type) (keys []string, fields []reflect.StructField) {
	for _, field := range reflect.VisibleFields(t) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" && key != "-" {
			keys, fields = append(keys, key), append(fields, field)
		}
	}
	return keys, fields
}

func (d *Document) unknownKey(e entry, keys []string, name string) error {
	key := e.key.Value
	if _, err := strconv.Atoi(key); err == nil && isNull(e.value) {
		return d.faultAt(e.key, "use a decimal point", "a number in %s has a decimal comma before %q", name, key)
	}
	next := spelling.Advice(key, keys)
	if strings.Contains(key, ":") {
		next = "put a plain space after the colon"
	}
	return d.faultAt(e.key, next, "unknown key %q in %s", key, name)
}

func (d *Document) decodeMap(node *yaml.Node, value reflect.Value, name string) error {
	entries, err := d.entries(node, name, true)
	if err != nil {
		return err
	}
	value.Set(reflect.MakeMap(value.Type()))
	for _, e := range entries {
		item := reflect.New(value.Type().Elem()).Elem()
		if err := d.decode(e.value, item, fmt.Sprintf("%q", e.key.Value)); err != nil {
			return err
		}
		value.SetMapIndex(reflect.ValueOf(e.key.Value), item)
	}
	return nil
}

func (d *Document) decodeList(node *yaml.Node, value reflect.Value, name string) error {
	if node.Kind != yaml.SequenceNode {
		return d.faultAt(node, "write it as [a, b], or start each item with a dash", "%s should be a list", name)
	}
	items := node.Content
	if item := value.Type().Elem(); item.Kind() == reflect.Slice && isPoint(item.Elem()) && startsWithPoint(node) {
		items = []*yaml.Node{node}
	}
	value.Set(reflect.MakeSlice(value.Type(), len(items), len(items)))
	for i, item := range items {
		if isNull(resolve(item)) {
			return d.faultAt(item, "fill it in or remove it", "%s has an empty item", name)
		}
		if err := d.decode(item, value.Index(i), name); err != nil {
			return err
		}
	}
	return nil
}

func startsWithPoint(list *yaml.Node) bool {
	if len(list.Content) == 0 {
		return false
	}
	first := resolve(list.Content[0])
	return len(first.Content) > 0 && resolve(first.Content[0]).Kind == yaml.ScalarNode
}

// Go's own syntax would also take 0x10, 1_0 and Inf.
var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

var dashes = strings.NewReplacer("\u2212", "-", "\u2013", "-")

func (d *Document) decodeScalar(node *yaml.Node, value reflect.Value, name string) error {
	if node.Kind != yaml.ScalarNode {
		return d.faultAt(node, "give one value, in quotes if it has brackets or a colon", "%s should be a single value", name)
	}
	text := strings.TrimSpace(node.Value)
	switch value.Kind() {
	case reflect.String:
		value.SetString(text)
		return nil
	case reflect.Bool:
		truth, ok := map[string]bool{"true": true, "yes": true, "false": false, "no": false}[strings.ToLower(text)]
		if !ok {
			return d.faultAt(node, "write true or false", "%s is %q", name, text)
		}
		value.SetBool(truth)
		return nil
	}
	plain := dashes.Replace(text)
	number, err := strconv.ParseFloat(plain, 64)
	switch {
	case err != nil || !decimal.MatchString(plain):
		return d.faultAt(node, "write digits with a decimal point and no unit", "%s is %q, which is not a number", name, text)
	case value.CanFloat():
		value.SetFloat(number)
	case number != math.Trunc(number) || math.Abs(number) > math.MaxInt32:
		return d.faultAt(node, "write a small whole number", "%s is %q", name, text)
	default:
		value.SetInt(int64(number))
	}
	return nil
}
