package field

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// ParseName reads the name of an acceptor.
func ParseName(v jsonv.Value) (string, error) {
	if v.Kind != jsonv.String && v.Kind != jsonv.Number || v.Text == "" {
		return "", WrongType(v, "a name: a string or a number")
	}
	return v.Text, nil
}

// IsScopeAsWritten reports that [ParseScope] would return the text of v.
func IsScopeAsWritten(v jsonv.Value) bool {
	const longestNumber = 20
	return v.Text != "" && (v.Kind == jsonv.String ||
		v.Kind == jsonv.Number && v.Text[0] != '0' && len(v.Text) <= longestNumber && jsonv.IsDigits(v.Text))
}

// ParseScope reads the name of an instance or a group.
func ParseScope(v jsonv.Value) (string, error) {
	switch {
	case v.Kind == jsonv.String && v.Text == "":
		return `""`, nil // a name like any other, unlike no name
	case v.Kind == jsonv.String:
		return v.Text, nil
	case v.Kind == jsonv.Number:
		return jsonv.CanonicalNumber(v.Text), nil
	case v.Kind != jsonv.Array:
		return "", WrongType(v, "a string, a number or an array")
	}
	var parts []jsonv.Value
	for part := range v.Items() {
		if part.Kind == jsonv.String && IsInteger(part.Text) {
			part.Kind = jsonv.Number
		}
		parts = append(parts, part)
	}
	name, err := jsonv.ArrayOf(parts...).AppendCanonical(nil)
	return jsonv.View(name), err
}

// IsInteger reports whether text is an integer in its canonical spelling.
func IsInteger(text string) bool {
	return jsonv.IsDigits(strings.TrimPrefix(text, "-")) && jsonv.CanonicalNumber(text) == text
}

// integer is a whole number within ±(2^64-1).
type integer struct {
	Magnitude uint64
	Negative  bool
}

// ParseInteger reads a number or a decimal string, exactly or not at all.
func ParseInteger(v jsonv.Value) (i integer, ok bool) {
	if v.Kind != jsonv.Number && v.Kind != jsonv.String {
		return i, false
	}
	if n, ok := ParseDigits(v.Text); ok {
		return integer{Magnitude: n}, true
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

// FromHex returns the number that a string such as 0x1f stands for, also in the
// parts of a tuple. Any other value is returned as it is.
func FromHex(v jsonv.Value) jsonv.Value {
	const longest = len("0x") + 16
	if v.Kind == jsonv.Array && strings.Contains(v.Text, `"0`) {
		var parts []jsonv.Value
		for part := range v.Items() {
			if part.Kind == jsonv.String {
				part = FromHex(part)
			}
			parts = append(parts, part)
		}
		return jsonv.ArrayOf(parts...)
	}
	if v.Kind != jsonv.String || len(v.Text) > longest || !strings.HasPrefix(v.Text, "0x") && !strings.HasPrefix(v.Text, "0X") {
		return v
	}
	n, err := strconv.ParseUint(v.Text[len("0x"):], 16, 64)
	if err != nil {
		return v
	}
	return jsonv.Value{Kind: jsonv.Number, Text: strconv.FormatUint(n, 10)}
}

// ParseDigits is the quick case of strconv.ParseUint: too short to overflow.
func ParseDigits(text string) (n uint64, ok bool) {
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

// ParseNatural reads an integer from 0 to 2^64-1.
func ParseNatural(v jsonv.Value) (uint64, error) {
	i, ok := ParseInteger(v)
	if !ok || i.Negative {
		return 0, WrongType(v, "an integer from 0 to 2^64-1")
	}
	return i.Magnitude, nil
}

// ParseBallot reads an integer, or a tuple of integers and strings.
func ParseBallot(v jsonv.Value) (spec.Ballot, error) {
	const want = "an integer up to 2^64-1, written in full, or an array of such integers and strings"
	if v.Kind != jsonv.Array {
		switch i, ok := ParseInteger(v); {
		case !ok:
			return spec.Ballot{}, WrongType(v, want)
		case i.Negative:
			return spec.Int(int64(-i.Magnitude)), nil
		default:
			return spec.Nat(i.Magnitude), nil
		}
	}
	parts := make([]spec.Part, 0, 4)
	for item := range v.Items() {
		switch i, ok := ParseInteger(item); {
		case item.Kind == jsonv.String:
			parts = append(parts, spec.StringPart(item.Text))
		case !ok:
			return spec.Ballot{}, WrongType(v, want)
		case i.Negative:
			parts = append(parts, spec.IntPart(int64(-i.Magnitude)))
		default:
			parts = append(parts, spec.NatPart(i.Magnitude))
		}
	}
	if len(parts) == 0 {
		return spec.Ballot{}, WrongType(v, want)
	}
	return spec.Tuple(parts...), nil
}

// ParseValue reads any JSON value, and spells it canonically.
func ParseValue(v jsonv.Value) (spec.Value, error) {
	text, err := v.AppendCanonical(nil)
	return spec.Value(text), err
}

// ParseSet reads an array of values into a sorted slice that is not nil.
func ParseSet(v jsonv.Value) ([]spec.Value, error) {
	if v.Kind != jsonv.Array {
		return nil, WrongType(v, "an array of values")
	}
	set := []spec.Value{}
	for item := range v.Items() {
		value, err := ParseValue(item)
		if err != nil {
			return nil, err
		}
		set = append(set, value)
	}
	slices.Sort(set)
	return slices.Compact(set), nil
}

// ParseBool reads true or false.
func ParseBool(v jsonv.Value) (bool, error) {
	if v.Kind != jsonv.Bool {
		return false, WrongType(v, "true or false")
	}
	return v.Text == "true", nil
}

// ParseDuration reads a duration that is not negative, such as 50ms.
func ParseDuration(v jsonv.Value) (time.Duration, error) {
	d, err := time.ParseDuration(v.Text)
	if err != nil || d < 0 {
		return 0, WrongType(v, "a duration such as 50ms")
	}
	return d, nil
}
