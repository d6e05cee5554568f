package trace_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// positions reads a source, and returns the position of each record and then the error.
func positions(ctx context.Context, source *trace.Source, opts trace.Options) string {
	r := source.Open(opts)
	defer r.Close()
	var out []string
	for {
		rec, err := r.Next(ctx)
		if err != nil {
			if err != io.EOF && errors.Is(err, io.EOF) {
				return "an error that passes for the end of the log"
			}
			return strings.Join(append(out, err.Error()), " | ")
		}
		out = append(out, rec.Position.String())
	}
}

func TestNewSource(t *testing.T) {
	// The name is that of a file here, which must not be read in its place.
	source := trace.NewSource("doc.go", func() (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(gzipped(promise + "\nup\n" + vote + "\n"))), nil
	})
	for range 2 {
		if got := positions(t.Context(), source, trace.Options{}); got != "doc.go:1 | doc.go:3 | EOF" {
			t.Error(got)
		}
	}
	if lines, err := source.Lines(t.Context(), []int{2}, 80); err != nil || lines[2] != "up" {
		t.Errorf("lines %v, error %v", lines, err)
	}
	if source.IsStream() || source.Path() != "" || trace.File("a.log").Path() != "a.log" {
		t.Error("only a File has a path, and only a pipe is a stream")
	}
	broken := trace.NewSource("member", func() (io.ReadCloser, error) { return nil, errors.New("bad checksum") })
	if got := positions(t.Context(), broken, trace.Options{}); got != "member: bad checksum" {
		t.Error(got)
	}
}

// A listDecoder yields a record for each batch, and its error with the last.
type listDecoder struct {
	records []trace.Record
	end     error
	closed  chan struct{}
}

func (d *listDecoder) Decode(dst []trace.Record) ([]trace.Record, error) {
	dst = append(dst, d.records[0])
	d.records = d.records[1:]
	if len(d.records) == 0 {
		return dst, d.end
	}
	return dst, nil
}

func (d *listDecoder) Close() error {
	close(d.closed)
	return nil
}

func TestDecoded(t *testing.T) {
	first := trace.Record{Action: trace.Commit, Position: trace.Position{Line: 1}, Time: time.Unix(1, 0)}
	second := trace.Record{Action: trace.Commit, Position: trace.Position{File: "0.wal", Line: 2}}
	located := &trace.Error{Position: trace.Position{File: "1.wal"}, Err: io.EOF}
	for _, c := range []struct {
		name string
		last trace.Record
		end  error
		opts trace.Options
		want string
	}{
		{"in order", second, io.EOF, trace.Options{}, "m1:1 | 0.wal:2 | EOF"},
		{"reversed", second, io.EOF, trace.Options{Reverse: true}, "0.wal:2 | m1:1 | EOF"},
		{"damaged", second, fmt.Errorf("torn: %w", io.EOF), trace.Options{}, "m1:1 | 0.wal:2 | m1: torn: EOF"},
		{"damaged at a place", second, located, trace.Options{}, "m1:1 | 0.wal:2 | 1.wal: EOF"},
		{"no action", trace.Record{}, io.EOF, trace.Options{}, "m1:1 | m1: the decoder gave a record with the unknown action 0"},
		{"no state", trace.Record{Action: trace.WholeState}, io.EOF, trace.Options{}, "m1:1 | m1: the decoder gave a WholeState without a State"},
		{"no time", second, io.EOF, trace.Options{Times: trace.RequireTimes}, `m1:1 | 0.wal:2: Commit: "time" is missing`},
	} {
		decoder := &listDecoder{records: []trace.Record{first, c.last}, end: c.end, closed: make(chan struct{})}
		source := trace.Decoded("m1", func(trace.Options) (trace.Decoder, error) { return decoder, nil })
		if got := positions(t.Context(), source, c.opts); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		<-decoder.closed
	}
}

func TestDecodedIsClosedWithItsReader(t *testing.T) {
	decoder := &listDecoder{records: slices.Repeat([]trace.Record{{Action: trace.Commit}}, 1000), end: io.EOF, closed: make(chan struct{})}
	r := trace.Decoded("m1", func(trace.Options) (trace.Decoder, error) { return decoder, nil }).Open(trace.Options{})
	if _, err := r.Next(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.Close()
	<-decoder.closed
	if len(decoder.records) == 0 {
		t.Error("the decoder ran on to the end of the log")
	}
}

func TestDecodedCannotBeOpened(t *testing.T) {
	source := trace.Decoded("m1", func(trace.Options) (trace.Decoder, error) { return nil, errors.New("no segments") })
	if got := positions(t.Context(), source, trace.Options{}); got != "m1: no segments" {
		t.Error(got)
	}
	if lines, err := source.Lines(t.Context(), []int{1}, 80); err != nil || len(lines) != 0 {
		t.Errorf("lines %v, error %v", lines, err)
	}
}
