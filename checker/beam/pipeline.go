package main

import (
	"context"
	"encoding/json"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

func init() {
	register.DoFn4x1[context.Context, int, func(int, block), func([]byte), error](&readFn{})
	register.DoFn4x1[context.Context, int, func(*block) bool, func([]byte), error](&checkFn{})
	register.DoFn4x1[context.Context, []byte, func(*[]byte) bool, func(*[]byte) bool, error](&gatherFn{})
	register.DoFn2x1[context.Context, int, error](&excerptFn{})
	register.Emitter2[int, block]()
	register.Emitter1[[]byte]()
	register.Iter1[block]()
	register.Iter1[[]byte]()
}

// A block is packed records of one file and one shard. A file always gives the
// same blocks, so one that a retry has sent twice is known by its File and Number.
type block struct {
	File    int
	Number  int
	Records []byte
}

// findings are the outcome of a job.
type findings struct {
	Files  map[int]*fileAccount
	Shards map[int]*shardAccount
}

func newPipeline(j *job) *beam.Pipeline {
	pipeline, s := beam.NewPipelineWithRoot()
	numbers := make([]int, len(j.Files))
	for i := range numbers {
		numbers[i] = i
	}
	files := beam.Reshuffle(s, beam.CreateList(s, numbers))
	if len(j.Failing) > 0 {
		beam.ParDo0(s, &excerptFn{Job: *j}, files)
		return pipeline
	}
	blocks, read := beam.ParDo2(s, &readFn{Job: *j}, files)
	checked := beam.ParDo(s, &checkFn{Job: *j}, beam.GroupByKey(s, blocks))
	beam.ParDo0(s, &gatherFn{Path: j.findingsPath()}, beam.Impulse(s), beam.SideInput{Input: read}, beam.SideInput{Input: checked})
	return pipeline
}

func emitJSON[T any](emit func([]byte), account *T) error {
	text, err := json.Marshal(account)
	if err == nil {
		emit(text)
	}
	return err
}

// A gatherFn writes the findings. An account that comes twice counts once.
type gatherFn struct{ Path string }

func (f *gatherFn) ProcessElement(ctx context.Context, _ []byte, nextFile, nextShard func(*[]byte) bool) error {
	found := findings{Files: map[int]*fileAccount{}, Shards: map[int]*shardAccount{}}
	var text []byte
	for nextFile(&text) {
		var account fileAccount
		if err := json.Unmarshal(text, &account); err != nil {
			return err
		}
		found.Files[account.File] = &account
	}
	for nextShard(&text) {
		var account shardAccount
		if err := json.Unmarshal(text, &account); err != nil {
			return err
		}
		found.Shards[account.Shard] = &account
	}
	text, err := json.Marshal(found)
	if err != nil {
		return err
	}
	return writeWhole(ctx, f.Path, text)
}
