package jsonv

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// ErrBadString is the fault in a string that is not valid Unicode. Replacing
// the bad bytes could make two different strings equal.
var ErrBadString = errors.New("is not valid UTF-8; save the log as UTF-8, and log binary data as hex or base64")

// AppendCanonical appends the one spelling that v shares with every value of
// the same content: no space, sorted names, least escapes, canonical numbers.
func (v Value) AppendCanonical(dst []byte) ([]byte, error) {
	switch v.Kind {
	case BadString:
		return dst, ErrBadString
	case Array:
		return v.appendArray(dst)
	case Object:
		return v.appendObject(dst)
	}
	return v.AppendJSON(dst), nil
}

func (v Value) appendArray(dst []byte) (_ []byte, err error) {
	dst = append(dst, '[')
	start := len(dst)
	for item := range v.Items() {
		if len(dst) > start {
			dst = append(dst, ',')
		}
		dst, err = item.AppendCanonical(dst)
		if err != nil {
			return dst, err
		}
	}
	return append(dst, ']'), nil
}

func (v Value) appendObject(dst []byte) (_ []byte, err error) {
	type member struct {
		name  string
		value Value
	}
	members := make([]member, 0, 8)
	for name, rest := cut(v.Text[1:]); name != ""; name, rest = cut(rest) {
		key := unquote(name)
		if key.Kind == BadString {
			return dst, ErrBadString
		}
		var value string
		value, rest = cut(rest)
		members = append(members, member{key.Text, Of(value)})
	}
	slices.SortFunc(members, func(a, b member) int { return strings.Compare(a.name, b.name) })

	dst = append(dst, '{')
	for i, m := range members {
		if i > 0 {
			if m.name == members[i-1].name {
				return dst, fmt.Errorf("has the key %s twice; log it once", Value{String, m.name})
			}
			dst = append(dst, ',')
		}
		dst = append(Value{String, m.name}.AppendJSON(dst), ':')
		dst, err = m.value.AppendCanonical(dst)
		if err != nil {
			return dst, err
		}
	}
	return append(dst, '}'), nil
}

// plainZeros is how many zeros a number is padded with before it gets an
// exponent instead.
const plainZeros = 32

// CanonicalNumber returns the one spelling of a decimal number, exactly: 1,
// 1.0 and 10e-1 all give 1.
func CanonicalNumber(number string) string {
	if len(number) <= plainZeros && IsDigits(number) && (number[0] != '0' || len(number) == 1) {
		return number
	}
	unsigned := strings.TrimPrefix(number, "-")
	sign := number[:len(number)-len(unsigned)]
	mantissa, power, _ := strings.Cut(strings.ToLower(unsigned), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	padded := strings.TrimLeft(whole+fraction, "0")
	digits := strings.TrimRight(padded, "0")
	if digits == "" {
		return "0"
	}
	exponent, err := strconv.ParseInt(power, 10, 60)
	if power != "" && err != nil {
		return number // beyond 10^(10^17), only the same spelling is the same number
	}
	exponent += int64(len(padded) - len(digits) - len(fraction))
	point := int64(len(digits)) + exponent
	switch {
	case exponent > plainZeros || point < -plainZeros:
		return sign + digits + "e" + strconv.FormatInt(exponent, 10)
	case exponent >= 0:
		return sign + digits + strings.Repeat("0", int(exponent))
	case point > 0:
		return sign + digits[:point] + "." + digits[point:]
	}
	return sign + "0." + strings.Repeat("0", int(-point)) + digits
}
