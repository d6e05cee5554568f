package names

import "strings"

// Nearest returns the name that was most likely meant, or "" if none is close. A name is
// close if, apart from case, it is within one edit for every three characters, and three
// edits at most. Of equally close names it returns the first in alphabetical order.
func Nearest(name string, among []string) string {
	const longest = 200 // Comparing takes quadratic time.
	wanted := []rune(strings.ToLower(name))
	if len(wanted) > longest {
		return ""
	}
	nearest, least := "", min(len(wanted)/3, 3)
	for _, candidate := range among {
		if candidate == name {
			return name
		}
		letters := []rune(strings.ToLower(candidate))
		if max(len(letters)-len(wanted), len(wanted)-len(letters)) > least {
			continue
		}
		distance := editDistance(wanted, letters)
		if distance < least || distance == least && (nearest == "" || candidate < nearest) {
			nearest, least = candidate, distance
		}
	}
	return nearest
}

// editDistance counts the insertions, deletions, replacements and swaps of neighbours
// that turn a into b.
func editDistance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range b {
			replaced := previous[j]
			if a[i] != b[j] {
				replaced++
			}
			row[j+1] = min(replaced, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
