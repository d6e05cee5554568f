package prose

import (
	"fmt"
	"strconv"
	"strings"
)

// List joins names as a sentence does, and cuts a long list short.
func List(names []string) string {
	const most = 8
	switch n := len(names); {
	case n == 0:
		return "nobody"
	case n == 1:
		return names[0]
	case n > most:
		return fmt.Sprintf("%s and %d others", strings.Join(names[:most-1], ", "), n-most+1)
	default:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
}

// JoinFirst puts commas between the first names, and counts the others.
func JoinFirst(names []string, most int) string {
	if len(names) <= most {
		return Join(names)
	}
	return fmt.Sprintf("%s and %d more", Join(names[:most]), len(names)-most)
}

// Join puts commas between names.
func Join[Name ~string](names []Name) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return strings.Join(texts, ", ")
}

// FullStop ends a reason that was to lead on to evidence.
func FullStop(reason string) string {
	if start, ok := strings.CutSuffix(reason, ":"); ok {
		return start + "."
	}
	return reason
}

// Plural returns the form of a regular noun that goes with a count.
func Plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// ScopeName returns, say, "instance 7 of group g", or "" if neither has a name.
func ScopeName(noun, instance, group string) string {
	switch {
	case instance == "" && group == "":
		return ""
	case instance == "":
		return "group " + Clip(group)
	case group == "":
		return noun + " " + Clip(instance)
	}
	return noun + " " + Clip(instance) + " of group " + Clip(group)
}

// Clip cuts a long name short.
func Clip(name string) string { return ClipTo(name, longestValue) }

// ClipTo cuts text that is longer than some bytes.
func ClipTo(text string, longest int) string {
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}

// Number writes a count with commas between its thousands.
func Number(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Number(n/1000), n%1000)
}

// Assumed says how many steps of a partial log rested on an assumption.
func Assumed(steps int) string {
	return "partial log: " + Number(steps) + " " + Plural(steps, "step") + " rested on an assumption about what was not logged"
}
