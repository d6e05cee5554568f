package yamljson

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	yamlparser "github.com/goccy/go-yaml/parser"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// MaxSize is the limit on the size of a config file, in bytes.
const MaxSize = 1 << 20

// A Converter turns one YAML document into JSON, and notes where its parts are.
type Converter struct {
	// ListKey names a top-level list whose items are to be located.
	ListKey string

	ErrorLine int            // the line of the error, if there is one
	KeyLines  map[string]int // the line of each top-level key
	ItemLines []int          // the line of each item of the list under ListKey

	anchors map[string]string // the JSON of each anchor
}

// ToJSON converts a document, which may be JSON already. An empty one is null.
func (c *Converter) ToJSON(text string) (jsonv.Value, error) {
	c.KeyLines = map[string]int{}
	c.anchors = map[string]string{}
	if jsonv.TooDeep(text) {
		return jsonv.Value{}, jsonv.ErrTooDeep
	}
	if json := jsonv.Trim(text); jsonv.Validate(json) == nil {
		for name, value := range jsonv.Of(json).Members() {
			if strings.EqualFold(name, c.ListKey) {
				c.findJSONItems(text, value)
			}
			before, _, _ := strings.Cut(text, `"`+name+`"`)
			c.KeyLines[name] = 1 + strings.Count(before, "\n")
		}
		return jsonv.Of(json), nil
	}
	text, err := c.withoutDirectives(text)
	if err != nil {
		return jsonv.Value{}, err
	}
	file, err := yamlparser.ParseBytes([]byte(text), 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		c.ErrorLine = syntax.GetToken().Position.Line
		err = errors.New(syntax.GetMessage())
	}
	if err != nil {
		return jsonv.Value{}, fmt.Errorf("broken YAML: %w", err)
	}
	documents := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool { return d.Body == nil })
	switch len(documents) {
	case 0:
		return jsonv.Of("null"), nil
	case 1:
		json, err := c.node(documents[0].Body, 0)
		if err != nil {
			return jsonv.Value{}, err
		}
		return jsonv.Of(json), nil
	}
	return jsonv.Value{}, errors.New("the file holds several YAML documents; keep one")
}

func (c *Converter) findJSONItems(text string, rules jsonv.Value) {
	const mostItems = 1000 // counting the lines of more would be slow
	for item := range rules.Items() {
		offset, within := jsonv.Offset(item.Text, text)
		if !within || len(c.ItemLines) == mostItems {
			return
		}
		c.ItemLines = append(c.ItemLines, 1+strings.Count(text[:offset], "\n"))
	}
}

func (c *Converter) findYAMLItems(rules ast.Node) {
	if list, ok := rules.(*ast.SequenceNode); ok {
		for _, item := range list.Values {
			c.ItemLines = append(c.ItemLines, item.GetToken().Position.Line)
		}
	}
}

func (c *Converter) node(node ast.Node, depth int) (string, error) {
	if node == nil {
		return "null", nil
	}
	c.ErrorLine = node.GetToken().Position.Line
	if depth > jsonv.MaxDepth {
		return "", jsonv.ErrTooDeep
	}
	switch n := node.(type) {
	case *ast.MappingNode:
		return c.mapping(n.Values, depth)
	case *ast.MappingValueNode:
		return c.mapping([]*ast.MappingValueNode{n}, depth)
	case *ast.SequenceNode:
		return c.sequence(n.Values, depth)
	case *ast.AnchorNode:
		json, err := c.node(n.Value, depth+1)
		c.anchors[n.Name.GetToken().Value] = json
		return json, err
	case *ast.AliasNode:
		if json := c.anchors[n.Value.GetToken().Value]; json != "" {
			return json, nil
		}
		return "", fmt.Errorf("broken YAML: the alias %s has no anchor", n)
	case *ast.TagNode:
		return c.tagged(n.Start.Value, n.Value, depth)
	case *ast.NullNode:
		return "null", nil
	case *ast.BoolNode:
		return fmt.Sprint(n.Value), nil
	case *ast.LiteralNode:
		return string(spec.StringValue(strings.TrimSuffix(n.Value.Value, "\n"))), nil
	case *ast.StringNode:
		return string(spec.StringValue(n.Value)), nil
	case ast.ScalarNode:
		text := n.GetToken().Value
		if jsonv.Validate(text) == nil {
			return text, nil
		}
		return string(spec.StringValue(text)), nil
	}
	return "", fmt.Errorf("a YAML %s is not supported here; write the value out", strings.ToLower(node.Type().String()))
}

var errExpands = errors.New("the YAML aliases expand to more than 1 MiB")

func (c *Converter) sequence(nodes []ast.Node, depth int) (string, error) {
	var items []string
	size := 0
	for _, node := range nodes {
		item, err := c.node(node, depth+1)
		if err != nil {
			return "", err
		}
		size += len(item)
		if size > 2*MaxSize {
			return "", errExpands
		}
		items = append(items, item)
	}
	return checked("[" + strings.Join(items, ",") + "]")
}

func (c *Converter) mapping(pairs []*ast.MappingValueNode, depth int) (string, error) {
	var members jsonv.ObjectBuilder // a repeated name is for the reader of the JSON to judge
	present := map[string]bool{}
	var merged []jsonv.Value
	size := 0
	for _, pair := range pairs {
		value, err := c.node(pair.Value, depth+1)
		if err != nil {
			return "", err
		}
		size += len(value)
		if size > 2*MaxSize {
			return "", errExpands
		}
		if pair.Key.IsMergeKey() {
			// The value of << is one mapping or a list of them.
			merged = append(merged, jsonv.Of(value))
			merged = slices.AppendSeq(merged, jsonv.Of(value).Items())
			continue
		}
		key, err := c.key(pair.Key, depth+1)
		if err != nil {
			return "", err
		}
		members.Add(key, value)
		present[key] = true
		if depth == 0 {
			c.KeyLines[key] = pair.Key.GetToken().Position.Line
		}
		if depth == 0 && strings.EqualFold(key, c.ListKey) {
			c.findYAMLItems(pair.Value)
		}
	}
	for _, base := range merged {
		for name, value := range base.Members() {
			if !present[name] {
				members.Add(name, string(value.AppendJSON(nil)))
			}
		}
		for name := range base.Members() {
			present[name] = true
		}
	}
	return checked(members.String())
}

// key returns the text of a key, which may have a tag, an anchor or a question mark.
func (c *Converter) key(node ast.Node, depth int) (string, error) {
	switch n := node.(type) {
	case *ast.MappingKeyNode:
		return c.key(n.Value, depth)
	case *ast.NullNode, *ast.BoolNode:
		return n.GetToken().Value, nil
	}
	json, err := c.node(node, depth)
	if err != nil {
		return "", err
	}
	key := jsonv.Of(json)
	if key.Kind == jsonv.Array || key.Kind == jsonv.Object {
		return "", errors.New("a YAML key must be a name here, not a list or a mapping")
	}
	return key.Text, nil
}

// checked returns JSON that has been put together, which aliases may have nested too deep.
func checked(json string) (string, error) { return json, jsonv.Validate(json) }
