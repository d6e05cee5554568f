package logstore

import (
	"bufio"
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// firstKeys are the keys that an export can start with. They spare other logs
// the cost of exportStart.
var firstKeys = []string{
	"_scroll_id", "pit_id", "took", "timed_out", "_shards", "hits",
	"events", "nextForwardToken", "nextBackwardToken", "searchedLogStreams",
	"status", "data",
	"resourceLogs", "resourceSpans", "resourceMetrics",
}

// exportStart is how an export begins, once its white space is removed. It asks
// for more than a key, which a program's own record could have too.
var exportStart = sync.OnceValue(func() *regexp.Regexp {
	starts := []string{
		`"(_scroll_id|pit_id)":"[^"]*($|","(took|hits|_shards)")`,
		`("took":\d+,)?("timed_out":\w+,)?("terminated_early":\w+,)?("num_reduce_phases":\d+,)?` +
			`("_shards":\{|"hits":\{("total":(\d+|\{[^{}]*\}),|"max_score":[^,]*,)*"hits":\[)`,
		`"next(Forward|Backward)Token":"[fb]/`,
		`"searchedLogStreams":\[`,
		`"events":\[\],"(next(Forward|Backward)?Token|NextToken|searchedLogStreams)"`,
		`"events":\[\{("(ingestionTime|logStreamName)"|"timestamp":\d+,"message"|.*"ingestionTime":)`,
		`("status":"success",)?("warnings":\[.*\],)?"data":\{("resultType":"streams"|"result":\[\{"stream":)`,
		`"resource(Logs|Spans|Metrics)":\[`,
	}
	return regexp.MustCompile(`^\{(` + strings.Join(starts, "|") + `)`)
})

// IsExport reports whether text starts with the document of a log store. It does
// not wait beyond the end of a first record.
func IsExport(text *bufio.Reader) bool {
	for want := 1; ; {
		_, err := text.Peek(want)
		head, _ := text.Peek(text.Buffered())
		start := jsonv.View(bytes.TrimSpace(head))
		if !mayBeExport(start) {
			return false
		}
		size, closed := new(jsonv.Scanner).Scan(start)
		if err != nil || closed {
			return exportStart().MatchString(strings.Join(strings.Fields(start[:size]), ""))
		}
		want = len(head) + 1
	}
}

// mayBeExport reports whether start has one of firstKeys, or stops before its
// first key is known.
func mayBeExport(start string) bool {
	if start != "" && start[0] != '{' {
		return false
	}
	rest := jsonv.Trim(strings.TrimPrefix(start, "{"))
	if rest != "" && rest[0] != '"' {
		return false
	}
	key, _, whole := strings.Cut(strings.TrimPrefix(rest, `"`), `"`)
	return !whole || slices.Contains(firstKeys, key)
}
