package shard

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func changeOneField(rng *rand.Rand, rec trace.Record) trace.Record {
	text := oneOf(rng, "", "a", "b", "7", "é", strings.Repeat("x", 128), strings.Repeat("x", 2100))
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
		last := trace.Record{Action: trace.VoteFor, Position: trace.Position{File: "a.log"}}
		for !p.isFull() {
			rec := changeOneField(rng, last)
			continues := rec.Group == last.Group && rec.Instance == last.Instance && rec.Value == last.Value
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
			p.add(&rec, label{sequence: len(want), file: int32(file), continues: continues}, files[file])
			wantFiles = append(wantFiles, file)
			want = append(want, rec)
		}

		groups := p.placeGroups(map[string]int32{})
		for _, first := range groups {
			if i := slices.IndexFunc(want, func(rec trace.Record) bool { return rec.Group == first.name }); first.sequence != i {
				t.Fatalf("seed %d: a group starts with step %d, want step %d", seed, first.sequence, i)
			}
		}
		got := p.unpack(nil, files)
		for i, step := range p.steps {
			got[i].Group = groups[step.group].name
			gotFiles = append(gotFiles, int(step.file))
		}
		if !reflect.DeepEqual(got, want) || !slices.Equal(gotFiles, wantFiles) {
			t.Fatalf("seed %d: got %+v from %v\nwant %+v from %v", seed, got, gotFiles, want, wantFiles)
		}
	}
}
