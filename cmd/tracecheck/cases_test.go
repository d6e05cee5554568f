package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// An outcome is a JSON report, or what a case expects of one.
type outcome struct {
	Name, Verdict          string
	Args                   []string
	Steps, Chosen, Skipped *int
	Says, Never            []string // words that the report must and must not have
	Warns                  bool
	Warnings               []string
	place
	Error      *place
	Violations []place
}

type place struct {
	File  string
	Line  int
	Rules []string
}

func TestCases(t *testing.T) {
	lists, _ := filepath.Glob("../../fixtures/cases/*/cases.json")
	if len(lists) == 0 {
		t.Fatal("there are no cases")
	}
	for _, list := range lists {
		var cases []outcome
		text, err := os.ReadFile(list)
		if err == nil {
			err = json.Unmarshal(text, &cases)
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range cases {
			t.Run(want.Name, func(t *testing.T) { runCase(t, filepath.Dir(list), want) })
		}
	}
}

func runCase(t *testing.T, dir string, want outcome) {
	t.Parallel()
	cmd := exec.Command("tracecheck", append([]string{"validate", "--format", "json"}, want.Args...)...)
	cmd.Dir = dir
	text, _ := cmd.Output() // the exit code is looked at below
	var got outcome
	if err := json.Unmarshal(text, &got); err != nil {
		t.Fatal(err)
	}
	if got.Error != nil {
		got.place = *got.Error
	} else if len(got.Violations) > 0 {
		got.place = got.Violations[0]
	}
	for _, word := range slices.Concat(want.Says, want.Never) {
		if has := bytes.Contains(text, []byte(word)); has != slices.Contains(want.Says, word) {
			t.Errorf("the report has %q: %t\n%s", word, has, text)
		}
	}
	differs := func(want, got *int) bool { return want != nil && *want != *got }
	if got.Verdict != want.Verdict || cmd.ProcessState.ExitCode() != slices.Index([]string{"valid", "violation", "error"}, want.Verdict) ||
		differs(want.Steps, got.Steps) || differs(want.Chosen, got.Chosen) || differs(want.Skipped, got.Skipped) ||
		want.File != "" && got.File != want.File || want.Line != 0 && got.Line != want.Line || want.Warns && len(got.Warnings) == 0 ||
		slices.ContainsFunc(want.Rules, func(rule string) bool { return !slices.Contains(got.Rules, rule) }) {
		t.Errorf("exit code %d, and %s", cmd.ProcessState.ExitCode(), text)
	}
}
