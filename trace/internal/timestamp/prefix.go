package timestamp

import (
	"slices"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file reads the prefixes that are no calendar time in the style of RFC 3339:
//
//	I0301 10:00:00.000123 ...    klog and glog
//	Mar  1 10:00:00 ...          syslog, as in RFC 3164
//	1.7723592e+09<tab>...        zap's console encoder

// A dayAndTime is a time without its year.
type dayAndTime struct {
	month         time.Month
	day           int
	sinceMidnight time.Duration
	klog          bool
}

// FindPrefix reads the time that klog, syslog or zap has put before a message.
func (c *Clock) FindPrefix(text string) (time.Time, error) {
	if d, ok := findDayAndTime(text); ok {
		return c.addYear(d), nil
	}
	word, _, tab := strings.Cut(text, "\t")
	if tab && word != "" && jsonv.IsDigits(word[:1]) && jsonv.Validate(word) == nil {
		if n, ok := ParseNumber(jsonv.Of(strings.TrimSpace(word))); ok && n.IsDate() {
			return c.timeOf(n), nil
		}
	}
	return time.Time{}, ErrMissing
}

// IsKlog reports whether the first time in text is in a header of klog.
func IsKlog(text string) bool {
	d, ok := findDayAndTime(text)
	return ok && d.klog
}

// findDayAndTime reads the first time of day in text, and the day before it.
func findDayAndTime(text string) (dayAndTime, bool) {
	const layout = "15:04:05"
	for from := 0; ; {
		colon := strings.IndexByte(text[from:], ':')
		start := from + colon - len("15")
		if colon < 0 || start+len(layout) > len(text) {
			return dayAndTime{}, false
		}
		from += colon + 1
		if start < 0 || text[start+len("15:04")] != ':' {
			continue
		}
		sinceMidnight, ok := parseTimeOfDay(text[start:])
		if !ok {
			continue
		}
		before, spaced := strings.CutSuffix(text[:start], " ")
		if !spaced {
			return dayAndTime{}, false
		}
		d := klogDay(before)
		if !d.klog {
			d = syslogDay(before)
		}
		d.sinceMidnight = sinceMidnight
		return d, d.month != 0 && time.Date(leapYear, d.month, d.day, 0, 0, 0, 0, time.UTC).Month() == d.month
	}
}

// parseTimeOfDay reads the hh:mm:ss that text starts with, and any fraction.
func parseTimeOfDay(text string) (time.Duration, bool) {
	hours, okHours := field.ParseDigits(text[0:2])
	minutes, okMinutes := field.ParseDigits(text[3:5])
	seconds, okSeconds := field.ParseDigits(text[6:8])
	total := time.Duration(hours*3600+minutes*60+seconds) * time.Second
	if fraction, found := strings.CutPrefix(text[8:], "."); found {
		unit := time.Second
		for i := 0; i < len(fraction) && jsonv.IsDigits(fraction[i:i+1]); i++ {
			unit /= 10
			total += time.Duration(fraction[i]-'0') * unit
		}
	}
	return total, okHours && okMinutes && okSeconds && hours < 24 && minutes < 60 && seconds <= 60
}

// klogDay reads a severity, a month and a day, as in I0301, at the end of text.
func klogDay(text string) dayAndTime {
	word := text[strings.LastIndexAny(text, " \t]|:\"")+1:]
	if len(word) != len("I0301") || !strings.Contains("IWEF", word[:1]) {
		return dayAndTime{}
	}
	n, ok := field.ParseDigits(word[1:])
	return dayAndTime{month: time.Month(n / 100), day: int(n % 100), klog: ok}
}

var (
	months   = []string{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"}
	weekdays = []string{"Mon ", "Tue ", "Wed ", "Thu ", "Fri ", "Sat ", "Sun "}
)

// syslogDay reads a month and a day, as in Mar 1, at the end of text. After a
// weekday they belong to another format, whose zone and year are still to come.
func syslogDay(text string) dayAndTime {
	space := strings.LastIndexByte(text, ' ')
	day, ok := field.ParseDigits(text[space+1:])
	rest := strings.TrimRight(text[:space+1], " ")
	if !ok || day > 31 || len(rest) < len("Jan") {
		return dayAndTime{}
	}
	before, name := rest[:len(rest)-len("Jan")], rest[len(rest)-len("Jan"):]
	if slices.ContainsFunc(weekdays, func(weekday string) bool { return strings.HasSuffix(before, weekday) }) {
		return dayAndTime{}
	}
	return dayAndTime{month: time.Month(slices.Index(months, name) + 1), day: int(day)}
}
