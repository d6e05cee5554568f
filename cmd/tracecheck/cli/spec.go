package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/spec/tla"
)

// specFlags are the flags of the spec command.
type specFlags struct {
	*app
	opts   tla.Options
	count  bool
	format string
}

func (a *app) specCommand() *cobra.Command {
	c := &specFlags{app: a}
	cmd := &cobra.Command{
		Use:   "spec [flags] FILE.tla",
		Short: "Show what to log for a TLA+ spec of your own",
		Long: `Show the variables and actions of a TLA+ spec, a sample log line for each
action, and what validate does and does not check.

With --count it also searches the model breadth first, within its CONSTRAINT,
and prints the distinct states and the depth, to compare with those of TLC.
If a state breaks an invariant, it prints a shortest behaviour that leads there,
in place of the samples. validate and explain read that output as a log.

The exit code is 0 if the spec was read, 1 if --count reached a state that
breaks an invariant, and otherwise 2.`,
		Example: `  tracecheck spec Lock.tla
  tracecheck spec --cfg Small.cfg --count Lock.tla`,
		RunE: func(cmd *cobra.Command, paths []string) error { return c.run(cmd.Context(), paths) },
	}
	f := cmd.Flags()
	f.StringVar(&c.opts.Config, "cfg", "", "the `file` with the constants and invariants (default: the .cfg beside the spec)")
	f.StringArrayVar(&c.opts.Libraries, "lib", nil, "a `directory` with modules that the spec uses; may be repeated")
	f.BoolVar(&c.count, "count", false, "count the distinct states of the model")
	f.StringVar(&c.format, "format", "text", "the `format` of the output: text or json")
	complete(cmd, "format", "text", "json")
	return cmd
}

func (c *specFlags) run(ctx context.Context, paths []string) error {
	if c.format != "text" && c.format != "json" {
		return fmt.Errorf("--format is %q; it must be text or json", c.format)
	}
	var model report.Model
	model.Model, model.Err = c.load(paths)
	if model.Err == nil {
		c.complain(model.Model.Warnings, nil)
	}
	if model.Err == nil && c.count {
		counts, err := model.Model.Count(ctx)
		model.Err = err
		if err == nil {
			model.Counts = &counts
		}
		if counts.Broken != "" {
			c.exit = int(report.Violation)
		}
	}
	err := report.WriteModel(c.stdout, report.Format(c.format), report.Options{Colour: wantsColour(c.stdout)}, model)
	return cmp.Or(model.Err, err)
}

func (c *specFlags) load(paths []string) (*tla.Model, error) {
	if len(paths) != 1 || paths[0] != tla.Register && !strings.HasSuffix(strings.ToLower(paths[0]), ".tla") {
		return nil, errors.New("name one .tla file")
	}
	return c.loadSpec(paths[0], c.opts)
}
