package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
)

// convert holds the flags of the convert command.
type convert struct {
	*app
	in         *input
	focus      *focusFlags
	to, output string
}

func (a *app) convertCommand() *cobra.Command {
	c := &convert{app: a}
	cmd := &cobra.Command{
		Use:   "convert --to ndjson|itf|tla [flags] FILE...",
		Short: "Print the steps as tracecheck read them",
		Long: `Print the steps as tracecheck read them.

  ndjson  the whole run as one plain log that has the same verdict, which shows
          what a map made of it
  itf     one instance in the trace format of Apalache and Quint
  tla     one instance as Trace.tla and Trace.cfg, which TLC checks against
          your copy of VoteProof.tla or Voting.tla

The exit code is 0 if the run was converted, whether or not it is valid, and
otherwise 2.`,
		Example: `  tracecheck convert --to ndjson --config map.yaml node1.log node2.log node3.log
  tracecheck convert --to itf --instance 22 -o slot22.itf.json run.ndjson
  tracecheck convert --to tla -o model run.ndjson`,
		RunE: func(cmd *cobra.Command, paths []string) error { return c.run(cmd.Context(), paths) },
	}
	cmd.Flags().StringVar(&c.to, "to", "", "the `format` to write: ndjson, itf or tla")
	cmd.Flags().StringVarP(&c.output, "output", "o", "", "the `path` to write: a file, or for tla a folder (default: standard output)")
	c.focus = addFocus(cmd)
	c.in = addInput(cmd)
	complete(cmd, "to", "ndjson", "itf", "tla")
	return cmd
}

func (c *convert) run(ctx context.Context, paths []string) error {
	focus, err := c.focus.focus()
	outputs := []output{{c.output, recordsStart}}
	switch {
	case err != nil:
		return err
	case c.to != "ndjson" && c.to != "itf" && c.to != "tla":
		return fmt.Errorf("--to is %q; it must be ndjson, itf or tla", c.to)
	case c.to == "ndjson" && focus != checker.Focus{}:
		return errors.New("--to ndjson writes the whole run; --instance, --group and --at go with itf and tla")
	case c.to == "tla" && (c.output == "" || c.output == "-"):
		return errors.New("--to tla writes two files; name a folder for them with -o")
	case c.to == "tla":
		outputs = []output{{filepath.Join(c.output, "Trace.tla"), modelStart}, {filepath.Join(c.output, "Trace.cfg"), modelStart}}
	case c.to == "itf":
		outputs = []output{{c.output, itfStart}}
	}
	j, err := c.start(c.in, paths, outputs...)
	if err != nil {
		return err
	}
	defer j.close()
	if c.to == "tla" {
		return c.toTLA(ctx, j, focus, outputs)
	}
	if c.output == "" && isTerminal(c.stdout) {
		j.opts.OnProgress = nil // the progress line would mix with the output
	}
	var warnings []string
	err = writeFile(cmp.Or(c.output, "-"), func(w io.Writer) (err error) {
		if c.to == "itf" {
			warnings, err = checker.WriteITF(ctx, w, j.opts, focus, j.sources...)
		} else {
			warnings, err = checker.WriteNDJSON(ctx, w, j.opts, j.sources...)
		}
		return err
	})
	j.progress.clear()
	c.complain(warnings, nil)
	return err
}

// toTLA writes the module to the first output, and its configuration to the second.
func (c *convert) toTLA(ctx context.Context, j *job, focus checker.Focus, outputs []output) error {
	model, err := checker.ExportTLA(ctx, j.opts, focus, j.sources...)
	j.progress.clear()
	if err != nil {
		return err
	}
	c.complain(model.Warnings, nil)
	if err := os.MkdirAll(c.output, 0o777); err != nil {
		return err
	}
	for i, text := range []string{model.Module, model.Config} {
		err := writeFile(outputs[i].path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
		if err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(c.stderr, "Wrote %s and %s. Put %s.tla and the modules that it needs beside them, and run TLC on Trace.\n",
		report.Plain(outputs[0].path), report.Plain(outputs[1].path), model.Extends)
	return err
}
