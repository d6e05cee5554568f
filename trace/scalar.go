package trace

import (
	"fmt"
	"strconv"
	"strings"

	json "github.com/goccy/go-json/v2"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// The errors in this file continue a sentence that starts with a field's name.

func mistyped(v jsonv.Value, want string) error {
	if v.Kind == jsonv.BadString {
		return jsonv.ErrBadString
	}
	return fmt.Errorf("is %s; it must be %s", v, want)
}

// parseName reads the name of an acceptor.
func parseName(v jsonv.Value) (string, error) {
	if v.Kind != jsonv.String && v.Kind != jsonv.Number || v.Text == "" {
		return "", mistyped(v, "a name: a string or a number")
	}
	return v.Text, nil
}

// parseScope reads the name of an instance or a group.
func parseScope(v jsonv.Value) (string, error) {
	switch {
	case v.Kind == jsonv.String && v.Text == "":
		return `""`, nil // a name like any other, unlike no name
	case v.Kind == jsonv.String:
		return v.Text, nil
	case v.Kind == jsonv.Number:
		return jsonv.CanonicalNumber(v.Text), nil
	case v.Kind != jsonv.Array:
		return "", mistyped(v, "a string, a number or an array")
	}
	var parts []jsonv.Value
	for part := range v.Items() {
		if part.Kind == jsonv.String && isInteger(part.Text) {
			part.Kind = jsonv.Number
		}
		parts = append(parts, part)
	}
	name, err := jsonv.ArrayOf(parts...).AppendCanonical(nil)
	return jsonv.View(name), err
}

// isInteger reports whether text is an integer in its canonical spelling.
func isInteger(text string) bool {
	return jsonv.IsDigits(strings.TrimPrefix(text, "-")) && jsonv.CanonicalNumber(text) == text
}

// NameValue returns the name of an instance or a group as the JSON that a log
// would give it: a number, an array or a string.
func NameValue(name string) spec.Value {
	if name == `""` || isInteger(name) {
		return spec.Value(name)
	}
	if strings.HasPrefix(name, "[") && jsonv.Validate(name) == nil {
		if same, _ := parseScope(jsonv.Of(name)); same == name {
			return spec.Value(name)
		}
	}
	return spec.StringValue(name)
}

// integer is a whole number within ±(2^64-1).
type integer struct {
	magnitude uint64
	negative  bool
}

// parseInteger reads a number or a decimal string, exactly or not at all.
func parseInteger(v jsonv.Value) (i integer, ok bool) {
	if v.Kind != jsonv.Number && v.Kind != jsonv.String {
		return i, false
	}
	if n, ok := parseDigits(v.Text); ok {
		return integer{magnitude: n}, true
	}
	text := v.Text
	floating := v.Kind == jsonv.Number && strings.ContainsAny(text, ".eE")
	if floating {
		text = jsonv.CanonicalNumber(text)
	}
	digits, negative := strings.CutPrefix(text, "-")
	n, err := strconv.ParseUint(digits, 10, 64)
	rounded := floating && n >= 1<<53 // by whatever held it in a float
	return integer{n, negative && n > 0}, err == nil && !rounded && (!negative || n <= 1<<63)
}

// parseDigits is the quick case of strconv.ParseUint: too short to overflow.
func parseDigits(text string) (n uint64, ok bool) {
	if text == "" || len(text) > 19 {
		return 0, false
	}
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + uint64(digit)
	}
	return n, true
}

func parseNatural(v jsonv.Value) (uint64, error) {
	i, ok := parseInteger(v)
	if !ok || i.negative {
		return 0, mistyped(v, "an integer from 0 to 2^64-1")
	}
	return i.magnitude, nil
}

func parseBallot(v jsonv.Value) (spec.Ballot, error) {
	const want = "an integer up to 2^64-1, written in full, or an array of such integers and strings"
	if v.Kind != jsonv.Array {
		switch i, ok := parseInteger(v); {
		case !ok:
			return spec.Ballot{}, mistyped(v, want)
		case i.negative:
			return spec.Int(int64(-i.magnitude)), nil
		default:
			return spec.Nat(i.magnitude), nil
		}
	}
	parts := make([]spec.Part, 0, 4)
	for item := range v.Items() {
		switch i, ok := parseInteger(item); {
		case item.Kind == jsonv.String:
			parts = append(parts, spec.StringPart(item.Text))
		case !ok:
			return spec.Ballot{}, mistyped(v, want)
		case i.negative:
			parts = append(parts, spec.IntPart(int64(-i.magnitude)))
		default:
			parts = append(parts, spec.NatPart(i.magnitude))
		}
	}
	if len(parts) == 0 {
		return spec.Ballot{}, mistyped(v, want)
	}
	return spec.Tuple(parts...), nil
}

func parseValue(v jsonv.Value) (spec.Value, error) {
	text, err := v.AppendCanonical(nil)
	return spec.Value(text), err
}

// ValueOf returns the Value that v would have if it were logged as JSON. A
// []byte becomes base64, and a string must be valid UTF-8.
func ValueOf(v any) (spec.Value, error) {
	text, err := json.Marshal(v)
	if err != nil {
		return "", fmt.Errorf("trace: cannot log the value: %w", err)
	}
	return parseValue(jsonv.Of(jsonv.View(text)))
}

// Name returns the name of the instance or group that text stands for. It
// differs from text only for an array, which can be spelled in several ways.
func Name(text string) string {
	if array := trim(text); strings.HasPrefix(array, "[") && jsonv.Validate(array) == nil {
		if name, err := parseScope(jsonv.Of(array)); err == nil {
			return name
		}
	}
	return text
}
