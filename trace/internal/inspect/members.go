package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/recovery"
)

// This file words what the members of each Raft group hold.

var standings = map[recovery.Standing]string{
	recovery.Committed:   "committed",
	recovery.OnAMajority: "on a majority, so perhaps acknowledged",
	recovery.OnAMinority: "not known to be committed",
}

func (s *Report) writeGroups(w *page) {
	for _, g := range s.Groups {
		w.linef("")
		if g.Name == "" {
			w.linef("What each member holds:")
		} else {
			w.linef("What each member of group %s holds:", g.Name)
		}
		writeMembers(w, g.Members)
		if g.Safest != "" {
			s.writeAdvice(w, g)
		}
	}
}

func writeMembers(w *page, members []*recovery.Member) {
	var rows strings.Builder
	rows.WriteString("  member\tindexes\tlast term\tterm\tcommit\tvoters\n")
	for _, m := range members {
		indexes, commit := "none", "unknown"
		if m.Log != nil {
			indexes = fmt.Sprintf("%d to %d", m.Log.From, m.Log.To)
		}
		if m.Commit != nil {
			commit = strconv.FormatUint(*m.Commit, 10)
		}
		voters := cmp.Or(strings.Join(m.Voters, ", "), "unknown")
		if len(m.Outgoing) > 0 {
			voters += " jointly with " + strings.Join(m.Outgoing, ", ")
		}
		fmt.Fprintf(&rows, "  %s\t%s\t%s\t%s\t%s\t%s\n",
			escape(m.Name), indexes, escape(cmp.Or(m.LastTerm, "-")), escape(cmp.Or(m.Term, "unknown")), commit, escape(voters))
	}
	w.table(rows.String())
}

func (s *Report) writeAdvice(w *page, g *recovery.Group) {
	place := slices.IndexFunc(g.Members, func(m *recovery.Member) bool { return m.Name == g.Safest })
	safest := g.Members[place]
	w.linef("")
	if g.Fork != nil {
		w.linef("The logs part at index %d.", *g.Fork)
	}
	if safest.AtRisk() > 0 {
		w.linef("Whichever member is kept, entries that clients may have been told of are dropped.")
	}
	w.linef("Safest to keep: %s", safest.Name)
	for _, m := range slices.Concat([]*recovery.Member{safest}, g.Members[:place], g.Members[place+1:]) {
		writeDrops(w, m)
	}
	for _, m := range g.Members {
		if m.Difference != "" {
			w.linef("The applied states differ, whatever the logs say: %s %s. Run validate for more.", m.Name, m.Difference)
		}
	}
	if g.AboveCommit != nil {
		w.linef("etcd's --force-new-cluster can drop entries above a member's own commit index: for %s, from index %d.", safest.Name, *g.AboveCommit)
	}
	if len(g.Absent) > 0 {
		w.linef("These voters have no log here, and may hold more: %s.", strings.Join(g.Absent, ", "))
	}
	if slices.ContainsFunc(s.Files, func(f *File) bool { return f.Unreadable != nil }) {
		w.linef("A log could not be read to its end, and may hold more.")
	}
}

func writeDrops(w *page, m *recovery.Member) {
	if len(m.Drops)+len(m.Uncompared) == 0 {
		w.linef("  Keeping %s drops no entry.", m.Name)
		return
	}
	w.linef("  Keeping %s drops:", m.Name)
	for _, d := range m.Drops {
		entries := fmt.Sprintf("1 entry, index %d", d.From)
		if d.Count() > 1 {
			entries = fmt.Sprintf("%d entries, indexes %d to %d", d.Count(), d.From, d.To)
		}
		w.linef("    %s, %s; held by %s", entries, standings[d.Standing], strings.Join(d.Holders, ", "))
	}
	if len(m.Uncompared) > 0 {
		w.linef("    perhaps entries of %s, with which it has no index in common to compare", strings.Join(m.Uncompared, ", "))
	}
}
