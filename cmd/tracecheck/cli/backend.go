package cli

import (
	"context"
	"flag"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// A Backend gives validate another place to read logs from and to check them.
type Backend struct {
	// Flags are taken beside those of validate.
	Flags *flag.FlagSet
	// Source returns the log at a path.
	Source func(path string) *trace.Source
	// Check stands for [checker.Check]. [Options] makes opts of the flags.
	Check func(ctx context.Context, flags []string, opts checker.Options, sources []*trace.Source) (*checker.Result, error)
}

// Validate runs a program whose only command is validate, and returns its exit code.
func (b *Backend) Validate(ctx context.Context, name string, args []string) int {
	a := &app{args: args, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, backend: b}
	root := a.rootCommand()
	root.Use = name
	root.Example = ""
	command := a.validateCommand()
	addStandardFlags(command.Flags(), b.Flags)
	root.AddCommand(command)
	return a.execute(ctx, root)
}

// addStandardFlags lets a command take the flags of a set of package flag.
func addStandardFlags(to *pflag.FlagSet, from *flag.FlagSet) {
	from.VisitAll(func(f *flag.Flag) {
		if to.Lookup(f.Name) != nil {
			return
		}
		added := pflag.PFlagFromGoFlag(f)
		added.Value = standardValue{Value: added.Value, owner: from, name: f.Name}
		to.AddFlag(added)
	})
}

// A standardValue is set through the set that owns it, which so learns that the flag
// was given. Beam asks that with flag.Visit, and passes over any other flag.
type standardValue struct {
	pflag.Value
	owner *flag.FlagSet
	name  string
}

func (v standardValue) Set(text string) error { return v.owner.Set(v.name, text) }

// Options returns what the flags that were given to [Backend.Check] ask for.
func Options(flags []string) (checker.Options, error) {
	cmd := &cobra.Command{}
	in := addInput(cmd)
	if err := cmd.ParseFlags(flags); err != nil {
		return checker.Options{}, err
	}
	return in.options()
}
