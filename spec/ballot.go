package spec

import (
	"cmp"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/goccy/go-json/jsontext"
)

// A Ballot is a 64-bit integer or a tuple. Ballots are totally ordered, and
// equal ballots are ==.
//
// The zero Ballot is the specifications' -1, "no ballot yet". It is below
// every other.
type Ballot struct {
	n     uint64 // an integer's magnitude
	shape string // "", natural, negative, or tuple followed by its parts
}

const (
	negative = "-"
	natural  = "n"
	tuple    = "t"
)

// Nat returns the ballot n.
func Nat(n uint64) Ballot { return Ballot{n, natural} }

// Int returns the ballot n. Int(-1) is the zero Ballot. Lower numbers are no
// ballots, and exist so that TypeOK can reject them.
func Int(n int64) Ballot {
	switch {
	case n >= 0:
		return Nat(uint64(n))
	case n == -1:
		return Ballot{}
	}
	return Ballot{-uint64(n), negative}
}

// Tuple returns the ballot made of parts, which are compared left to right.
// An integer part is below a string part.
func Tuple(parts ...Part) Ballot {
	shape := append(make([]byte, 0, 64), tuple...)
	for _, p := range parts {
		shape = p.append(shape)
	}
	return Ballot{shape: string(shape)}
}

// A Part is one element of a tuple ballot.
type Part struct {
	tag  byte
	n    uint64
	text string
}

// The tags of parts, in ascending order.
const (
	negativePart = iota + 1
	naturalPart
	stringPart
)

// NatPart returns n as part of a tuple.
func NatPart(n uint64) Part { return Part{tag: naturalPart, n: n} }

// IntPart returns n as part of a tuple.
func IntPart(n int64) Part {
	if n < 0 {
		return Part{tag: negativePart, n: uint64(n)}
	}
	return NatPart(uint64(n))
}

// StringPart returns s as part of a tuple.
func StringPart(s string) Part { return Part{tag: stringPart, text: s} }

// append encodes p so that the order of the bytes is the order of the parts.
func (p Part) append(dst []byte) []byte {
	dst = append(dst, p.tag)
	if p.tag != stringPart {
		return binary.BigEndian.AppendUint64(dst, p.n)
	}
	dst = append(dst, strings.ReplaceAll(p.text, "\x00", "\x00\x01")...)
	return append(dst, 0, 0)
}

// IsNone reports whether b is -1, "no ballot yet".
func (b Ballot) IsNone() bool { return b.shape == "" }

// IsTuple reports whether b was made by [Tuple].
func (b Ballot) IsTuple() bool { return strings.HasPrefix(b.shape, tuple) }

// Nat returns b's value if it is a natural number.
func (b Ballot) Nat() (n uint64, ok bool) { return b.n, b.shape == natural }

// Valid reports whether b ∈ Ballot: it is a natural number or a tuple.
func (b Ballot) Valid() bool { return b.shape >= natural }

// IsNegative reports whether b is below -1, and so is neither a ballot nor none.
func (b Ballot) IsNegative() bool { return b.shape == negative }

// Compare returns -1, 0 or 1 as b is below, equal to or above c.
func (b Ballot) Compare(c Ballot) int {
	if b.shape == negative && c.shape == negative {
		return cmp.Compare(c.n, b.n)
	}
	return cmp.Or(strings.Compare(b.shape, c.shape), cmp.Compare(b.n, c.n))
}

// Less reports whether b < c.
func (b Ballot) Less(c Ballot) bool { return b.Compare(c) < 0 }

// String returns b as JSON, such as 7, -1 or [3,"n1"].
func (b Ballot) String() string {
	switch b.shape {
	case "":
		return "-1"
	case natural:
		return strconv.FormatUint(b.n, 10)
	case negative:
		return "-" + strconv.FormatUint(b.n, 10)
	}
	var parts []string
	for rest := b.shape[len(tuple):]; rest != ""; {
		var part string
		part, rest = cutPart(rest)
		parts = append(parts, part)
	}
	return "[" + strings.Join(parts, ",") + "]"
}

// cutPart returns the first encoded part of a tuple as JSON.
func cutPart(encoded string) (part, rest string) {
	tag, body := encoded[0], encoded[1:]
	if tag == stringPart {
		text, rest, _ := strings.Cut(body, "\x00\x00")
		return string(StringValue(strings.ReplaceAll(text, "\x00\x01", "\x00"))), rest
	}
	n := binary.BigEndian.Uint64([]byte(body[:8]))
	if tag == negativePart {
		return strconv.FormatInt(int64(n), 10), body[8:]
	}
	return strconv.FormatUint(n, 10), body[8:]
}

// A Value is what acceptors vote for, held as canonical JSON text so that
// values with the same content are ==. trace.ValueOf makes one from any Go
// value.
type Value string

// StringValue returns the Value that is the string s.
func StringValue(s string) Value {
	quoted, _ := jsontext.AppendQuote(nil, s) // invalid UTF-8 becomes U+FFFD
	return Value(quoted)
}
