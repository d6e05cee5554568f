package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n.*?```")

// TestDocs runs each command in a console block of the docs, in a copy of the
// fixtures, and wants the output that follows it.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell")
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "fixtures"), os.DirFS("../../fixtures")); err != nil {
				t.Fatal(err)
			}
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			rerun := consoleBlock.ReplaceAllStringFunc(string(text), func(block string) string {
				got := runBlock(dir, block)
				if got != block && !*update {
					t.Errorf("the page has\n%s\nbut the commands print\n%s", block, got)
				}
				return got
			})
			if *update {
				if err := os.WriteFile(page, []byte(rerun), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func runBlock(dir, block string) string {
	got := "```console\n"
	for line := range strings.Lines(block) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			cmd := exec.Command("sh", "-c", command)
			cmd.Dir = dir
			out, _ := cmd.CombinedOutput() // many of them are meant to fail
			got += line + string(out)
		}
	}
	return got + "```"
}

func TestEveryRuleIsDocumented(t *testing.T) {
	text, err := os.ReadFile("../../docs/rules.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, rule := range spec.Rules() {
		if !strings.Contains(string(text), "| `"+string(rule)+"` |") {
			t.Errorf("%s has no row", rule)
		}
	}
}
