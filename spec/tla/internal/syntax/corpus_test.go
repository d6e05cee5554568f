package syntax

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// filesUnder reads the files with the given extensions in the checkout that a variable
// of the environment names. It skips the test if the variable is not set.
func filesUnder(t *testing.T, variable, folder string, extensions ...string) []*File {
	root := os.Getenv(variable)
	if root == "" {
		t.Skipf("%s is not set", variable)
	}
	var files []*File
	err := filepath.WalkDir(filepath.Join(root, folder), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !slices.Contains(extensions, filepath.Ext(path)) {
			return err
		}
		text, err := os.ReadFile(path)
		files = append(files, &File{Path: path, Text: string(text)})
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d files under %s: %v", len(files), root, err)
	}
	return files
}

// TestStandardSyntaxCases needs a checkout of github.com/tlaplus/rfcs.
func TestStandardSyntaxCases(t *testing.T) {
	layout := regexp.MustCompile(`(?ms)^=+\|\|\|\r?\n(.*?)^=+\|\|\|\r?\n(.*?)^-+\|\|\|`)
	count := 0
	for _, file := range filesUnder(t, "TRACECHECK_TLA_RFCS", "language_standard/tests/tlaplus_syntax", ".txt") {
		for _, match := range layout.FindAllStringSubmatch(file.Text, -1) {
			count++
			header, text := strings.TrimSpace(match[1]), match[2]
			_, err := Parse(&File{Path: filepath.Base(file.Path), Text: text})
			if (err != nil) != strings.Contains(header, ":error") {
				t.Errorf("%s: the error is %v for\n%s", header, err, text)
			}
		}
	}
	t.Logf("%d cases", count)
}

// TestExamplesParse needs a checkout of github.com/tlaplus/Examples.
func TestExamplesParse(t *testing.T) {
	counts := map[string]int{}
	for _, file := range filesUnder(t, "TRACECHECK_TLA_EXAMPLES", ".", ".tla", ".cfg") {
		extension := filepath.Ext(file.Path)
		counts[extension]++
		var err *Error
		if extension == ".cfg" {
			_, err = ParseConfig(file)
		} else {
			_, err = Parse(file)
		}
		if err != nil {
			t.Error(err)
		}
	}
	t.Log(counts)
}
