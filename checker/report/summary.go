package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A fault is a violation that follows from no other, with those that follow from it.
type fault struct {
	*checker.Violation
	followers []*checker.Violation
}

func firstFaults(violations []*checker.Violation) (faults []fault) {
	places := map[*checker.Violation]int{}
	for _, v := range violations {
		if i, ok := places[v.Follows]; ok {
			faults[i].followers = append(faults[i].followers, v)
		} else {
			places[v] = len(faults)
			faults = append(faults, fault{Violation: v})
		}
	}
	return faults
}

// foldFaults groups the first faults that break the same rule for the same usual cause.
func foldFaults(violations []*checker.Violation) (kinds [][]fault) {
	places := map[string]int{}
	for _, f := range firstFaults(violations) {
		name := string(f.Rules[0]) + f.UsualCause
		if f.Formula != nil {
			name += f.Formula.Position.String()
		}
		if _, ok := places[name]; !ok {
			places[name] = len(kinds)
			kinds = append(kinds, nil)
		}
		kinds[places[name]] = append(kinds[places[name]], f)
	}
	return kinds
}

func countViolations(violations []*checker.Violation) (byRule, byAcceptor map[string]int) {
	byRule, byAcceptor = map[string]int{}, map[string]int{}
	for _, v := range violations {
		for _, rule := range v.Rules {
			byRule[string(rule)]++
		}
		if v.Acceptor != "" {
			byAcceptor[v.Acceptor]++
		}
	}
	return byRule, byAcceptor
}

// counts lists the most frequent names first.
func counts(byName map[string]int) string {
	const most = 12
	var parts []string
	for _, name := range slices.SortedFunc(maps.Keys(byName), func(x, y string) int { return cmp.Or(byName[y]-byName[x], cmp.Compare(x, y)) }) {
		if len(parts) == most {
			return strings.Join(parts, ", ") + ", …"
		}
		parts = append(parts, Plain(name)+" ×"+number(byName[name]))
	}
	return strings.Join(parts, ", ")
}

func byName(counts []checker.Count) map[string]int {
	all := map[string]int{}
	for _, c := range counts {
		all[c.Name] += c.Count
	}
	return all
}

func ruleList(v *checker.Violation) string { return prose.Join(v.Rules) }

func fileList(names []string) string {
	if len(names) > 3 {
		return Plain(names[0]) + " and " + count(len(names)-1, "more file")
	}
	return Plain(strings.Join(names, ", "))
}

// totals shows that the check was not vacuous.
func totals(r *checker.Result) string {
	words := r.Vocabulary
	parts := []string{count(r.Steps, "step")}
	if words.Ballot != "" {
		parts = append(parts, count(r.Votes, cmp.Or(words.Counted, "vote")))
	}
	if r.Groups > 1 {
		parts = append(parts, count(r.Groups, "group"))
	}
	if words.Stepwise {
		return strings.Join(append(parts, number(r.Skipped)+" skipped"), ", ")
	}
	instances := count(r.Instances, "instance")
	switch {
	case words.Instances != "" && r.Instances == 1:
		instances = "1 " + words.Instance
	case words.Instances != "":
		instances = number(r.Instances) + " " + words.Instances
	}
	chosen := number(r.Chosen) + " " + cmp.Or(words.Chosen, "chosen")
	return strings.Join(append(parts, instances, chosen, number(r.Skipped)+" skipped"), ", ")
}

// setup says what the run was checked against.
func setup(r *checker.Result) string {
	s := r.Settings
	words := r.Vocabulary
	var parts []string
	if n := len(s.Acceptors); n > 0 && words.Node != "" {
		nodes := number(n) + " " + words.Nodes
		if n == 1 {
			nodes = "1 " + words.Node
		}
		if words.Ballot != "" {
			nodes += ", " + quorums(s)
		}
		parts = append(parts, nodes)
	}
	if n := len(s.Membership); n > 0 {
		parts = append(parts, count(n, "membership change"))
	}
	switch {
	case s.Order == trace.AnyOrder:
		parts = append(parts, "any order")
	case s.Order == trace.TimeOrder && s.MaxSkew > 0:
		parts = append(parts, "time order within "+s.MaxSkew.String())
	case s.Order == trace.TimeOrder:
		parts = append(parts, "time order")
	}
	if len(r.Checked) > 0 {
		parts = append(parts, "checked "+Plain(prose.Join(r.Checked)))
	} else if names := checkNames(r.Checks); len(names) < 3 {
		parts = append(parts, "checked only "+strings.Join(names, " and "))
	}
	return strings.Join(append(parts, "spec "+Plain(cmp.Or(words.Name, string(s.Spec)))), "; ")
}

func checkNames(checks checker.Checks) (names []string) {
	for i, name := range []string{"next", "invariants", "refinement"} {
		if checks == 0 || checks&(checker.Next<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

func quorums(s trace.Settings) string {
	describe := func(q *spec.Quorums) string {
		q = cmp.Or(q, s.Quorums, &spec.Quorums{})
		switch {
		case len(q.Sets) > 0:
			return count(len(q.Sets), "listed quorum")
		case q.Size > 0:
			return fmt.Sprint("quorums of ", q.Size)
		}
		return "majority quorums"
	}
	if s.Phase1 == nil && s.Phase2 == nil {
		return describe(nil)
	}
	return describe(s.Phase1) + " in phase 1, " + describe(s.Phase2) + " in phase 2"
}

func (s *sheet) caveats(indent string, r *checker.Result) {
	for _, caveat := range append(caveats(r), gapRemarks(r)...) {
		s.paragraph(indent, "", caveat)
	}
}

// caveats says what the verdict does not cover, apart from the gaps.
func caveats(r *checker.Result) (all []string) {
	switch module := r.Settings.Module; {
	case r.Skipped == 0:
	case module != nil && module.ReadsLog:
		all = append(all, "the spec leaves out "+count(r.Skipped, "line")+" of the log")
	default:
		text := "skipped " + count(r.Skipped, "line") + " with no step"
		if len(r.SkippedNames) > 0 {
			text += " (most often: " + counts(byName(r.SkippedNames)) + ")"
		}
		all = append(all, text)
	}
	if len(r.Waived) > 0 {
		text := "waived: " + counts(byName(r.Waived))
		if r.StepsWait && (r.Settings.Order == trace.AnyOrder || r.Settings.Order == trace.TimeOrder) {
			text += " (a step waits for no other node on account of a waived rule, so some of these may be legal)"
		}
		all = append(all, text)
	}
	var sentences []string
	switch {
	case r.Settings.Partial && r.Vocabulary.Partial != "":
		sentences = append(sentences, r.Vocabulary.Partial)
	case r.Settings.Partial || r.Assumed > 0:
		sentences = append(sentences, prose.Assumed(r.Assumed))
	}
	for _, caveat := range append(sentences, r.Caveats...) {
		if !isGap(r, caveat) {
			all = append(all, Plain(caveat))
		}
	}
	if r.Settings.ChecksBallotsOnly() {
		all = append(all, "only "+cmp.Or(r.Vocabulary.Ballot, "ballot")+"s were checked, not values")
	}
	return all
}
