package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
)

// How much of a loss is put into words. The JSON report has all of it.
const (
	mostStretches = 10
	mostKeys      = 20
)

// loss tells what was lost, and draws where the logs part unless the violation has.
func (s *sheet) loss(v *checker.Violation) {
	if len(v.Lost) == 0 {
		return
	}
	s.labelled("Lost", plainEach(lossInWords(v.Lost))...)
	if v.Fork != nil && (v.Logs == nil || v.Logs.Index != v.Fork.Index) {
		s.line()
		s.line("  The logs part at index ", strconv.FormatUint(v.Fork.Index, 10), ":")
		s.line()
		s.logs(v.Fork)
		s.line()
	}
}

// lossInWords returns a sentence for the whole, and one or two for each stretch.
func lossInWords(lost []checker.Loss) []string {
	total := 0
	for _, l := range lost {
		total += int(l.To-l.From) + 1
	}
	entries := "entries"
	if total == 1 {
		entries = "entry"
	}
	lines := []string{fmt.Sprintf("%s chosen %s that a later history lacks:", number(total), entries)}
	for _, l := range lost[:min(len(lost), mostStretches)] {
		lines = append(lines, stretchInWords(l))
		if len(l.Keys) > 0 {
			lines = append(lines, keysInWords(l.Keys))
		}
	}
	if rest := len(lost) - mostStretches; rest > 0 {
		lines = append(lines, "… and "+number(rest)+" more; the JSON report lists them all.")
	}
	return lines
}

func stretchInWords(l checker.Loss) string {
	indexes := fmt.Sprintf("Indexes %d to %d", l.From, l.To)
	if l.From == l.To {
		indexes = fmt.Sprintf("Index %d", l.From)
	}
	if len(l.Holders) == 0 {
		return fmt.Sprintf("%s of term %s, no longer in any node's log.", indexes, l.Term)
	}
	return fmt.Sprintf("%s of term %s, still held by %s.", indexes, l.Term, prose.List(l.Holders))
}

func keysInWords(keys []string) string {
	var quoted []string
	for _, key := range keys[:min(len(keys), mostKeys)] {
		quoted = append(quoted, strconv.Quote(key))
	}
	text := "Keys written: " + strings.Join(quoted, ", ")
	if rest := len(keys) - mostKeys; rest > 0 {
		text += " and " + number(rest) + " more, which the JSON report lists"
	}
	return text + "."
}

type jsonLoss struct {
	Group   jsontext.Value `json:"group,omitzero"`
	From    uint64         `json:"from"`
	To      uint64         `json:"to"`
	Term    jsontext.Value `json:"term"`
	Holders []string       `json:"holders"`
	Keys    []string       `json:"keys,omitempty"`
}

func lossesOf(v *checker.Violation) (losses []jsonLoss) {
	for _, l := range v.Lost {
		losses = append(losses, jsonLoss{nameOf(v.Group), l.From, l.To, jsonOrNil(l.Term), l.Holders, l.Keys})
	}
	return losses
}
