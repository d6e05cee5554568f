package trace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/mapping"
)

// stemOf returns what $file stands for.
func stemOf(file string) string {
	stem, _, _ := strings.Cut(filepath.Base(file), ".")
	return stem
}

// CheckFileNames returns an error if the map takes the acceptor from $file, and
// that would make one acceptor of the logs of several.
func (s *Settings) CheckFileNames(files []string) error {
	if s.Map == nil {
		return nil
	}
	i := slices.IndexFunc(s.Map.rules.Rules, func(r mapping.Rule) bool {
		return r.SourceNames(field.Acceptor) == mapping.FileField || r.SourceNames(field.Process) == mapping.FileField
	})
	if i < 0 || s.stemsNameNodes(files) {
		return nil
	}
	first := map[string]string{} // by stem
	for _, file := range files {
		stem := stemOf(file)
		other, seen := first[stem]
		if !seen {
			first[stem] = file
		} else if !areRotations(other, file) {
			return fmt.Errorf("map rule %d takes the acceptor from $file, which is %q for both %s and %s; "+
				"name each file after its node, or if they are one node's, declare %s with --acceptors", i+1, stem, other, file, stem)
		}
	}
	return nil
}

// stemsNameNodes reports whether the files are evidently named after nodes: one
// has a declared acceptor's name or, if none is declared, two have names such as
// n1 and n2.
func (s *Settings) stemsNameNodes(files []string) bool {
	declared := slices.Clone(s.Acceptors)
	for _, m := range s.Membership {
		declared = append(declared, m.Acceptors...)
	}
	byStart := map[string]string{}
	for _, file := range files {
		stem := stemOf(file)
		start := stem[:max(len(stem)-1, 0)]
		sibling, seen := byStart[start]
		if slices.Contains(declared, stem) || len(declared) == 0 && seen && sibling != stem {
			return true
		}
		byStart[start] = stem
	}
	return false
}

// rotationSuffix is what log rotation adds to a name: numbers, dates, and the
// extension of a compressed or retired file.
var rotationSuffix = lazyRegexp(`[._-]\d[\dTZ:_-]*|\.(gz|zst|xz|bz2|old|bak)\b`)

// areRotations reports whether two files have different names that rotation
// makes of one.
func areRotations(a, b string) bool {
	a = filepath.Base(a)
	b = filepath.Base(b)
	return a != b && rotationSuffix().ReplaceAllString(a, "") == rotationSuffix().ReplaceAllString(b, "")
}
