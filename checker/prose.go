package checker

import (
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/trace"
)

// list joins names as a sentence does, and cuts a long list short.
func list(names []string) string {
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

// fullStop ends a reason that was to lead on to evidence.
func fullStop(reason string) string {
	if start, ok := strings.CutSuffix(reason, ":"); ok {
		return start + "."
	}
	return reason
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// scopeName returns, say, "instance 7 of group g", or "" if neither has a name.
func scopeName(noun, instance, group string) string {
	switch {
	case instance == "" && group == "":
		return ""
	case instance == "":
		return "group " + clip(group)
	case group == "":
		return noun + " " + clip(instance)
	}
	return noun + " " + clip(instance) + " of group " + clip(group)
}

// within returns, say, " in instance 7", or "" if there is nothing to name.
func (g *group) within(noun, instance string) string {
	switch name := scopeName(noun, instance, g.name); {
	case name == "":
		return ""
	case noun == "index" && instance != "":
		return " at " + name
	default:
		return " in " + name
	}
}

func clip(name string) string {
	if len(name) <= longestValue {
		return name
	}
	return strings.ToValidUTF8(name[:longestValue], "") + "…"
}

// place returns a position for a sentence, with its file only if there are several.
func (c *Checker) place(at trace.Position) string {
	switch {
	case len(c.result.Files) > 1:
		return at.String()
	case at.Numbered:
		return fmt.Sprintf("state %d", at.State)
	}
	return fmt.Sprintf("line %d", at.Line)
}

// shellWord quotes a ballot for a command line.
func shellWord(word string) string {
	if !strings.HasPrefix(word, "[") {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
