package record

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
)

// A loggerLine is a record with the keys of a header, and with a message or
// other fields beside them. A node may announce its settings that way, but a
// proposer also lists the acceptors that have answered it. This file weighs
// which of the two a line is.
type loggerLine struct {
	text     string
	settings int  // how many of its keys are settings
	late     bool // a step comes before it in its log

	// What the message and the other keys speak of.
	traffic, startUp, configuration bool
}

var (
	messageKeys = []string{"msg", "message", "@message", "@m", "event", "type", "kind", "op"}
	trafficKeys = []string{"instance", "slot", "round", "value", "to"}
	// neutralKeys say nothing against a header.
	neutralKeys = []string{"from", "group", "action", "ballot", "time", "ts", "timestamp", "@timestamp"}

	wordOfMessage = lazy.Regexp(`[A-Z]?[a-z]+|[A-Z]+`)
	trafficWord   = wordPattern(`send(ing)?|sent|broadcast(ing)?|received|repl(y|ies|ied)|responses?|ack(s|ed)?|reached|` +
		`prepare|promise[sd]?|accept(ed)?|vote[sd]?|propos(e|ing|al)|chosen|phase|round`)
	startUpWord       = wordPattern(`(re)?start(ed|ing|up)?|init(iali[sz](ed|ing))?|boot(ed|ing|strap)?|cluster`)
	configurationWord = wordPattern(`tracecheck|header|settings|(re)?config.*|members(hip)?|epoch`)
)

func wordPattern(words string) func() *regexp.Regexp { return lazy.Regexp(`(?i)^(` + words + `)$`) }

// readLoggerLine describes an object and the text before it. It returns nil if
// there is nothing but a header.
func readLoggerLine(prefix string, object jsonv.Value) *loggerLine {
	l := &loggerLine{}
	words := plainWords(prefix)
	logged := len(words) > 0
	for name, v := range object.Members() {
		key := strings.ToLower(name)
		switch {
		case findSetting(allSettings, name) != nil:
			l.settings++
		case slices.Contains(neutralKeys, key), v.Kind == jsonv.Null:
		case slices.Contains(messageKeys, key):
			logged = true
			words = append(words, wordOfMessage().FindAllString(v.Text, -1)...)
		case slices.Contains(trafficKeys, key):
			logged = true
			l.traffic = true
		case misspeltSetting(name) == "":
			logged = true
		}
	}
	if !logged {
		return nil
	}
	l.startUp = slices.ContainsFunc(words, startUpWord().MatchString)
	l.configuration = slices.ContainsFunc(words, configurationWord().MatchString)
	l.traffic = l.traffic && !l.configuration || slices.ContainsFunc(words, trafficWord().MatchString)
	l.text = quotable(object.Text)
	return l
}

// plainWords returns the words of a line's prefix, without its times, paths and
// host names.
func plainWords(prefix string) []string {
	var words []string
	for word := range strings.FieldsSeq(prefix) {
		word = strings.Trim(word, "[]:,")
		if word != "" && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) }) {
			words = append(words, word)
		}
	}
	return words
}

// quotable returns a copy of a record that fits on one line of a message.
func quotable(text string) string {
	const longest = 300
	return strings.Clone(strings.Join(strings.Fields(jsonv.Shorten(text, longest)), " "))
}

// NoteHeaderPlace notes whether a step comes before a header in its log.
func NoteHeaderPlace(header *Record, afterStep bool) {
	if l := header.Settings.logged; l != nil {
		l.late = afterStep
	}
}

// Doubt returns the text of a [Header] that may only be a logger's line with a
// header's keys, or "" if there is no such doubt. Such a line is plausible if it
// can be taken for a header when nothing else names other acceptors.
func (r *Record) Doubt() (text string, plausible bool) {
	if r.Settings == nil || r.Settings.logged == nil {
		return "", false
	}
	s, l := r.Settings, r.Settings.logged
	announces := l.startUp || l.configuration
	loosens := s.Partial || s.BallotsOnly || s.Map != nil || s.MaxSkew != 0 || s.Order == AnyOrder || s.Order == TimeOrder
	switch {
	case l.traffic:
		return l.text, false
	case announces && !l.late:
		return "", false
	case loosens:
		return l.text, false
	case len(s.Membership) > 0 && l.configuration:
		return "", false
	case len(s.Membership) > 0:
		return l.text, false
	}
	return l.text, announces || !l.late || r.Group != ""
}

// misspeltSetting returns the setting that a key nearly names, or "".
func misspeltSetting(name string) string {
	if findSetting(allSettings, name) != nil {
		return ""
	}
	meant, distance := field.Nearest(name, settingNames(allSettings))
	if distance > 0 && distance <= min(2, len(name)/5) {
		return meant
	}
	return ""
}

// explains reports whether a line fails to be a header because it never was
// one: it counts its acceptors, say, or its "from" names a sender.
func (l *loggerLine) explains(err error, f *field.Set) bool {
	if l == nil {
		return false
	}
	if l.traffic {
		return true
	}
	if f[field.Acceptors].Kind == jsonv.Number && l.settings == 1 {
		return true
	}
	wrong, ok := errors.AsType[*field.Error](err)
	if !ok || l.startUp || l.configuration {
		return false
	}
	return strings.EqualFold(wrong.Key, "from") || l.settings == 1 && !errors.Is(err, ErrTooManyAcceptors)
}

// ParseLoggedHeader reads an object with the keys of a header, which has the text
// prefix before it in its line. It returns neither settings nor an error for a
// logger's line that never was a header.
func ParseLoggedHeader(prefix string, object jsonv.Value, picked *field.Set) (*Settings, error) {
	logged := readLoggerLine(prefix, object)
	settings, err := ParseHeader(object)
	switch {
	case err == nil:
		settings.logged = logged
	case logged.explains(err, picked):
		return nil, nil
	}
	return settings, err
}

// MisspeltKeys returns a warning for each key of a header that nearly names a setting.
func MisspeltKeys(object jsonv.Value, header *Settings) (warnings []string) {
	for name := range object.Members() {
		if meant := misspeltSetting(name); meant != "" && (header.logged == nil || !header.logged.traffic) {
			warnings = append(warnings, fmt.Sprintf("the header's key %q is ignored; did you mean %q?", name, meant))
		}
	}
	return warnings
}

// SpeaksOfSettings reports whether a word is one for starting up or for a configuration.
func SpeaksOfSettings(word string) bool {
	return startUpWord().MatchString(word) || configurationWord().MatchString(word)
}
