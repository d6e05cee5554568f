package trace

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// This file is the first stage of a parser. A new kind of wrapper is a function
// in wrappers.go and a line in one of these tables.

// textWrappers put a prefix before the program's line.
var textWrappers = []func(line string) (wrapped, bool){unwrapCRI}

// objectWrappers put the program's line in a field of a JSON object. Each is
// tried on the objects that have its key.
var objectWrappers = []struct {
	key    key
	unwrap func(picked *fields, object string) (wrapped, bool)
}{
	{keyLog, unwrapDocker},
}

// mostWrappers is how many are taken off one line.
const mostWrappers = 4

// A wrapped is what a wrapper held: a line of the program, or a piece of one.
type wrapped struct {
	text, stream, time string
	ending             ending
	object             string // the wrapper, if it is JSON
}

// An ending says whether a piece is the last of its line.
type ending uint8

const (
	lastPiece ending = iota
	morePieces
	unmarked // the wrapper does not say
)

// An envelope is what is known of the wrappers around the line in hand.
type envelope struct {
	depth  int
	object string       // the innermost that is JSON
	picker *pick.Picker // for its fields
	picked bool
}

// A stream is a sequence of pieces. Those of another may come between them.
type stream struct {
	depth int
	name  string
}

// A splitLine is the pieces of a line so far.
type splitLine struct {
	at      Position
	text    []byte
	count   int
	json    *jsonv.Scanner // of the object in it, once that alone says that it goes on
	mangled bool           // it was split inside a character
}

// unwrap takes a line of the file, or one that was in a wrapper.
func (p *parser) unwrap(line string) error {
	if line != "" && line[0] != '{' && p.outer.depth < mostWrappers {
		for _, unwrap := range textWrappers {
			if inner, ok := unwrap(line); ok {
				return p.join(&inner)
			}
		}
	}
	if p.open != nil && p.outer.depth < p.open.depth {
		// The open object is inside wrappers, so this line is another of those.
		object := trim(line)
		if startsObject(object) && !tooDeep(object) && p.picker.Object(object) == nil {
			return p.match(object)
		}
	}
	return p.frame(line)
}

// unwrapObject returns what is inside the object whose fields have been picked,
// if it is a wrapper.
func (p *parser) unwrapObject(object string) (inner wrapped, ok bool) {
	for i := range objectWrappers {
		w := &objectWrappers[i]
		if f := &p.picked[w.key]; f.Kind != jsonv.String || f.Twice || p.outer.depth >= mostWrappers {
			continue
		}
		inner, ok = w.unwrap(p.picked, object)
		if ok && !p.isRecord(object, inner.text) {
			inner.object = object
			return inner, true
		}
	}
	return wrapped{}, false
}

// isRecord reports whether an object that could be a wrapper is a record, which
// happens to have a field of that name.
func (p *parser) isRecord(object, inner string) bool {
	f := p.picked
	if f[keyAction].Given() || f[keyAcceptor].Given() || f[keyAcceptors].Given() || f[keyProcesses].Kind == jsonv.Array || p.stateAction(f) != 0 || p.isUpdate(f) {
		return true
	}
	if p.Settings.Map == nil {
		return false
	}
	c := candidate{parser: p, text: object}
	for i := range p.Settings.Map.rules {
		r := &p.Settings.Map.rules[i]
		if r.pattern != nil && r.skips {
			continue
		}
		fit, err := c.fits(r)
		if err != nil || fit && r.pattern == nil {
			return true
		}
		// A pattern is for the program's line, unless it can only be for this one.
		if fit && c.matchesOutside(inner) && !p.fitsPattern(trim(withoutColour(inner))) {
			return true
		}
	}
	return false
}

// matchesOutside reports whether a pattern has matched more of a wrapper than
// the text inside it, or that text with its escapes.
func (c *candidate) matchesOutside(inner string) bool {
	matched := c.text[c.matches[0]:c.matches[1]]
	return len(c.pieces) == 0 && !strings.Contains(inner, matched)
}

