// Tracecheck replays the log of a consensus system against Lamport's TLA+
// specifications, and explains the first step that breaks them.
//
// Run tracecheck --help for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tracecheck/tracecheck/checker/report"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills
	a := &app{args: os.Args[1:], stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(a.run(ctx))
}

// An app is one invocation of the program.
type app struct {
	args                  []string
	stdin, stdout, stderr *os.File
	exit                  int
}

func (a *app) run(ctx context.Context) int {
	root := &cobra.Command{
		Use:   "tracecheck",
		Short: "Check the log of a consensus system against Lamport's TLA+ specifications",
		Long: `tracecheck replays the log of a Paxos or Raft system against Lamport's TLA+
specifications, and explains the first step that breaks them.`,
		Example: `  tracecheck validate run.ndjson
  tracecheck explain run.ndjson
  tracecheck shrink run.ndjson > small.ndjson`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SetOut(a.stderr)
			return errors.Join(cmd.Help(), errors.New("name a command, such as validate"))
		},
	}
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(a.validateCommand(), a.explainCommand(), a.shrinkCommand(), a.convertCommand())
	root.SetArgs(append([]string{}, a.args...))
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		a.complain(nil, tidied(err))
		return int(report.Error)
	}
	return a.exit
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// complain prints warnings and an error, if there are any.
func (a *app) complain(warnings []string, err error) {
	_ = report.WriteProblems(a.stderr, report.Options{Colour: wantsColour(a.stderr)}, warnings, err) // there is nowhere else to say it
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func wantsColour(f *os.File) bool { return os.Getenv("NO_COLOR") == "" && isTerminal(f) }

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// tidied puts cobra's suggestions for an unknown command on one line.
func tidied(err error) error {
	if text := err.Error(); strings.HasPrefix(text, "unknown command") {
		return errors.New(strings.Join(strings.Fields(text), " "))
	}
	return err
}
