package shrink

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/trace"
)

// A Raft log has no holes, so an entry cannot simply be left out. This file
// gets rid of the entries below the index that fails, and of those above it.

// preload declares the Raft entries below the target's index preloaded, so that
// the log need not be built up from index 1.
func (s *shrinker) preload() bool {
	index, _ := ledger.Number(s.target.Instance)
	if s.target.Instance == "" { // a term went back, and no entry matters
		index = s.highestIndex() + 1
	}
	old := s.opts.Settings
	for back := uint64(1); back <= index && index-back > old.Bootstrap; back *= 2 {
		s.opts.Settings.Bootstrap = index - back
		s.opts.Settings.Acceptors = old.Acceptors
		if voters := s.votersAfter(index - back); voters != nil {
			s.opts.Settings.Acceptors = voters
		}
		if s.fails(s.steps) {
			return true
		}
	}
	s.opts.Settings = old
	return false
}

// votersAfter returns the voters that the last change up to an index leaves, or
// nil if there is none. They are the first voters of a log that starts there.
func (s *shrinker) votersAfter(index uint64) []string {
	var last *trace.Record
	for _, rec := range s.steps {
		if rec.Raft != nil && rec.Raft.Voters != nil && rec.Index <= index && (last == nil || rec.Index >= last.Index) {
			last = rec
		}
	}
	if last == nil {
		return nil
	}
	return last.Raft.Voters
}

// cutEntries takes ever shorter runs of entries out of every node's log, above
// the target's index. That renumbers the later entries, so it is kept for logs
// that would otherwise be too long to read.
func (s *shrinker) cutEntries() {
	const readable = 32
	floor, numbered := ledger.Number(s.target.Instance)
	if !numbered || s.highestIndex() <= floor || s.highestIndex()-floor <= readable {
		return
	}
	for length := s.highestIndex() - floor; length > 0; length /= 2 {
		for last := s.highestIndex(); last > floor && last-floor >= length && s.goesOn(); last -= length {
			s.attempt(withoutEntries(s.steps, last-length+1, last), true)
		}
	}
}

func (s *shrinker) highestIndex() (index uint64) {
	for _, rec := range s.steps {
		index = max(index, rec.Index)
	}
	return index
}

// withoutEntries returns the steps as they would be had some entries never
// existed. The last step stays as it is if it is about one of them.
func withoutEntries(steps []*trace.Record, first, last uint64) (rest []*trace.Record) {
	for i, rec := range steps {
		switch {
		case rec.Index > last:
			moved := *rec
			moved.Index -= last - first + 1
			rest = append(rest, &moved)
		case rec.Index < first || i == len(steps)-1:
			rest = append(rest, rec)
		case rec.Action == trace.Commit:
			moved := *rec
			moved.Index = first - 1
			rest = append(rest, &moved)
		}
	}
	return rest
}
