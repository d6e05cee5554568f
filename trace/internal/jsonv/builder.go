package jsonv

import (
	"strings"

	"github.com/tracecheck/tracecheck/spec"
)

// An ObjectBuilder collects the members of a JSON object. Their values stay exactly as
// given, space included, which an encoder would not allow.
type ObjectBuilder []string

// Add adds a member, unless its JSON is "".
func (o *ObjectBuilder) Add(name, json string) {
	if json != "" {
		*o = append(*o, string(spec.StringValue(name))+":"+json)
	}
}

// String returns the object as JSON.
func (o *ObjectBuilder) String() string { return "{" + strings.Join(*o, ",") + "}" }
