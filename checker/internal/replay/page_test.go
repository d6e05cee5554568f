package replay

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// changeOneField is mostly in ways that a briefStep can hold, and sometimes just beyond them.
func changeOneField(rng *rand.Rand, rec trace.Record) trace.Record {
	text := oneOf(rng, "", "a", "b", "7", "é", strings.Repeat("x", 255), strings.Repeat("x", 256))
	oneOf(rng,
		func() { rec.Group = text },
		func() { rec.Instance = text },
		func() { rec.Value = spec.Value(text) },
		func() { rec.Acceptor = text },
		func() { rec.Action = oneOf(rng, trace.VoteFor, trace.Learn, trace.Append) },
		func() { rec.Index = oneOf[uint64](rng, 0, 1, math.MaxUint64) },
		func() {
			rec.Ballot = oneOf(rng, spec.Ballot{}, spec.Nat(0), spec.Nat(1), spec.Nat(math.MaxUint64), spec.Int(-2), spec.Tuple(spec.NatPart(1)))
		},
		func() { rec.Position.File = oneOf(rng, "a.log", "b.log", "a.log", "other.log") },
		func() { rec.Position.Line = oneOf(rng, 1, 2, 3, math.MaxInt32, math.MaxInt) },
	)()
	return rec
}

func TestAPageGivesBackItsSteps(t *testing.T) {
	files := []string{"a.log", "b.log"}
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var p page
		var want []trace.Record
		var wantFiles, gotFiles []int
		last := trace.Record{Position: trace.Position{File: "a.log"}}
		for !p.isFull() {
			rec := changeOneField(rng, last)
			isEcho := rec.Group == last.Group && rec.Instance == last.Instance && rec.Value == last.Value
			last = rec
			switch rng.IntN(20) {
			case 0:
				rec.State = &trace.State{}
			case 1:
				rec.Raft = &trace.RaftDetail{}
			case 2:
				rec.Step = &spec.Step{}
			case 3:
				rec.Position.Numbered = true
				rec.Position.State = 4
			}
			file := max(0, slices.Index(files, rec.Position.File))
			p.add(&rec, origin{file, files[file], len(want)}, isEcho)
			wantFiles = append(wantFiles, file)
			want = append(want, rec)
		}

		e := engine.New(config.Options{}, nil)
		e.Result.Files = files
		for _, first := range p.placeGroups(map[string]int32{}, files) {
			i := slices.IndexFunc(want, func(rec trace.Record) bool { return rec.Group == first.group })
			if first.sequence != i || first.at != want[i].Position {
				t.Fatalf("seed %d: a group starts with step %d at %s, want step %d at %s", seed, first.sequence, first.at, i, want[i].Position)
			}
			e.GroupList = append(e.GroupList, &machine.Group{Name: first.group})
		}
		var r pageReader
		var got []trace.Record
		for r.start(&p); !r.atEnd(); {
			rec, file := r.next(e)
			got = append(got, *rec)
			gotFiles = append(gotFiles, file)
		}
		if !slices.Equal(got, want) || !slices.Equal(gotFiles, wantFiles) {
			t.Fatalf("seed %d: got %+v from %v\nwant %+v from %v", seed, got, gotFiles, want, wantFiles)
		}
	}
}

func TestAPageKnowsEveryFieldOfARecord(t *testing.T) {
	held := []string{"Position", "Action", "Acceptor", "Instance", "Group", "Ballot", "Value", "Index"}
	makeItWhole := []string{"State", "Raft", "Step", "timeIsVariable"} // the last comes only with a Step
	notForShards := []string{"Time", "rule", "Settings"}
	for field := range reflect.TypeFor[trace.Record]().Fields() {
		if !slices.Contains(slices.Concat(held, makeItWhole, notForShards), field.Name) {
			t.Errorf("a page would drop the field %s", field.Name)
		}
	}
}
