package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// A part is the account of some of the groups of a run.
type part struct {
	result   result.Result
	coverage machine.Coverage
	waived   map[spec.Rule]int
}

// merge returns the result of a run whose groups were checked in one or more parts.
func merge(parts ...part) *result.Result {
	r := parts[0].result
	r.Violations = slices.Clone(r.Violations)
	r.Warnings = slices.Clone(r.Warnings)
	var covered machine.Coverage
	waived := map[spec.Rule]int{}
	for i, p := range parts {
		if i > 0 {
			add(&r, &p.result)
		}
		covered.Elections = covered.Elections || p.coverage.Elections
		covered.Learns = covered.Learns || p.coverage.Learns
		covered.BallotsOnly = covered.BallotsOnly || p.coverage.BallotsOnly
		covered.SpecName = cmp.Or(covered.SpecName, p.coverage.SpecName)
		covered.Notes = append(covered.Notes, p.coverage.Notes...)
		for name, hasStep := range p.coverage.Active {
			covered.NoteAcceptor(name, hasStep)
		}
		for rule, count := range p.waived {
			waived[rule] += count
		}
	}
	// A violation that was found at the end has the step 0, and comes last.
	slices.SortStableFunc(r.Violations, func(x, y *result.Violation) int { return cmp.Compare(uint(x.Step-1), uint(y.Step-1)) })

	k := KindOf(r.Settings.Spec)
	r.Vocabulary = k.Vocabulary
	r.Vocabulary.Name = cmp.Or(covered.SpecName, k.Vocabulary.Name)
	for _, rule := range k.Sorted(slices.Collect(maps.Keys(waived))) {
		r.Waived = append(r.Waived, result.Count{Name: string(rule), Count: waived[rule]})
	}
	if r.Groups > 0 && len(r.Violations) == 0 && !r.Stopped {
		r.Caveats = append(r.Caveats, caveats(&r, k, covered)...)
		if k.NoVotes != "" && r.Votes == 0 && !covered.Elections {
			r.Warnings = append(r.Warnings, NoVotesWarning)
		}
	}
	if covered.BallotsOnly {
		r.Warnings = append(r.Warnings, "votes are read without their values, so only ballots were checked and a disagreement cannot be seen")
	}
	return &r
}

// NoVotesWarning is given for a valid run that has no votes.
const NoVotesWarning = "the log has no votes, so little was checked; are votes logged, and mapped?"

// add adds the counts, violations and warnings of another part to r.
func add(r, other *result.Result) {
	if r.Groups == 0 {
		r.Settings = other.Settings
	}
	r.Steps += other.Steps
	r.Votes += other.Votes
	r.Instances += other.Instances
	r.Chosen += other.Chosen
	r.Groups += other.Groups
	r.Assumed += other.Assumed
	r.Stopped = r.Stopped || other.Stopped
	r.Violations = append(r.Violations, other.Violations...)
	for _, warning := range other.Warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}

// caveats says what a valid run gave no chance to check.
func caveats(r *result.Result, k *machine.Kind, covered machine.Coverage) (all []string) {
	all = groupCaveats(covered.Notes)
	switch {
	case r.Votes == 0 && k.NoVotes != "":
		all = append(all, k.NoVotes)
	case !covered.Learns && k.NoLearns != "":
		all = append(all, k.NoLearns)
	}
	silent := slices.DeleteFunc(slices.Sorted(maps.Keys(covered.Active)), func(name string) bool { return covered.Active[name] })
	if len(silent) > 0 {
		all = append(all, "the log has no step of "+prose.List(silent))
	}
	switch unchosen := r.Instances - r.Chosen; {
	case r.Chosen == 0 && r.Votes > 0:
		all = append(all, "no quorum chose a value in the log, so there was none to contradict")
	case r.Chosen > 0 && unchosen > r.Chosen:
		all = append(all, fmt.Sprintf("most instances (%d of %d) chose no value in the log", unchosen, r.Instances))
	}
	return all
}

// groupCaveats words the notes of the first few groups.
func groupCaveats(notes []machine.GroupNote) (all []string) {
	const most = 8
	slices.SortStableFunc(notes, func(a, b machine.GroupNote) int { return cmp.Compare(a.Group, b.Group) })
	for _, note := range notes[:min(len(notes), most)] {
		if note.Group != "" {
			note.Text = prose.ScopeName("", "", note.Group) + ": " + note.Text
		}
		all = append(all, note.Text)
	}
	if len(notes) > most {
		all = append(all, fmt.Sprintf("%d more such notes on groups are left out", len(notes)-most))
	}
	return all
}
