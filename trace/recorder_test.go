package trace_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"sync"
	"testing"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func ExampleRecorder() {
	var file strings.Builder
	recorder := trace.NewRecorder(&file, trace.Settings{Acceptors: []string{"a1", "a2", "a3"}})
	recorder.Promise("a1", spec.Nat(1))
	recorder.Instance(7).Vote("a1", spec.Nat(1), map[string]int{"set": 1})
	if err := recorder.Err(); err != nil {
		log.Fatal(err)
	}

	reader := trace.Stream("run.ndjson", strings.NewReader(file.String())).Open(trace.Options{})
	defer reader.Close()
	for {
		rec, err := reader.Next(context.Background())
		if err != nil {
			break
		}
		fmt.Printf("%s %s %q %s\n", rec.Position, rec.Action, rec.Instance, "="+rec.Value)
	}
	// Output:
	// run.ndjson:1 Header "" =
	// run.ndjson:2 IncreaseMaxBal "" =
	// run.ndjson:3 VoteFor "7" ={"set":1}
}

// writerFunc is not safe for concurrent use, so the race detector watches the Recorder.
type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func TestRecorderWritesWholeLines(t *testing.T) {
	var writes []string
	r := trace.NewRecorder(writerFunc(func(p []byte) (int, error) { writes = append(writes, string(p)); return len(p), nil }), trace.Settings{}).Group("g")
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			r.Snapshot("n", 4, 2)
			r.Append("n", 5, 2, []byte{0xff})
			r.Term("n", 2)
			r.Commit("n", 5)
			r.Propose("a\nb")
			r.Learn("n", nil)
		})
	}
	group.Wait()
	for _, want := range []string{
		`{"action":"Snapshot","acceptor":"n","index":4,"term":2,`, `{"action":"Append","acceptor":"n","index":5,"term":2,"value":"/w==",`,
		`{"action":"Term","acceptor":"n","term":2,`, `{"action":"Commit","acceptor":"n","index":5,`,
		`{"action":"Propose","value":"a\nb",`, `{"action":"Learn","acceptor":"n","value":null,`,
	} {
		found := 0
		for _, line := range writes {
			if strings.HasPrefix(line, want+`"group":"g","time":"`) && strings.HasSuffix(line, "Z\"}\n") {
				found++
			}
		}
		if found != 8 || r.Err() != nil {
			t.Errorf("%s was written %d times (%v)", want, found, r.Err())
		}
	}
}

func TestRecorderHidesNoFailure(t *testing.T) {
	full := errors.New("disk full")
	for _, want := range []error{full, io.ErrShortWrite} {
		writes := 0
		r := trace.NewRecorder(writerFunc(func([]byte) (int, error) {
			writes++
			if want == full {
				return 0, full
			}
			return 1, nil
		}), trace.Settings{})
		r.Instance(1).Term("n", 1)
		r.Term("n", 2)
		if !errors.Is(r.Err(), want) || writes != 1 {
			t.Errorf("got %v after %d writes, want %v after one", r.Err(), writes, want)
		}
	}
	for name, record := range map[string]func(*trace.Recorder){
		"a value that is no JSON": func(r *trace.Recorder) { r.Propose(func() {}) },
		"a value in bad UTF-8":    func(r *trace.Recorder) { r.Propose("\xff") },
		"a key in bad UTF-8":      func(r *trace.Recorder) { r.Instance("\xff").Propose(1) },
	} {
		r := trace.NewRecorder(io.Discard, trace.Settings{})
		record(r)
		if r.Err() == nil {
			t.Errorf("%s was recorded", name)
		}
	}
}
