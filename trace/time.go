package trace

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// calendarTime is RFC 3339 and its common misspellings. After the time of day
// comes an offset, or a word that may name a zone. Without either it is UTC.
var calendarTime = pattern(`(\d{4})[-/](\d\d)[-/](\d\d)[Tt _](\d\d:\d\d:\d\d(?:[.,]\d+)?)` +
	`(?: ?(?:UTC|GMT)([+-]\d\d?):?(\d\d)?\b| ?([+-]\d\d):?(\d\d)?\b|[ \[]?(` + regions + `/[\w/+-]+|[A-Z]{2,5}\b))?`)

var errNoTime = errors.New("is missing, and ordering by time needs it; log it, or use --order any")

// parseTime reads a time field.
func (c *Clock) parseTime(v jsonv.Value) (time.Time, error) {
	if v.Kind == jsonv.String {
		if t, err := time.Parse(time.RFC3339, v.Text); err == nil && inRange(t) {
			c.note(sawOffset)
			return t, nil
		}
		if t, err := c.findTime(v.Text); err == nil {
			return t, nil
		}
	}
	if n, ok := parseCount(v); ok {
		return c.timeOf(n), nil
	}
	return time.Time{}, mistyped(v, "RFC 3339, such as 2026-03-01T10:00:00Z, or a Unix time in s, ms, µs or ns")
}

// findTime reads the first calendar time in text.
func (c *Clock) findTime(text string) (time.Time, error) {
	if strings.IndexByte(text, ':') < 0 {
		return time.Time{}, errNoTime
	}
	m := calendarTime().FindStringSubmatch(text)
	if m == nil {
		return time.Time{}, errNoTime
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
		return time.Time{}, errNoTime
	}
	return t, nil
}

// inRange reports whether t can be counted in nanoseconds.
func inRange(t time.Time) bool { return time.Unix(0, t.UnixNano()).Equal(t) }

// A count is a time that is logged as a number, in a unit that it does not name.
type count struct{ whole, billionths uint64 }

func parseCount(v jsonv.Value) (count, bool) {
	text := v.Text
	if v.Kind == jsonv.Number {
		text = jsonv.CanonicalNumber(text)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	n, err := strconv.ParseUint(whole, 10, 63)
	billionths, ok := parseDigits((fraction + "000000000")[:9])
	return count{n, billionths}, err == nil && ok
}

// time returns the record's own time, or else the one in the text around it,
// or else the one that its logger added under another name.
func (f *form) time() time.Time {
	var t time.Time
	var err error
	switch field := &f.fields[keyTime]; {
	case field.Twice:
		err = errTwice
	case field.Given():
		t, err = f.Clock.parseTime(field.Value)
	default:
		t, err = f.Clock.findTime(f.stamp)
		if err != nil {
			t, err = f.loggersTime()
		}
	}
	if f.Times == RequireTimes {
		f.check(keyTime, err)
	}
	return t
}

// loggersTime reads a field such as ts. A protocol may have a timestamp of its
// own under that name, so the field is passed over if the map has a use for
// it, or if it holds a number that is no date and times are optional.
func (f *form) loggersTime() (time.Time, error) {
	for k := keyTS; k <= keyDatetime; k++ {
		field := &f.picked[k]
		if !field.Given() || field.Twice || f.Settings.Map.names(k.String()) {
			continue
		}
		if n, ok := parseCount(field.Value); ok && !n.isDate() && f.Times != RequireTimes {
			continue
		}
		if t, err := f.Clock.parseTime(field.Value); err == nil {
			return t, nil
		}
	}
	return time.Time{}, errNoTime
}

// names reports whether a rule of the map, which may be nil, names the field.
func (m *Mapping) names(field string) bool {
	return m != nil && slices.ContainsFunc(m.paths, func(p pick.Path) bool { return strings.EqualFold(p.Name, field) })
}
