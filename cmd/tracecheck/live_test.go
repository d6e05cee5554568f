package main

import (
	"bufio"
	"context"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"
)

// monitor starts tracecheck on a pipe that stays open, and feeds it some lines.
func monitor(t *testing.T, lines string, flags ...string) (*exec.Cmd, *bufio.Reader) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // so that a hang fails
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "tracecheck", append([]string{"validate", "--acceptors", "a,b,c", "-"}, flags...)...)
	in, _ := cmd.StdinPipe() // Start reports what could go wrong
	out, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(in, lines); err != nil {
		t.Fatal(err)
	}
	return cmd, bufio.NewReader(out)
}

const earlyLearn = `{"action":"Vote","acceptor":"a","ballot":0,"value":1}` + "\n" + `{"action":"Learn","value":1}` + "\n"

func TestAViolationInAPipeEndsTheRunAtOnce(t *testing.T) {
	cmd, out := monitor(t, earlyLearn)
	text, _ := io.ReadAll(out)
	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() != 1 || !strings.HasPrefix(string(text), "FAIL <stdin>:2") {
		t.Errorf("%s:\n%s", cmd.ProcessState, text)
	}
}

func TestCtrlCSaysHowFarItGot(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no signal to send")
	}
	cmd, out := monitor(t, earlyLearn, "--keep-going")
	if line, err := out.ReadString('\n'); !strings.HasPrefix(line, "FAIL <stdin>:2") {
		t.Fatalf("the first line is %q (%v)", line, err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	text, _ := io.ReadAll(out)
	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() != 2 || !strings.Contains(string(text), "<stdin>:2: interrupted after 2 steps, with 1 violation") {
		t.Errorf("%s:\n%s", cmd.ProcessState, text)
	}
}

func TestTheSlogRecipe(t *testing.T) {
	var asJSON, asText strings.Builder
	log := slog.New(slog.NewMultiHandler(slog.NewJSONHandler(&asJSON, nil), slog.NewTextHandler(&asText, nil)))
	ballot := slog.Group("ballot", "round", 1, "proposer", "node a")
	log.Info("starting")
	for _, id := range []string{"a", "b"} {
		log.With("node", id).Info("promised", ballot)
	}
	for _, id := range []string{"a", "c"} {
		log.With("node", id).Info("accepted", ballot, "slot", 3, "value", `set "x"`)
	}
	log.With("node", "b").Info("learned", "slot", 3, "value", `set "x"`)

	for _, text := range []string{asJSON.String(), asText.String()} {
		cmd := exec.Command("tracecheck", "validate", "--config", "../../fixtures/recipes/slog.yaml", "--acceptors", "a,b,c", "--order", "time", "-")
		cmd.Stdin = strings.NewReader(text)
		if out, err := cmd.CombinedOutput(); !strings.HasPrefix(string(out), "PASS <stdin>  5 steps, 2 votes, 1 instance, 1 chosen, 1 skipped") {
			t.Errorf("%v: %s\n%s", err, out, text)
		}
	}
}
