package main

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected output in the scripts and the docs")

// TestMain puts the program on the PATH of every test.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tracecheck": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata",
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			for _, dir := range []string{"bugs", "valid", "recipes", "incident"} {
				if err := os.CopyFS(filepath.Join(env.WorkDir, dir), os.DirFS("../../fixtures/"+dir)); err != nil {
					return err
				}
			}
			return os.CopyFS(filepath.Join(env.WorkDir, "action"), os.DirFS("../../.github/actions/validate"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs tracecheck with the other arguments, and wants the first for its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("tracecheck", args[1:]...)); ok {
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
}
