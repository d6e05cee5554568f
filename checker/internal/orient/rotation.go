package orient

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A rotatedName is what the name of a file says about its age.
type rotatedName struct {
	base   string // the name of the file that is still being written
	number int    // 2 for paxos.log.2; higher is older
	date   string // the digits of a date in the name
}

var rotationMarks = sync.OnceValue(func() (marks struct{ compressed, dated, stamped, numbered *regexp.Regexp }) {
	marks.compressed = regexp.MustCompile(`\.(gz|zst|zstd|xz|bz2)$`)
	marks.dated = regexp.MustCompile(`[-_.]((?:19|20)\d\d[-_.]?(?:0[1-9]|1[0-2])[-_.]?(?:0[1-9]|[12]\d|3[01])(?:[-_.:T]?\d+)*)(?:Z|\+\d{4})?`)
	// A stamp is a Unix time, a year with its month or week, or a year. After a dot, that is a count.
	marks.stamped = regexp.MustCompile(`^(.+?)(?:[-_.](1\d{9}(?:\d{3})?|20\d\d[-_.]?W?[0-5]\d)|[-_](20\d\d))(\.[a-z]+)?$`)
	marks.numbered = regexp.MustCompile(`^(.+)\.(\d{1,6}|old)$|^(.+)\.(\d{1,6})(\.[a-z]+)$`)
	return marks
})

// parseRotatedName needs all the names that were given, as a number can also
// tell nodes apart: paxos.log.1 is rotated, but node.1 only beside node.
func parseRotatedName(path string, given map[string]bool) rotatedName {
	marks := rotationMarks()
	dir, name := filepath.Split(filepath.Clean(path))
	name = marks.compressed.ReplaceAllString(name, "")
	if at := marks.dated.FindStringSubmatchIndex(name); at != nil {
		return rotatedName{base: dir + name[:at[0]] + name[at[1]:], date: paddedDigits(name[at[2]:at[3]])}
	}
	if m := marks.stamped.FindStringSubmatch(name); m != nil {
		if base := dir + m[1] + m[4]; given[base] || hasExtension(m[1]) {
			return rotatedName{base: base, date: paddedDigits(m[2] + m[3])}
		}
	}
	if m := marks.numbered.FindStringSubmatch(name); m != nil {
		if base := dir + m[1] + m[3] + m[5]; given[base] || hasExtension(m[1]) {
			number, _ := strconv.Atoi(m[2] + m[4]) // "old" is 0
			return rotatedName{base: base, number: number + 1}
		}
	}
	return rotatedName{base: dir + name}
}

func hasExtension(name string) bool { return strings.Trim(filepath.Ext(name), ".0123456789") != "" }

// paddedDigits makes a date and the counters after it compare as text.
func paddedDigits(date string) string {
	var padded strings.Builder
	for part := range strings.FieldsFuncSeq(date, func(r rune) bool { return r < '0' || r > '9' }) {
		fmt.Fprintf(&padded, "%020s", part)
	}
	return padded.String()
}

// compareAge puts the older of two files with one base first.
func (n rotatedName) compareAge(other rotatedName) int {
	const undated = "~" // after every date
	return cmp.Or(cmp.Compare(other.number, n.number), cmp.Compare(cmp.Or(n.date, undated), cmp.Or(other.date, undated)))
}

func rotatedNames(paths []string) []rotatedName {
	names := make([]rotatedName, len(paths))
	if len(paths) == 1 {
		return names
	}
	given := map[string]bool{}
	for _, path := range paths {
		given[rotationMarks().compressed.ReplaceAllString(filepath.Clean(path), "")] = true
	}
	for i, path := range paths {
		names[i] = parseRotatedName(path, given)
	}
	return names
}

// sortRotated puts the files of each rotated log oldest first, in the places
// that they hold among the others. Their times count before their names. It
// returns the files of a log that had to be moved by name alone, if there is one.
func (f *Files) sortRotated(files []int) (movedByName []int) {
	places := map[string][]int{}
	for i, file := range files {
		base := f.rotated[file].base
		places[base] = append(places[base], i)
	}
	for i := range files {
		base := f.rotated[files[i]].base
		var log []int
		for _, place := range places[base] {
			log = append(log, files[place])
		}
		given := slices.Clone(log)
		slices.SortStableFunc(log, func(x, y int) int { return f.rotated[x].compareAge(f.rotated[y]) })
		if f.timed(log) {
			slices.SortStableFunc(log, f.compareTimes)
		} else if movedByName == nil && !slices.Equal(log, given) {
			movedByName = log
		}
		for j, place := range places[base] {
			files[place] = log[j]
		}
		delete(places, base)
	}
	return movedByName
}

// LogOf returns the name of the log that a file is part of, as far as names tell. The
// files of one rotated log share it, in whatever order and series they are read.
func (f *Files) LogOf(file int) string { return cmp.Or(f.rotated[file].base, f.Names[file]) }

// AreOneUntimedLog reports whether all the files are one rotated log that only their
// names can put in order.
func (f *Files) AreOneUntimedLog() bool {
	files := f.all()
	f.sortRotated(files)
	return f.isOneRotatedLog(files) && slices.ContainsFunc(f.samples, func(t chronology) bool { return t.untimed > 0 })
}

// JoinByName ties together the rotated files of each log, for steps that name no node.
func (f *Files) JoinByName(join func(file, other int)) {
	previous := map[string]int{}
	for file := range f.Sources {
		if f.samples[file].steps() == 0 {
			continue
		}
		if other, found := previous[f.LogOf(file)]; found {
			join(file, other)
		}
		previous[f.LogOf(file)] = file
	}
}

// JoinRotated ties together the rotated files of one node, which may have no group in
// common, or only learns. The names of files are not enough, as they may number nodes,
// so it takes the first acceptor of each.
func (f *Files) JoinRotated(firstAcceptor []string, join func(file, other int)) {
	type log struct{ base, acceptor string }
	firstFile := map[log]int{} // with no acceptor, of any log of that base
	for file, acceptor := range slices.Backward(firstAcceptor) {
		if acceptor != "" {
			firstFile[log{f.rotated[file].base, acceptor}] = file
			firstFile[log{base: f.rotated[file].base}] = file
		}
	}
	for file, acceptor := range firstAcceptor {
		first, found := firstFile[log{f.rotated[file].base, acceptor}]
		if found && f.samples[file].steps() > 0 {
			join(file, first)
		}
	}
}

// isOneRotatedLog reports whether the names of sorted files leave no doubt about their order.
func (f *Files) isOneRotatedLog(files []int) bool {
	for i := 1; i < len(files); i++ {
		older, newer := f.rotated[files[i-1]], f.rotated[files[i]]
		if older.base != newer.base || older.compareAge(newer) >= 0 {
			return false
		}
	}
	return true
}

// firstTie returns two neighbours among sorted files that neither times nor names
// put in order, or nil.
func (f *Files) firstTie(files []int) []int {
	for i := 1; i < len(files); i++ {
		if pair := files[i-1 : i+1]; f.compareTimes(pair[0], pair[1]) == 0 && !f.isOneRotatedLog(pair) {
			return pair
		}
	}
	return nil
}
