package sitefile

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wallfit/wallfit/surveys/site"
)

// editedTexts returns ways to turn the text of old into that of wanted, the gentlest first.
func editedTexts(oldText string, old, wanted *site.Site) []func() (string, error) {
	before, after := nodeOf(old), nodeOf(wanted)
	edit := func(keepSpacing, keepAliases bool) func() (string, error) {
		return func() (string, error) {
			if sameValue(before, after) {
				return oldText, nil
			}
			var document yaml.Node
			if err := yaml.Unmarshal([]byte(oldText), &document); err != nil {
				return "", err
			}
			root := document.Content[0]
			style := layoutOf(root)
			if !keepAliases {
				*root = *withoutAliases(root)
			}
			plainMerges(root)
			apply(root, before, after)
			edited, err := style.render(&document)
			if keepSpacing {
				edited = restoreSpacing(oldText, edited)
			}
			return edited, err
		}
	}
	return []func() (string, error){edit(true, true), edit(true, false), edit(false, false)}
}

// apply makes in the file's node the change from before to after. What did not change is not touched, so defaults
// stay unwritten and numbers stay as they were typed.
func apply(node, before, after *yaml.Node) {
	switch {
	case before != nil && sameValue(before, after):
	case before == nil || node.Kind != after.Kind || after.Kind == yaml.ScalarNode:
		overwrite(node, after)
	case after.Kind == yaml.MappingNode:
		applyMapping(node, before, after)
	case depth(node) == depth(before)-1 && len(after.Content) == 1: // one polygon, written without the list around it
		apply(node, before.Content[0], after.Content[0])
	case depth(node) == depth(before) && len(node.Content) == len(before.Content):
		applyList(node, before, after)
	default:
		overwrite(node, after)
	}
}

func depth(node *yaml.Node) int {
	if node.Kind != yaml.SequenceNode || len(node.Content) == 0 {
		return 0
	}
	return 1 + depth(node.Content[0])
}

func overwrite(node, with *yaml.Node) {
	old := *node
	*node = *with
	node.HeadComment, node.LineComment, node.FootComment, node.Anchor = old.HeadComment, old.LineComment, old.FootComment, old.Anchor
	if with.Tag == "!!str" && old.Kind == yaml.ScalarNode {
		node.Style = old.Style
	}
	if node.Kind != yaml.ScalarNode && node.Style != yaml.FlowStyle && len(node.Content) > 0 {
		// A block has no line of its own, so its comment goes above it.
		node.LineComment = ""
		first := *node.Content[0]
		first.HeadComment = joinComments(old.LineComment, innerComments(&old))
		node.Content = append([]*yaml.Node{&first}, node.Content[1:]...)
	}
}

func joinComments(comments ...string) string {
	return strings.Join(slices.DeleteFunc(comments, func(comment string) bool { return comment == "" }), "\n")
}

func innerComments(node *yaml.Node) string {
	var comments []string
	for _, child := range node.Content {
		comments = append(comments, child.HeadComment, child.LineComment, innerComments(child), child.FootComment)
	}
	return joinComments(comments...)
}

func applyMapping(node, before, after *yaml.Node) {
	for pair := range slices.Chunk(before.Content, 2) {
		at := keyAt(node, pair[0].Value)
		if at < 0 || keyAt(after, pair[0].Value) >= 0 {
			continue
		}
		// An emptied key stays if it carries a comment.
		key, value := node.Content[at], node.Content[at+1]
		if value.Kind == yaml.SequenceNode && key.HeadComment+key.LineComment+key.FootComment != "" {
			node.Content[at+1] = &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle, LineComment: cmp.Or(key.LineComment, value.LineComment)}
			key.LineComment = ""
			continue
		}
		node.Content = slices.Delete(node.Content, at, at+2)
		if at < len(node.Content) {
			node.Content[at].HeadComment = joinComments(key.HeadComment, key.FootComment, node.Content[at].HeadComment)
		} else if at > 0 {
			node.Content[at-2].FootComment = joinComments(node.Content[at-2].FootComment, key.HeadComment, key.FootComment)
		}
	}
	for pair := range slices.Chunk(after.Content, 2) {
		key, was := pair[0].Value, valueAt(before, pair[0].Value)
		if value := valueAt(node, key); value != nil {
			apply(value, was, pair[1])
		} else if was == nil || !sameValue(was, pair[1]) {
			node.Content = append(node.Content, text(key), pair[1])
		}
	}
}

