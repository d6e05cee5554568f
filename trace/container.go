package trace

import (
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A wrapper is a container runtime's line around what the program wrote.
// Runtimes split a long line into pieces, and only the last is final.
type wrapper struct {
	text, stream, time string
	final              bool
}

// A piece is the start of a line that a runtime has split.
type piece struct {
	at   Position
	text []byte
}

func mayBeWrapped(line string) bool {
	return line != "" && line[0]-'0' <= 9 || strings.HasPrefix(line, `{"log":`)
}

// unwrap recognises Docker's json-file lines and Kubernetes' CRI lines.
func unwrap(line string) (wrapper, bool) {
	if line[0] == '{' {
		if line = trim(line); tooDeep(line) || jsonv.Validate(line) != nil {
			return wrapper{}, false
		}
		return unwrapDocker(jsonv.Of(line))
	}
	time, rest, _ := strings.Cut(line, " ")
	stream, rest, _ := strings.Cut(rest, " ")
	tags, text, _ := strings.Cut(rest, " ")
	tag, _, _ := strings.Cut(trim(tags), ":")
	isCRI := (stream == "stdout" || stream == "stderr") && (tag == "F" || tag == "P")
	return wrapper{strings.TrimSuffix(text, "\r"), stream, time, tag == "F"}, isCRI
}

func unwrapDocker(line jsonv.Value) (w wrapper, ok bool) {
	for name, value := range line.Members() {
		switch strings.ToLower(name) {
		case "log":
			if ok {
				return w, false // given twice, which record reports
			}
			w.text, w.final = strings.CutSuffix(value.Text, "\n")
			ok = value.Kind == jsonv.String
		case "stream":
			w.stream = value.Text
		case "time":
			w.time = value.Text
		case "action", "acceptor", "acceptors", "maxbal", "votes":
			return w, false // a record that happens to have a field named log
		}
	}
	// Some shippers drop the newline, and with it the sign of a last piece.
	w.final = w.final || w.stream == "" || startsObject(w.text) && jsonv.Validate(w.text) == nil
	return w, ok
}

// wrapped joins the pieces of a line and parses it.
func (p *parser) wrapped(w wrapper) error {
	start := p.pieces[w.stream]
	if start == nil && !w.final {
		const mostStreams = 8
		if len(p.pieces) == mostStreams {
			return errTooLarge
		}
		if p.pieces == nil {
			p.pieces = map[string]*piece{}
		}
		start = &piece{at: p.at}
		p.pieces[strings.Clone(w.stream)] = start
	}
	if start != nil {
		if p.at = start.at; len(start.text)+len(w.text) > longestLine {
			return errTooLarge
		}
		start.text = append(start.text, w.text...)
		if !w.final {
			return nil
		}
		delete(p.pieces, w.stream)
		w.text = jsonv.View(start.text)
	}
	p.stamp = w.time
	for line := range strings.SplitSeq(w.text, "\n") {
		if err := p.content(line); err != nil {
			return err
		}
	}
	return nil
}

// flushPieces parses the lines whose last piece never came.
func (p *parser) flushPieces() error {
	byLine := func(a, b *piece) int { return a.at.Line - b.at.Line }
	for _, start := range slices.SortedFunc(maps.Values(p.pieces), byLine) {
		p.at, p.stamp, p.lastLine = start.at, "", true
		if err := p.content(jsonv.View(start.text)); err != nil {
			return err
		}
	}
	p.pieces = nil
	return nil
}
