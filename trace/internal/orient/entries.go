package orient

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/open"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/timestamp"
)

// OldestFirst yields the entries of a log that is newest first from the last to the
// first, and marks out as Reversed. Both sequences end with an error, which may be
// io.EOF. The function timeOf returns the time of a line, or zero.
//
// A bare file may be a document that a script takes apart. That is passed on as it is,
// and its records have to be turned.
func OldestFirst(ctx context.Context, entries iter.Seq2[open.Entry, error], timeOf func(*open.Entry) time.Time, out *batch.Batch) iter.Seq2[open.Entry, error] {
	const linesToTell = 64
	return func(yield func(open.Entry, error) bool) {
		next, stop := iter.Pull2(entries)
		defer stop()
		var start []open.Entry
		e, err, _ := next()
		for ; err == nil && len(start) < linesToTell; e, err, _ = next() {
			start = append(start, e)
		}
		title, isLog := titleOf(start, timeOf)
		if !isLog {
			title = len(start)
		}
		out.Reversed = isLog
		for _, line := range start[:title] {
			if !yield(line, nil) {
				return
			}
		}
		if !isLog {
			for yield(e, err) && err == nil {
				e, err, _ = next()
			}
			return
		}
		t := messageStack{stack: entryStack(start[0].At.File)}
		defer t.stack.Close()
		for _, line := range start[title:] {
			t.add(line)
		}
		for ; err == nil && t.err == nil && ctx.Err() == nil; e, err, _ = next() {
			t.add(e)
		}
		t.endMessage()
		if err = cmp.Or(ctx.Err(), t.err, err); err == io.EOF {
			var top *open.Entry
			for top, err = t.stack.Pop(ctx); err == nil; top, err = t.stack.Pop(ctx) {
				if !yield(*top, nil) {
					return
				}
			}
		}
		yield(open.Entry{}, err)
	}
}

// titleOf reports whether the first lines of a file are those of a log, and not of a
// document. If so, it returns how many come before the first that has a time, as a
// banner or a header does. They stay in front.
func titleOf(start []open.Entry, timeOf func(*open.Entry) time.Time) (title int, isLog bool) {
	const longestTitle = 3
	title = -1
	messages := 0
	for i := range start {
		e := &start[i]
		if !startsMessage(e) {
			continue
		}
		if e.Depth > 0 {
			return 0, true
		}
		timed := !timeOf(e).IsZero()
		if timed && title < 0 {
			title = i
		}
		if timed || !strings.Contains(e.Text, "[{") { // which may be a page of records
			messages++
		}
	}
	if title < 0 || title > longestTitle {
		title = 0
	}
	return title, messages > 1
}

// startsMessage tells the first line of a message from those that continue it.
func startsMessage(e *open.Entry) bool {
	text := jsonv.WithoutEscapes(e.Text)
	switch {
	case e.Depth > 0:
		return true
	case text == "", text[0] == ' ', text[0] == '\t', strings.HasPrefix(text, `["`), strings.HasPrefix(text, "[{"):
		return false
	}
	before, object, after := jsonv.CutObject(text)
	return object != "" && jsonv.Trim(after) == "" || timestamp.OccursIn(before)
}

// A messageStack pushes messages so that the lines of each are popped in their own order.
type messageStack struct {
	stack   *Stack[open.Entry]
	message []open.Entry
	err     error
}

func (t *messageStack) add(e open.Entry) {
	if startsMessage(&e) {
		t.endMessage()
	}
	t.message = append(t.message, e)
}

func (t *messageStack) endMessage() {
	for i := range slices.Backward(t.message) {
		t.err = cmp.Or(t.err, t.stack.Push(&t.message[i]))
	}
	t.message = t.message[:0]
}

// entryStack returns a Stack for the whole lines of the log called file.
func entryStack(file string) *Stack[open.Entry] {
	decode := func(entries []open.Entry, block []byte) []open.Entry {
		for len(block) > 0 {
			e := open.Entry{At: record.Position{File: file}}
			e.At.Line = takeNumber(&block)
			e.Depth = takeNumber(&block)
			e.Unended = takeNumber(&block) == 1
			e.StoredAt.Kind = jsonv.Kind(takeNumber(&block))
			for _, text := range []*string{&e.Text, &e.TimeText, &e.StoredAt.Text} {
				size := takeNumber(&block)
				*text = string(block[:size])
				block = block[size:]
			}
			entries = append(entries, e)
		}
		return entries
	}
	return &Stack[open.Entry]{file: file, encode: appendEntry, decode: decode}
}

func appendEntry(block []byte, e *open.Entry) []byte {
	unended := 0
	if e.Unended {
		unended = 1
	}
	for _, n := range []int{e.At.Line, e.Depth, unended, int(e.StoredAt.Kind)} {
		block = binary.AppendUvarint(block, uint64(n))
	}
	for _, text := range []string{e.Text, e.TimeText, e.StoredAt.Text} {
		block = append(binary.AppendUvarint(block, uint64(len(text))), text...)
	}
	return block
}

func takeNumber(block *[]byte) int {
	n, size := binary.Uvarint(*block)
	*block = (*block)[size:]
	return int(n)
}