// outerField returns a field of the wrapper around the line in hand.
func (p *parser) outerField(slot int) pick.Field {
	outer := &p.outer
	if outer.picker == nil {
		outer.picker = pick.New(p.paths)
	}
	if !outer.picked {
		_ = outer.picker.Object(outer.object) // it was picked once before
		outer.picked = true
	}
	return outer.picker.Fields[slot]
}

var (
	errSplitCharacter = errors.New("the container runtime split this line inside a character and lost it, so a field cannot be compared; log a digest of a long value")
	errNoEnd          = errors.New("the line stops inside a JSON object, and the lines after it do not complete that; a step may be lost here, so repair or remove it")
)

// join adds a piece to its line, and hands the line on once it is whole.
func (p *parser) join(w *wrapped) error {
	from := stream{p.outer.depth, w.stream}
	line := p.pieces[from]
	if line == nil {
		if w.ending == lastPiece || w.ending == unmarked && unfinishedObject(w.text) < 0 {
			return p.enter(w)
		}
		const mostStreams = 8
		if len(p.pieces) == mostStreams {
			return errTooLarge
		}
		if p.pieces == nil {
			p.pieces = map[stream]*splitLine{}
		}
		line = &splitLine{at: p.at}
		p.pieces[stream{from.depth, strings.Clone(from.name)}] = line
	}
	p.at = line.at
	if len(line.text)+len(w.text) > longestLine {
		return errTooLarge
	}
	if !line.add(w) {
		return nil
	}
	delete(p.pieces, from)
	w.text = jsonv.View(line.text)
	if _, object, _ := cutObject(w.text); line.json != nil && object == "" {
		return errNoEnd
	}
	err := p.enter(w)
	if line.mangled && errors.Is(err, jsonv.ErrBadString) {
		return errSplitCharacter
	}
	return err
}

// add appends a piece, and reports whether that makes the line whole.
func (l *splitLine) add(w *wrapped) (whole bool) {
	if strings.HasSuffix(jsonv.View(l.text), replacement) && strings.HasPrefix(w.text, replacement) {
		// An invalid byte makes an error of the field, but only if it is read.
		l.text = append(l.text, 0xff)
		l.mangled = true
	}
	l.text = append(l.text, w.text...)
	l.count++
	if w.ending != unmarked {
		return w.ending == lastPiece
	}
	unscanned := w.text
	if l.json == nil {
		start := unfinishedObject(jsonv.View(l.text))
		if start < 0 {
			return true
		}
		l.json = new(jsonv.Scanner)
		unscanned = jsonv.View(l.text[start:])
	}
	_, closed := l.json.Scan(unscanned)
	return closed || l.json.Runaway
}

// unfinishedObject returns where the JSON object starts that text stops in the
// middle of, or -1.
func unfinishedObject(text string) int {
	start := strings.Index(text, `{"`)
	if start < 0 {
		return -1
	}
	if _, closed := new(jsonv.Scanner).Scan(text[start:]); closed || !isCutShort(text[start:]) {
		return -1
	}
	return start
}

// enter sends what a wrapper held through all the stages.
func (p *parser) enter(w *wrapped) error {
	depth, object := p.outer.depth, p.outer.object
	defer func() {
		p.outer.depth = depth
		p.outer.object = object
		p.outer.picked = false
	}()
	p.outer.depth++
	if w.object != "" {
		p.outer.object, p.outer.picked = w.object, false
	}
	for line := range strings.SplitSeq(w.text, "\n") {
		p.stamp = w.time
		if err := p.unwrap(line); err != nil {
			return err
		}
	}
	return nil
}

// flushPieces parses the lines whose last piece never came.
func (p *parser) flushPieces() error {
	byLine := func(a, b *splitLine) int { return a.at.Line - b.at.Line }
	lines := slices.SortedFunc(maps.Values(p.pieces), byLine)
	p.pieces = nil
	for _, line := range lines {
		if line.json != nil && line.count > 1 {
			p.at = line.at
			return errNoEnd
		}
		p.at = line.at
		p.stamp = ""
		p.lastLine = true
		if err := p.frame(jsonv.View(line.text)); err != nil {
			return err
		}
	}
	return nil
}