// applyList pairs items by their value, then by their name, then in order, so that each keeps its own comments.
func applyList(node, before, after *yaml.Node) {
	sources, used := make([]int, len(after.Content)), make([]bool, len(before.Content))
	for i := range sources {
		sources[i] = -1
	}
	sameName := func(a, b *yaml.Node) bool {
		return a.Kind == yaml.MappingNode && len(a.Content) > 1 && len(b.Content) > 1 && sameValue(a.Content[1], b.Content[1])
	}
	inOrder := func(_, _ *yaml.Node) bool { return len(before.Content) == len(after.Content) }
	for _, pairs := range []func(a, b *yaml.Node) bool{sameValue, sameName, inOrder} {
		for i, item := range after.Content {
			for j := 0; j < len(used) && sources[i] < 0; j++ {
				if !used[j] && pairs(before.Content[j], item) {
					sources[i], used[j] = j, true
				}
			}
		}
	}
	items := slices.Clone(after.Content)
	for i, j := range sources {
		if j >= 0 {
			items[i] = node.Content[j]
			apply(items[i], before.Content[j], after.Content[i])
		} else if len(node.Content) > 0 && node.Content[0].Kind == items[i].Kind {
			styled := *items[i]
			styled.Style, items[i] = node.Content[0].Style, &styled
		}
	}
	node.Content = items
}

// withoutAliases writes out each alias and merge, so that one of the things that shared a value can change alone.
// The file has loaded, which bounds the result.
func withoutAliases(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		copied := withoutAliases(node.Alias)
		copied.HeadComment, copied.LineComment, copied.FootComment = node.HeadComment, node.LineComment, node.FootComment
		return copied
	}
	copied := *node
	copied.Anchor, copied.Content = "", nil
	for _, child := range node.Content {
		copied.Content = append(copied.Content, withoutAliases(child))
	}
	if at := keyAt(&copied, "<<"); at >= 0 {
		merged := copied.Content[at+1]
		copied.Content = slices.Delete(copied.Content, at, at+2)
		for pair := range slices.Chunk(merged.Content, 2) {
			if keyAt(&copied, pair[0].Value) < 0 {
				copied.Content = append(copied.Content, pair...)
			}
		}
	}
	return &copied
}

// plainMerges stops the encoder from writing << as !!merge <<.
func plainMerges(node *yaml.Node) {
	if node.Tag == "!!merge" {
		node.Tag = ""
	}
	for _, child := range node.Content {
		plainMerges(child)
	}
}

func layoutOf(root *yaml.Node) layout {
	if floors := valueAt(root, "floors"); floors != nil && floors.Style != yaml.FlowStyle {
		if indent := floors.Column - root.Column; indent > 0 {
			return layout{indent: max(indent, 2)}
		}
		return layout{indent: 2, compactLists: true}
	}
	return layout{indent: 2}
}

// restoreSpacing puts back the empty lines and the alignment that the YAML encoder drops.
func restoreSpacing(oldText, edited string) string {
	// A line is known by its indentation and its other characters; one whose value changed, by its key.
	squeeze := func(line string) string {
		body := strings.TrimLeft(line, " ")
		if strings.HasPrefix(body, "#") {
			line = body
		}
		return line[:len(line)-len(body)] + strings.Join(strings.Fields(body), "")
	}
	oldLines := strings.Split(oldText, "\n")
	places, gapBefore := map[string][]int{}, map[string]bool{}
	for i, line := range oldLines {
		places[squeeze(line)] = append(places[squeeze(line)], i)
		if key, _, found := strings.Cut(line, ":"); found && i > 0 && strings.TrimSpace(oldLines[i-1]) == "" && line[0] > '-' {
			gapBefore[key] = true
		}
	}
	var out strings.Builder
	for line := range strings.Lines(edited) {
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) == "" {
			continue
		}
		if at := places[squeeze(line)]; len(at) > 0 {
			places[squeeze(line)], line = at[1:], oldLines[at[0]]
			for i := at[0] - 1; i >= 0 && strings.TrimSpace(oldLines[i]) == ""; i-- {
				out.WriteString("\n")
			}
		} else if key, _, _ := strings.Cut(line, ":"); gapBefore[key] {
			out.WriteString("\n")
		}
		out.WriteString(line + "\n")
	}
	return out.String()
}
