package inspect

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

const (
	maxShape = 200 // bytes of a shape
	maxText  = 600 // bytes of text that are looked at to make one
	maxDepth = 3   // of the JSON objects whose keys are part of a shape
)

// shapeOf returns what a line has in common with others from the same logging call.
func shapeOf(line string) string {
	line = jsonv.Trim(line)
	if strings.HasPrefix(line, "{") && !jsonv.TooDeep(line) && jsonv.Validate(line) == nil {
		return jsonv.Shorten(objectShape(jsonv.Of(line), maxDepth), maxShape)
	}
	return jsonv.Shorten(textShape(line), maxShape)
}

// objectShape lists the keys of an object, after the values that say what happened.
func objectShape(object jsonv.Value, depth int) string {
	const maxKeys = 100
	var messages, keys []string
	for name, value := range object.Members() {
		key := mask(jsonv.Shorten(name, maxName))
		switch {
		case value.Kind == jsonv.Object && depth > 1:
			keys = append(keys, key+": "+objectShape(value, depth-1))
		case value.Kind == jsonv.String && isMessage(name, value.Text):
			messages = append(messages, key+`: "`+textShape(value.Text)+`"`)
		default:
			keys = append(keys, key)
		}
		if len(messages)+len(keys) == maxKeys {
			break
		}
	}
	return "{" + strings.Join(append(messages, slices.Compact(keys)...), ", ") + "}"
}

// isMessage reports whether a field says what happened, rather than to what.
func isMessage(key, value string) bool {
	switch strings.ToLower(strings.TrimLeft(key, "@_")) {
	case "msg", "message", "event", "action", "type", "msgtype", "op", "kind", "text", "log":
		return true
	case "caller", "source", "file", "logger", "stacktrace":
		return false
	}
	return relevance(jsonv.Shorten(value, maxText)) > 0
}

// textShape masks a line of text or logfmt, and puts "…" for its prefix.
func textShape(line string) string {
	line = jsonv.Trim(jsonv.Shorten(line, maxText))
	message := line
	for {
		first, rest := cutField(message)
		if rest == "" || !isPrefix(first, rest) {
			break
		}
		message = rest
	}
	if len(message) < len(line) {
		return "… " + mask(message)
	}
	return mask(message)
}

// cutField cuts text at the first space outside brackets and double quotes.
func cutField(text string) (first, rest string) {
	depth := 0
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case (c == ' ' || c == '\t') && depth <= 0:
			return text[:i], strings.TrimLeft(text[i:], " \t")
		}
	}
	return text, ""
}

// prefixWords are the levels and the parts of dates that come before a message.
var prefixWords = strings.Fields(`trace debug info notice warn warning error fatal am pm utc gmt
	mon tue wed thu fri sat sun jan feb mar apr may jun jul aug sep oct nov dec`)

// isPrefix reports whether a field at the start of a line is a time, a level, a
// thread or the like. The rest of the line follows it.
func isPrefix(field, rest string) bool {
	key, _, isPair := strings.Cut(field, "=")
	switch {
	case isPair && !strings.ContainsAny(key, "(["):
		return slices.Contains([]string{"t", "ts", "time", "timestamp", "level", "lvl"}, key)
	case strings.Contains(field, "::"): // the name of a function
		return false
	case relevance(firstWord(field)) > 0:
		return false
	case strings.ContainsAny(field, "0123456789[("), !strings.ContainsFunc(field, unicode.IsLetter):
		return true
	case field == strings.ToUpper(field) && rest[0] == '[': // the name of a subsystem
		return true
	}
	return slices.Contains(prefixWords, strings.ToLower(strings.TrimRight(field, ":,")))
}

// firstWord returns the word that a field starts with, perhaps in square brackets.
func firstWord(field string) string {
	field = strings.TrimPrefix(field, "[")
	return field[:wordEnd(field)]
}
