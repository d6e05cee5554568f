package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// summarize adds to the result its vocabulary, and what the run gave no chance to check.
func (c *Engine) summarize() {
	r, covered, waived := &c.Result, c.Coverage, c.Waived
	k := c.kindOf(r.Settings.Spec)
	r.Vocabulary = k.Vocabulary
	r.Vocabulary.Name = cmp.Or(covered.SpecName, k.Vocabulary.Name)
	for _, rule := range k.Sorted(slices.Collect(maps.Keys(waived))) {
		r.Waived = append(r.Waived, result.Count{Name: string(rule), Count: waived[rule]})
	}
	if r.Groups > 0 && len(r.Violations) == 0 && !r.Stopped {
		r.Gaps = append(r.Gaps, c.optionGaps(k)...)
		addCaveats(r, k, covered)
		if k.NoVotes != "" && r.Votes == 0 && !covered.Elections {
			r.Warnings = append(r.Warnings, NoVotesWarning)
		}
	}
	if len(r.Violations) > 0 {
		warnOfUncompared(r, covered.Notes)
	}
	if covered.BallotsOnly {
		r.Warn(trace.Gap{Kind: trace.GapUnchecked, Message: "votes are read without their values, so only ballots were checked and a disagreement cannot be seen"})
	}
}

// NoVotesWarning is given for a valid run that has no votes.
const NoVotesWarning = "the log has no votes, so little was checked; are votes logged, and mapped?"

// addCaveats says what a valid run gave no chance to check. What the run never did, such
// as choosing or learning a value, leaves nothing unjudged, and so is no gap.
func addCaveats(r *result.Result, k *machine.Kind, covered machine.Coverage) {
	addGroupCaveats(r, covered.Notes)
	switch {
	case r.Votes == 0 && k.NoVotes != "":
		addCaveat(r, trace.GapUnchecked, k.NoVotes)
	case !covered.Learns && k.NoLearns != "":
		addCaveat(r, "", k.NoLearns)
	}
	silent := slices.DeleteFunc(slices.Sorted(maps.Keys(covered.Active)), func(name string) bool { return covered.Active[name] })
	if len(silent) > 0 {
		addCaveat(r, trace.GapUnread, "the log has no step of "+prose.List(silent))
	}
	switch unchosen := r.Instances - r.Chosen; {
	case r.Chosen == 0 && r.Votes > 0:
		addCaveat(r, "", "no quorum chose a value in the log, so there was none to contradict")
	case r.Chosen > 0 && unchosen > r.Chosen:
		addCaveat(r, "", fmt.Sprintf("most instances (%d of %d) chose no value in the log", unchosen, r.Instances))
	}
}

// addCaveat adds a caveat, which is a gap too unless its kind is "".
func addCaveat(r *result.Result, kind trace.GapKind, text string) {
	r.Caveats = append(r.Caveats, text)
	if kind != "" {
		r.Gaps = append(r.Gaps, trace.Gap{Kind: kind, Message: text})
	}
}

// mostGroupNotes is how many notes on groups a result has at most, and how many gaps.
const mostGroupNotes = 8

// warnOfUncompared tells of the first few replicas that a failed run did not compare.
func warnOfUncompared(r *result.Result, notes []machine.GroupNote) {
	notes = slices.DeleteFunc(slices.Clone(notes), func(note machine.GroupNote) bool { return !note.OfReplica })
	slices.SortStableFunc(notes, func(a, b machine.GroupNote) int { return cmp.Compare(a.Group, b.Group) })
	for _, note := range notes[:min(len(notes), mostGroupNotes)] {
		if note.Group != "" {
			note.Text = prose.ScopeName("", "", note.Group) + ": " + note.Text
		}
		r.Warn(trace.Gap{Kind: note.Gap, Message: note.Text})
	}
}

// addGroupCaveats words the first few notes on groups, and the first few that are gaps.
func addGroupCaveats(r *result.Result, notes []machine.GroupNote) {
	slices.SortStableFunc(notes, func(a, b machine.GroupNote) int { return cmp.Compare(a.Group, b.Group) })
	gaps, leftOut := 0, 0
	for i, note := range notes {
		if note.Gap != "" {
			gaps++
		}
		if i >= mostGroupNotes && (note.Gap == "" || gaps > mostGroupNotes) {
			leftOut++
			continue
		}
		if note.Group != "" {
			note.Text = prose.ScopeName("", "", note.Group) + ": " + note.Text
		}
		if note.Position != (trace.Position{}) { // which a caveat cannot show
			r.Gaps = append(r.Gaps, trace.Gap{Kind: note.Gap, Message: note.Text, Position: note.Position})
			continue
		}
		addCaveat(r, note.Gap, note.Text)
	}
	if leftOut > 0 {
		addCaveat(r, "", fmt.Sprintf("%d more such notes on groups are left out", leftOut))
	}
}
