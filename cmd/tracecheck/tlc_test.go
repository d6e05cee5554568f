package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTLCAgrees runs where TLA2TOOLS is TLC's class path, and TLA_MODULES lists
// folders that hold VoteProof.tla, Voting.tla and the modules that they need.
func TestTLCAgrees(t *testing.T) {
	classPath, modules := os.Getenv("TLA2TOOLS"), os.Getenv("TLA_MODULES")
	if classPath == "" {
		t.Skip("TLA2TOOLS is not set")
	}
	logs, _ := filepath.Glob("../../fixtures/[bvi]*/*.ndjson")
	for _, spec := range []string{"VoteProof", "Voting"} {
		library := ""
		for _, dir := range filepath.SplitList(modules) {
			if _, err := os.Stat(filepath.Join(dir, spec+".tla")); err == nil {
				library = dir + string(filepath.ListSeparator) + modules // its own Consensus.tla comes first
			}
		}
		for _, log := range append(logs, "testdata/awkward.ndjson") {
			isRaft := strings.Contains(filepath.Base(log), "raft")
			if strings.Contains(log, "flexible") || isRaft && spec == "Voting" {
				continue
			}
			t.Run(spec+"/"+filepath.Base(log), func(t *testing.T) {
				if library == "" {
					t.Skipf("%s.tla is not in TLA_MODULES", spec)
				}
				args := []string{log}
				if !isRaft {
					args = append(args, "--spec", strings.ToLower(spec))
				}
				if ours, theirs := ourLine(t, args), tlcLine(t, classPath, library, args); ours != theirs {
					t.Errorf("tracecheck stops at line %s and TLC at line %s", ours, theirs)
				}
			})
		}
	}
}

func ourLine(t *testing.T, args []string) string {
	text, _ := exec.Command("tracecheck", append([]string{"validate", "--format", "json"}, args...)...).Output()
	var report outcome
	if err := json.Unmarshal(text, &report); err != nil || report.Error != nil {
		t.Fatalf("%v: %s", err, text)
	}
	if len(report.Violations) == 0 {
		return "none"
	}
	return fmt.Sprint(report.Violations[0].Line)
}

func tlcLine(t *testing.T, classPath, library string, args []string) string {
	dir := t.TempDir()
	if out, err := exec.Command("tracecheck", append([]string{"convert", "--to", "tla", "-o", dir}, args...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	// -deadlock turns that check off, which the model must not rely on.
	tlc := exec.Command("java", "-cp", classPath, "-DTLA-Library="+library, "tlc2.TLC", "-deadlock", "Trace")
	tlc.Dir = dir
	out, _ := tlc.CombinedOutput()
	if strings.Contains(string(out), "No error has been found") {
		return "none"
	}
	steps := regexp.MustCompile(`traceStep = (\d+)`).FindAllSubmatch(out, -1)
	module, err := os.ReadFile(filepath.Join(dir, "Trace.tla"))
	if err != nil || steps == nil || !strings.Contains(string(out), "TraceGoesOn is violated") {
		t.Fatalf("%v: %s", err, out)
	}
	return string(regexp.MustCompile(`step ` + string(steps[len(steps)-1][1]) + `, line (\d+)`).FindSubmatch(module)[1])
}
