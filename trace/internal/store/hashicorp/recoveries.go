package hashicorp

import "slices"

// markRecoveries finds the snapshots whose voters come from a peers.json. Such a one
// claims that its configuration is that of entry 1, which the other files contradict.
func markRecoveries(folders []*folder) {
	for _, f := range folders {
		var previous *snapshot
		for _, s := range f.snapshots {
			isRepeated := previous != nil && previous.ConfigurationIndex == 1 && sameVoters(&previous.Configuration, &s.Configuration)
			switch {
			case s.ConfigurationIndex != 1:
			case isRepeated && previous.forced:
				s.forced = true
			case previous != nil && !isRepeated,
				slices.ContainsFunc(folders, func(other *folder) bool { return other.contradicts(s, f) }):
				s.forced, s.recovered = true, true
			}
			previous = s
		}
	}
}

// contradicts reports whether f shows that the voters of s, a snapshot in the folder
// of, are not those of entry 1.
func (f *folder) contradicts(s *snapshot, of *folder) bool {
	for _, change := range f.changes {
		if change.Index <= s.Index && change.Term <= s.Term && !sameVoters(change.configuration, &s.Configuration) {
			return true
		}
	}
	return slices.ContainsFunc(f.snapshots, func(other *snapshot) bool {
		if other.ConfigurationIndex != 1 {
			return other.ConfigurationIndex > 1 && other.ConfigurationIndex <= s.Index
		}
		// One of two that differ was forced, and a recovery leaves no entry up to its snapshot.
		return !sameVoters(&other.Configuration, &s.Configuration) && f.overlapsSnapshot() && !of.overlapsSnapshot()
	})
}

// overlapsSnapshot reports whether a survey found an entry that the last snapshot covers.
func (f *folder) overlapsSnapshot() bool {
	return f.firstIndex > 0 && f.firstIndex <= f.snapshots[len(f.snapshots)-1].Index
}

func sameVoters(a, b *configuration) bool {
	return slices.Equal(slices.Sorted(slices.Values(a.voters())), slices.Sorted(slices.Values(b.voters())))
}
