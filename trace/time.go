package trace

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// calendarTime is RFC 3339 and its common misspellings. Without a zone it is UTC.
var calendarTime = pattern(
	`(\d{4})[-/](\d\d)[-/](\d\d)[Tt _](\d\d:\d\d:\d\d(?:[.,]\d+)?)(?: ?([+-]\d\d):?(\d\d)?\b)?`)

var errNoTime = errors.New("is missing, and ordering by time needs it; log it, or use --order any")

// parseTime reads a time field.
func parseTime(v jsonv.Value) (time.Time, error) {
	if v.Kind == jsonv.String {
		if t, err := time.Parse(time.RFC3339, v.Text); err == nil && inRange(t) {
			return t, nil
		}
		if t, err := findTime(v.Text); err == nil {
			return t, nil
		}
	}
	if t, ok := parseUnixTime(v); ok {
		return t, nil
	}
	return time.Time{}, mistyped(v, "RFC 3339, such as 2026-03-01T10:00:00Z, or a Unix time in s, ms, µs or ns")
}

// findTime reads the first calendar time in text.
func findTime(text string) (time.Time, error) {
	m := calendarTime().FindStringSubmatch(text)
	if m == nil {
		return time.Time{}, errNoTime
	}
	zone := "Z"
	if m[5] != "" {
		zone = m[5] + ":" + (m[6] + "00")[:2]
	}
	t, err := time.Parse(time.RFC3339, m[1]+"-"+m[2]+"-"+m[3]+"T"+m[4]+zone)
	if err != nil || !inRange(t) {
		return time.Time{}, errNoTime
	}
	return t, nil
}

// inRange reports whether t can be counted in nanoseconds.
func inRange(t time.Time) bool { return time.Unix(0, t.UnixNano()).Equal(t) }

// parseUnixTime takes the largest unit that puts the time before the year 2262.
func parseUnixTime(v jsonv.Value) (time.Time, bool) {
	text := v.Text
	if v.Kind == jsonv.Number {
		text = jsonv.CanonicalNumber(text)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	n, err := strconv.ParseUint(whole, 10, 63)
	billionths, ok := parseDigits((fraction + "000000000")[:9])
	if err != nil || !ok {
		return time.Time{}, false
	}
	unit := uint64(time.Second)
	for unit > 1 && n >= math.MaxInt64/unit {
		unit /= 1000
	}
	return time.Unix(0, int64(n*unit+billionths*unit/1e9)).UTC(), true
}

// time returns the record's own time, or else the one in the text around it.
func (f *form) time() time.Time {
	field := f.fields[keyTime]
	t, err := parseTime(field.Value)
	if !field.Given() {
		t, err = findTime(f.stamp)
	}
	if field.Twice {
		err = errTwice
	}
	if f.Times == RequireTimes {
		f.check(keyTime, err)
	}
	return t
}
