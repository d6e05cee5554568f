package logstore

import (
	"errors"
	"strconv"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A hitCount compares the hits of all the pages with the total that they state.
type hitCount struct{ read, matched uint64 }

// searchHits reads the object "hits" of an Elasticsearch or OpenSearch response.
func (r *reader) searchHits() error {
	return r.object(members{
		"total": r.use(r.searchTotal),
		"hits":  r.each(r.use(r.searchHit)),
	})
}

// searchTotal reads a number, or an object whose value may be a lower bound.
func (r *reader) searchTotal(total jsonv.Value) error {
	matched := count(total)
	if total.Kind == jsonv.Object {
		matched = count(total.Get("value"))
	}
	if total.Get("relation").Text == "gte" && r.hits.read == 0 {
		matched++ // the search stopped counting, so there are more
	}
	r.hits.matched = max(r.hits.matched, matched)
	return nil
}

func (r *reader) searchHit(hit jsonv.Value) error {
	r.hits.read++
	source := hit.Get("_source")
	if source.Kind != jsonv.Object {
		return errors.New(`this hit has no "_source"; run the search with it`)
	}
	entry := Entry{Line: r.lineOf("_source", hit), Fields: oneLine(source.Text)}
	fromRuntime := false
	for name, value := range jsonv.Of(entry.Fields).Members() {
		switch name {
		case "message":
			entry.Message = value
			entry.MessageLine = r.lineOf(name, hit)
		case "@timestamp":
			entry.Time = value
		case "log", "logtag", "_p":
			fromRuntime = fromRuntime || value.Kind == jsonv.String
		}
	}
	if fromRuntime {
		// The source is a container's wrapper, and may hold only a piece of a line.
		entry.Message = jsonv.Value{}
	}
	return r.handler.Entry(entry)
}

func refuseIfTrue(reason string) func(jsonv.Value) error {
	return func(flag jsonv.Value) error {
		if flag.Text == "true" {
			return incomplete(reason)
		}
		return nil
	}
}

// checkShards refuses a response that a shard had no part in. One that was
// skipped for having no match counts as successful.
func checkShards(shards jsonv.Value) error {
	successful := shards.Get("successful")
	if count(shards.Get("failed")) > 0 || successful.Given() && count(successful) < count(shards.Get("total")) {
		return incomplete("not every shard answered the search")
	}
	return nil
}

func checkClusters(clusters jsonv.Value) error {
	if count(clusters.Get("successful")) < count(clusters.Get("total")) {
		return incomplete("not every cluster answered the search")
	}
	return nil
}

// count returns a whole number, or 0 for any other value.
func count(v jsonv.Value) uint64 {
	n, _ := strconv.ParseUint(v.Text, 10, 63)
	return n
}
