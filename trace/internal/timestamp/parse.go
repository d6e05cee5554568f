package timestamp

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
)

// calendarTime is RFC 3339 and its common misspellings. After the time of day
// comes an offset, or a word that may name a zone. Without either it is UTC.
var calendarTime = lazy.Regexp(`(\d{4})[-/](\d\d)[-/](\d\d)[Tt _](\d\d:\d\d:\d\d(?:[.,]\d+)?)` +
	`(?: ?(?:UTC|GMT)([+-]\d\d?):?(\d\d)?\b| ?([+-]\d\d):?(\d\d)?\b|[ \[]?(` + regions + `/[\w/+-]+|[A-Z]{2,5}\b))?`)

// kibanaTime is how Kibana and OpenSearch Dashboards show and export a time, unless
// they are set otherwise: Mar 1, 2026 @ 10:00:07.000. It does not name its zone.
const kibanaTime = "Jan 2, 2006 @ 15:04:05"

// ErrMissing is the error for a record that has no time.
var ErrMissing = errors.New("is missing, and ordering by time needs it; log it, or use --order any with no limit on skew")

// Parse reads a time field.
func (c *Clock) Parse(v jsonv.Value) (time.Time, error) {
	if v.Kind == jsonv.String {
		if t, err := time.Parse(time.RFC3339, v.Text); err == nil && inRange(t) {
			c.note(sawOffset)
			c.noteDate(t)
			return t, nil
		}
		if t, err := time.Parse(kibanaTime, v.Text); err == nil {
			return c.Find(t.Format(time.DateTime + ".000000000"))
		}
		if t, err := c.Find(v.Text); err == nil {
			return t, nil
		}
		if t, err := c.FindPrefix(v.Text); err == nil {
			return t, nil
		}
	}
	if n, ok := ParseNumber(v); ok {
		return c.timeOf(n), nil
	}
	return time.Time{}, field.WrongType(v, "RFC 3339, such as 2026-03-01T10:00:00Z, or a Unix time in s, ms, µs or ns")
}

// Find reads the first calendar time in text. After a header of klog there is
// none, since a date in the message is not the time of the line.
func (c *Clock) Find(text string) (time.Time, error) {
	if strings.IndexByte(text, ':') < 0 || IsKlog(text) {
		return time.Time{}, ErrMissing
	}
	m := calendarTime().FindStringSubmatch(text)
	if m == nil {
		return time.Time{}, ErrMissing
	}
	hours, minutes, word := m[5]+m[7], m[6]+m[8], m[9]
	if len(hours) == len("+1") {
		hours = hours[:1] + "0" + hours[1:]
	}
	var offset string
	if hours != "" {
		offset = hours + ":" + (minutes + "00")[:2]
		c.note(sawOffset)
	} else {
		offset = c.offsetOf(word)
	}
	t, err := time.Parse(time.RFC3339, m[1]+"-"+m[2]+"-"+m[3]+"T"+m[4]+offset)
	if err != nil || !inRange(t) {
		return time.Time{}, ErrMissing
	}
	c.noteDate(t)
	return t, nil
}

// inRange reports whether t can be counted in nanoseconds.
func inRange(t time.Time) bool { return time.Unix(0, t.UnixNano()).Equal(t) }

// A Number is a time that is logged as a number, in a unit that it does not name.
type Number struct{ whole, billionths uint64 }

// ParseNumber reads a time that is logged as a number, and reports whether v is
// one.
func ParseNumber(v jsonv.Value) (Number, bool) {
	digits, fraction, hasFraction := strings.Cut(v.Text, ".")
	whole, ok := field.ParseDigits(digits)
	var billionths uint64
	if ok && hasFraction {
		billionths, ok = parseFraction(fraction)
	}
	if !ok || whole > math.MaxInt64 {
		return parseAnyNumber(v)
	}
	return Number{whole, billionths}, true
}

// parseFraction reads the digits after a decimal point, if they are at most nine.
func parseFraction(digits string) (billionths uint64, ok bool) {
	const most = 9
	billionths, ok = field.ParseDigits(digits)
	for range most - len(digits) {
		billionths *= 10
	}
	return billionths, ok && len(digits) <= most
}

// parseAnyNumber is the slow way of ParseNumber, which also reads exponents and long fractions.
func parseAnyNumber(v jsonv.Value) (Number, bool) {
	text := v.Text
	if v.Kind == jsonv.Number {
		text = jsonv.CanonicalNumber(text)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	n, err := strconv.ParseUint(whole, 10, 63)
	billionths, ok := field.ParseDigits((fraction + "000000000")[:9])
	return Number{n, billionths}, err == nil && ok
}

// OccursIn reports whether text has a time in it, with or without a year.
func OccursIn(text string) bool {
	_, found := findDayAndTime(text)
	return found || calendarTime().MatchString(text)
}
