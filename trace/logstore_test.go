package trace_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

const (
	storedPromise = `{"action":"Promise","acceptor":"a1","ballot":7}`
	storedSecond  = 1772359200
)

// readStored returns the records of an export, and the error that ends it, if any.
func readStored(t *testing.T, text string, opts trace.Options) ([]trace.Record, error) {
	t.Helper()
	open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }
	r := trace.NewSource("export", open).Open(opts)
	defer r.Close()
	var records []trace.Record
	for {
		rec, err := r.Next(t.Context())
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		if err != nil {
			return records, err
		}
		records = append(records, *rec)
	}
}

func TestExportsYieldTheirRecord(t *testing.T) {
	var numbers []int
	for _, b := range []byte(storedPromise) {
		numbers = append(numbers, int(b))
	}
	asBytes, _ := json.Marshal(numbers)
	fill := strings.NewReplacer(
		"$record", storedPromise, "$line", strconv.Quote(storedPromise), "$bytes", string(asBytes),
		"$head", strconv.Quote(storedPromise[:20]), "$tail", strconv.Quote(storedPromise[20:]+"\n"),
		"$s", strconv.Itoa(storedSecond), "$time", `"2026-03-01T10:00:00Z"`,
		"$pairs", `[{"key":"action","value":{"stringValue":"Promise"}},{"key":"acceptor","value":{"stringValue":"a1"}},{"key":"ballot","value":{"intValue":"7"}}]`,
		"$otlp", `{"resourceLogs":[{"resource":{"attributes":[{"key":"instance","value":{"stringValue":"h"}}]},"scopeLogs":[{"logRecords":[`,
		"|", "\n",
	)
	for _, c := range []struct {
		name, text string
		line       int
	}{
		{"journal bytes", `{"__REALTIME_TIMESTAMP":"$s000000","MESSAGE":$bytes}`, 1},
		{"journal pretty", `|{|	"__REALTIME_TIMESTAMP" : "$s000000",|	"MESSAGE" : $line|}`, 2},
		{"journal split", `{"__REALTIME_TIMESTAMP":"1","_STREAM_ID":"a","_LINE_BREAK":"line-max","MESSAGE":$head}|` +
			`{"__REALTIME_TIMESTAMP":"2","_STREAM_ID":"b","MESSAGE":"up"}|{"__REALTIME_TIMESTAMP":"$s000000","_STREAM_ID":"a","MESSAGE":$tail}`, 1},
		{"go test", `{"Action":"run","Test":"A"}|{"Action":"output","Test":"A","Output":$head}|` +
			`{"Action":"output","Test":"B","Output":"up\n"}|{"Time":$time,"Action":"output","Test":"A","Output":$tail}`, 2},
		{"go test without newline", `{"Action":"output","Test":"A","Output":$line}|{"Time":$time,"Action":"output","Test":"A","Output":"--- PASS: A\n"}`, 1},
		{"fluent log", `[{"date":$s.0,"log":$line}]`, 1},
		{"fluent parsed", `{"date":$s.0,"action":"Promise","acceptor":"a1","ballot":7}`, 1},
		{"fluent cri", `{"logtag":"P","message":$head}|{"time":$time,"logtag":"F","message":$tail}`, 1},
		{"fluent file", `app.log: [$s.000000000, {"log":$line}]`, 1},
		{"logcli", `{"labels":{},"line":$line,"timestamp":$time}`, 1},
		{"own time first", `{"line":"{\"ts\":$s,\"action\":\"Promise\",\"acceptor\":\"a1\",\"ballot\":7}","timestamp":"2027-01-01T00:00:00Z"}`, 1},
		{"loki response", `{"status":"success","data":{"resultType":"streams","result":[{"stream":{},"values":[|[|"$s000000000",|$line|]]}]}}`, 4},
		{"search pages", `{"took":1,"hits":{"total":1,"hits":[]}}|{"hits":{"hits":[{|"_source":{|"@timestamp":$time,"log":{},"message":$line}}]}}`, 4},
		{"search log", `{"hits":{"hits":[{"_source":{"@timestamp":$time,"log":$line}}]}}`, 1},
		{"cloudwatch", `{"events":[{"timestamp":$s000,|"message":$line}],"nextForwardToken":"f/1"}`, 2},
		{"cloudwatch event", `{"timestamp":$s000,"message":$line,"ingestionTime":1}`, 1},
		{"otlp kvlist", `$otlp]}]}]}|$otlp{"timeUnixNano":"$s000000000","body":{"kvlistValue":{"values":$pairs}}}]}]}]}`, 2},
		{"otlp attributes", `$otlp{"timeUnixNano":"0","observedTimeUnixNano":"$s000000000","body":{"stringValue":"hi"},"attributes":$pairs}]}]}]}`, 1},
		{"no export", `{"took":3,"time":$time,"action":"Promise","acceptor":"a1","ballot":7}`, 1},
	} {
		records, err := readStored(t, fill.Replace(c.text)+"\n", trace.Options{})
		if err != nil || len(records) != 1 {
			t.Errorf("%s: %d records, error %v", c.name, len(records), err)
			continue
		}
		got := records[0]
		if got.Acceptor != "a1" || got.Instance != "" || got.Position.Line != c.line || !got.Time.Equal(time.Unix(storedSecond, 0)) {
			t.Errorf("%s: got %+v, want line %d", c.name, got, c.line)
		}
	}
}

func TestIncompleteExportsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"__REALTIME_TIMESTAMP":"1","MESSAGE":null}`:                        "--all",
		`{"__REALTIME_TIMESTAMP":"1","MESSAGE":[256]}`:                       "where a byte should be",
		`{"took":1,"timed_out":true,"hits":{"hits":[]}}`:                     "timed out",
		`{"took":1,"_shards":{"total":2,"successful":1},"hits":{"hits":[]}}`: "not every shard",
		`{"hits":{"total":{"value":5},"hits":[]}}`:                           "matched 5 documents",
		`{"hits":{"hits":[{"_id":"1"}]}}`:                                    "_source",
		`{"hits":{"hits":[]}}` + "\n" + `{"error":"busy"}`:                   "export:2: the query failed",
		`{"hits":{"hits":[]}}` + "\n" + storedPromise:                        "a file of its own",
		`{"hits":{"hits":[]}}` + "\noops":                                    "export:2: broken JSON",
		`{"events":[],"nextToken":"x"}`:                                      "further page",
		`{"resourceLogs":[{"scopeLogs":[`:                                    "cut off",
	} {
		_, err := readStored(t, text, trace.Options{Strict: true})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestStreamsAreMergedByTime(t *testing.T) {
	const entry = `{"timeUnixNano":"%d","body":{"stringValue":"{\"action\":\"Promise\",\"acceptor\":\"a1\",\"ballot\":1}"}}`
	for _, c := range []struct{ first, second, want []int64 }{
		{[]int64{1, 4}, []int64{2, 3}, []int64{1, 2, 3, 4}},
		{[]int64{4, 1}, []int64{3, 2}, []int64{4, 3, 2, 1}},
		{[]int64{1, 5, 2}, []int64{3, 6}, []int64{1, 3, 5, 2, 6}}, // a clock goes back
	} {
		scope := func(seconds []int64) string {
			var entries []string
			for _, s := range seconds {
				entries = append(entries, fmt.Sprintf(entry, (storedSecond+s)*1e9))
			}
			return `{"logRecords":[` + strings.Join(entries, ",") + `]}`
		}
		records, err := readStored(t, `{"resourceLogs":[{"scopeLogs":[`+scope(c.first)+","+scope(c.second)+`]}]}`, trace.Options{})
		var got []int64
		for _, rec := range records {
			got = append(got, rec.Time.Unix()-storedSecond)
		}
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("got %v, %v; want %v", got, err, c.want)
		}
	}
}

// The document is larger than a record may be, and a split line is open
// whenever a batch is handed over.
func TestLargeExportInReverse(t *testing.T) {
	const n = 1500
	padding := strings.Repeat("x", 12<<10)
	var hits []string
	for i := range n {
		hits = append(hits, fmt.Sprintf(`{"_id":%q,"_source":{"action":"Promise","acceptor":"a1","ballot":%d,"@timestamp":%d}}`, padding, i, storedSecond-i))
	}
	text := `{"hits":{"hits":[{"_source":{"_p":"P","stream":"stderr","log":"up"}},` + strings.Join(hits, ",") + `]}}`
	records, err := readStored(t, text, trace.Options{Reverse: true})
	sorted := slices.IsSortedFunc(records, func(a, b trace.Record) int { return a.Time.Compare(b.Time) })
	if err != nil || len(records) != n || !sorted {
		t.Errorf("%d records, sorted %v, error %v", len(records), sorted, err)
	}
}
