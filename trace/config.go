package trace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	yamlparser "github.com/goccy/go-yaml/parser"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

const maxConfigSize = 1 << 20

// ReadConfig reads settings from a YAML or JSON config file, which errors call
// name. An unknown key is an error.
func ReadConfig(name string, r io.Reader) (Settings, error) {
	c := config{lines: map[string]int{}, anchors: map[string]string{}}
	s, err := c.read(r)
	if err != nil {
		return Settings{}, &Error{Position{File: name, Line: c.line}, withoutPath(err)}
	}
	s.warnings = c.warnings(name, s)
	return *s, nil
}

// Warnings returns what [ReadConfig] found in the file that has no effect.
func (s *Settings) Warnings() []string { return s.warnings }

// A config turns YAML into JSON. It goes by the text of each scalar, so that
// no number is rounded and the acceptor 1.10 does not become 1.1.
type config struct {
	line    int            // of the error, if there is one
	lines   map[string]int // where each key first stands
	rules   []int          // where each rule of the map starts
	anchors map[string]string
	empty   bool
}

func (c *config) warnings(name string, s *Settings) (warnings []string) {
	if c.empty {
		return []string{name + ": the config file sets nothing"}
	}
	if s.Map == nil {
		return nil
	}
	for _, r := range s.Map.rules {
		for _, k := range r.unusedKeys() {
			at := Position{File: name, Line: c.ruleLine(r.number)}
			warnings = append(warnings, fmt.Sprintf("%s: map rule %d has %q, which %s does not use, so it is not checked", at, r.number, k, r.subject()))
		}
	}
	return warnings
}

// ruleLine returns the line of a map rule, or else that of the map.
func (c *config) ruleLine(number uint16) int {
	if int(number) <= len(c.rules) {
		return c.rules[number-1]
	}
	return c.lines["map"]
}

func (c *config) read(r io.Reader) (*Settings, error) {
	text, err := unpack.Text(r)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(text, maxConfigSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxConfigSize {
		return nil, errors.New("a config file may be 1 MiB at most; is this a log?")
	}
	object, err := c.toJSON(string(data))
	if err != nil {
		return nil, err
	}
	if object.Kind != jsonv.Object && object.Kind != jsonv.Null {
		return nil, errors.New("a config file must hold keys and values, such as acceptors: [a, b, c]")
	}
	s, err := readSettings(object, allSettings, func(name string, _ jsonv.Value) error {
		return unknownKey(name, settingNames(allSettings))
	})
	if err == nil && s.Map != nil {
		if mistake := s.Map.check(s); mistake != nil {
			err = &keyError{"map", mistake}
		}
	}
	if bad, ok := errors.AsType[*keyError](err); ok {
		c.line = c.lines[bad.key]
		if inRule, ok := errors.AsType[*ruleError](bad.err); ok {
			c.line = cmp.Or(c.ruleLine(inRule.number), c.line)
		}
	}
	c.empty = len(c.lines) == 0 && (object.Kind == jsonv.Null || trim(object.Text[1:]) == "}")
	return s, err
}

func (c *config) toJSON(text string) (jsonv.Value, error) {
	if tooDeep(text) {
		return jsonv.Value{}, errTooDeep
	}
	if json := trim(text); jsonv.Validate(json) == nil {
		for name, value := range jsonv.Of(json).Members() {
			if strings.EqualFold(name, "map") {
				c.findJSONRules(text, value)
			}
			before, _, _ := strings.Cut(text, `"`+name+`"`)
			c.lines[name] = 1 + strings.Count(before, "\n")
		}
		return jsonv.Of(json), nil
	}
	file, err := yamlparser.ParseBytes([]byte(text), 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok {
		c.line = syntax.GetToken().Position.Line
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

func (c *config) findJSONRules(text string, rules jsonv.Value) {
	for item := range rules.Items() {
		offset, within := jsonv.Offset(item.Text, text)
		if !within || len(c.rules) == mostRules {
			return
		}
		c.rules = append(c.rules, 1+strings.Count(text[:offset], "\n"))
	}
}

func (c *config) findYAMLRules(rules ast.Node) {
	if list, ok := rules.(*ast.SequenceNode); ok {
		for _, item := range list.Values {
			c.rules = append(c.rules, item.GetToken().Position.Line)
		}
	}
}

func (c *config) node(node ast.Node, depth int) (string, error) {
	if node == nil {
		return "null", nil
	}
	c.line = node.GetToken().Position.Line
	if depth > maxDepth {
		return "", errTooDeep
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

func (c *config) sequence(nodes []ast.Node, depth int) (string, error) {
	var items []string
	size := 0
	for _, node := range nodes {
		item, err := c.node(node, depth+1)
		if err != nil {
			return "", err
		}
		size += len(item)
		if size > 2*maxConfigSize {
			return "", errExpands
		}
		items = append(items, item)
	}
	return "[" + strings.Join(items, ",") + "]", nil
}

func (c *config) mapping(pairs []*ast.MappingValueNode, depth int) (string, error) {
	var own object
	var merged []jsonv.Value
	size := 0
	for _, pair := range pairs {
		value, err := c.node(pair.Value, depth+1)
		if err != nil {
			return "", err
		}
		size += len(value)
		if size > 2*maxConfigSize {
			return "", errExpands
		}
		key := pair.Key.GetToken()
		if pair.Key.IsMergeKey() {
			merged = append(append(merged, jsonv.Of(value)), slices.Collect(jsonv.Of(value).Items())...)
			continue
		}
		own.put(key.Value, value)
		if depth == 0 {
			c.lines[key.Value] = key.Position.Line
		}
		if depth == 0 && strings.EqualFold(key.Value, "map") {
			c.findYAMLRules(pair.Value)
		}
	}
	for _, base := range merged {
		present := jsonv.Of(own.String())
		for name, value := range base.Members() {
			if present.Get(name).Kind == jsonv.Absent {
				own.put(name, string(value.AppendJSON(nil)))
			}
		}
	}
	return own.String(), nil
}

// unknownKey suggests the known key that is nearest to name.
func unknownKey(name string, known []string) error {
	meant, _ := nearest(name, known)
	return fmt.Errorf("is not a known key; did you mean %q? The keys are %s", meant, strings.Join(known, ", "))
}

func nearest(name string, known []string) (meant string, distance int) {
	from := func(key string) int {
		return editDistance(strings.ToLower(name[:min(len(name), 64)]), strings.ToLower(key))
	}
	meant = slices.MinFunc(known, func(a, b string) int { return from(a) - from(b) })
	return meant, from(meant)
}

// editDistance is the Levenshtein distance between a and b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			substitute := diagonal
			if a[i] != b[j] {
				substitute++
			}
			diagonal = row[j+1]
			row[j+1] = min(substitute, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
