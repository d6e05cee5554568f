package raftfacts

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/trace"
)

// A span is some indexes, by their number and their two ends.
type span struct {
	count       int
	first, last uint64
}

// add takes indexes in ascending order, and counts each once.
func (s *span) add(index uint64) {
	if s.count == 0 {
		s.first = index
	}
	if s.count == 0 || index != s.last {
		s.count++
	}
	s.last = index
}

func (s span) String() string {
	switch {
	case s.count == 1:
		return fmt.Sprintf("index %d", s.first)
	case uint64(s.count-1) == s.last-s.first:
		return fmt.Sprintf("indexes %d to %d", s.first, s.last)
	}
	return fmt.Sprintf("%d indexes between %d and %d", s.count, s.first, s.last)
}

// Account adds to the result what was checked and what could not be. It follows Judge.
func (f *Facts) Account() {
	var seen, chosen, committed, alone, withoutVoters span
	for _, e := range f.entries {
		seen.add(e.index)
		if e.isChosen() {
			chosen.add(e.index)
		}
		if !e.isCommitted() {
			continue
		}
		committed.add(e.index)
		if e.holders < 2 {
			alone.add(e.index)
		}
		// A store's snapshot that states the voters leaves no acknowledgement to count.
		isBareSnapshot := f.group.Opts.OnlyReplicas && e.holders == 0 && e.after.isKnown() && len(f.voters) > 1
		if !e.before().isKnown() && !isBareSnapshot {
			withoutVoters.add(e.index)
		}
	}
	g := f.group
	g.Result.Instances += seen.count
	g.Result.Chosen += chosen.count
	g.Coverage.Learns = g.Coverage.Learns || f.hasCommits
	for _, name := range g.Acceptors {
		g.Coverage.NoteAcceptor(name, f.nodes[name] != nil)
	}
	note := func(gap trace.GapKind, s span, format string) {
		if s.count > 0 {
			g.Coverage.NoteGap(gap, g.Name, fmt.Sprintf(format, s))
		}
	}
	note("", seen, "checked %s")
	if seen.count > 0 && seen.first > f.root.index+1 {
		g.Coverage.Note(g.Name, fmt.Sprintf("the indexes below %d are in no log, and were not checked", seen.first))
	}
	uncounted := trace.GapUnchecked
	if g.Opts.OnlyReplicas && withoutVoters.last < committed.last { // a store keeps some entries from before its oldest snapshot
		uncounted = ""
	}
	note(uncounted, withoutVoters, "the logs do not tell the voters at %s, so no quorum was counted there")
	if g.Partial {
		var gap trace.GapKind // replicas trim their logs at different times, so some indexes are always alone
		if alone.count == committed.count && len(f.voters) > 1 {
			gap = trace.GapUnread
		}
		note(gap, alone, "fewer than two logs show %s, so there was nothing to compare")
	}
	f.noteDoubtful()
	f.noteLeftBehind()
	f.noteAbsentVoters()
	if g.Opts.OnlyReplicas { // their names come from their stores, and none is mistyped
		f.noteUncompared()
	} else {
		f.WarnOfNonVoters()
	}
}

// noteAbsentVoters notes those of the last voters that have no log. The engine names
// those that were declared.
func (f *Facts) noteAbsentVoters() {
	absent := slices.DeleteFunc(members(f.lastConfiguration()), func(name string) bool {
		return f.nodes[name] != nil || slices.Contains(f.group.Acceptors, name)
	})
	if len(absent) > 0 {
		f.group.Coverage.NoteGap(trace.GapUnread, f.group.Name, "there is no log of the "+prose.Plural(len(absent), "voter")+" "+prose.List(absent))
	}
}

// lastConfiguration returns the last voters that are known to be committed. A store may
// keep no commit index, so there a change counts as soon as it takes effect.
func (f *Facts) lastConfiguration() *configuration {
	countsAtOnce := f.group.Opts.OnlyReplicas && !f.appliesChangesLate()
	last := f.root
	for _, e := range f.entries {
		if e.after.isKnown() && (countsAtOnce || e.isCommitted()) && last.isBehind(e) {
			last = e
		}
	}
	return last.after
}

// WarnOfNonVoters lets a mistyped name be noticed.
func (f *Facts) WarnOfNonVoters() {
	var names []string
	for _, n := range f.nodeList {
		if !f.voters[n.name] {
			names = append(names, n.name)
		}
	}
	if len(names) == len(f.nodeList) && len(f.group.Acceptors) > 0 && !f.group.Result.Stopped && (!f.group.Partial || !f.hasChanges) {
		f.group.Mistake = &trace.Error{Position: f.group.Start, Err: fmt.Errorf(
			"no node that logged is ever a voter: the log has %s, and the acceptors are %s; name them as the log does",
			describeNodes(names), prose.List(f.group.Acceptors))}
		return
	}
	if len(names) > 0 && len(f.voters) > 0 && len(f.group.Result.Warnings) < 20 {
		f.group.Result.Warnings = append(f.group.Result.Warnings, fmt.Sprintf(
			"no configuration%s has %s among its voters; that is right for a learner, and otherwise a name is mistyped",
			f.group.Within("index", ""), describeNodes(names)))
	}
}
