package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A settingFlag is the flag for one key of the settings.
type settingFlag struct {
	name, key, usage string
	choices          []string // for completion
	isSwitch         bool
}

var settingFlags = []settingFlag{
	{name: "spec", key: "spec", usage: "the `name` of the spec: voteproof (default), voting, consensus, binary-consensus or raft",
		choices: []string{"voteproof", "voting", "consensus", "binary-consensus", "raft"}},
	{name: "acceptors", key: "acceptors", usage: "the `names` of all acceptors, such as a,b,c (default: from the header, or inferred)"},
	{name: "quorums", key: "quorums", usage: "the `quorums`: majority (default), a size, or sets such as a+b,a+c", choices: []string{"majority"}},
	{name: "phase1", key: "phase1", usage: "Flexible Paxos: the `quorums` that make a ballot safe"},
	{name: "phase2", key: "phase2", usage: "Flexible Paxos: the `quorums` that choose a value"},
	{name: "first-ballot", key: "firstBallot", usage: "the lowest `ballot`, which needs no promises (default 0)"},
	{name: "promise-scope", key: "promiseScope", usage: "the `scope` of a promise that names an instance: instance (default) or onward",
		choices: []string{"instance", "onward"}},
	{name: "bootstrap", key: "bootstrap", usage: "Raft: the last `index` that was preloaded"},
	{name: "order", key: "order", usage: "the `order` to trust: file, time or any (default: file for one log, any for several)",
		choices: []string{"file", "time", "any"}},
	{name: "max-skew", key: "maxSkew", usage: "under --order time, the `duration` by which clocks may differ, such as 50ms"},
	{name: "partial", key: "partial", usage: "the log starts mid-run or lacks a node: assume the best of what is missing", isSwitch: true},
	{name: "require-proposed", key: "requireProposed", usage: "fail a vote for a value that was not proposed", isSwitch: true},
	{name: "require-chosen", key: "requireChosen", usage: "fail an instance that ends with no chosen value", isSwitch: true},
}

var checkNames = map[string]checker.Checks{"next": checker.Next, "invariants": checker.Invariants, "refinement": checker.Refinement}

// input is the flags that say how to read and check a run. Every command has them.
type input struct {
	flags  *pflag.FlagSet
	config string
	checks []string
	ignore []string
	strict bool
}

func addInput(cmd *cobra.Command) *input {
	in := &input{flags: pflag.NewFlagSet("input", pflag.ContinueOnError)}
	f := in.flags
	f.SortFlags, cmd.Flags().SortFlags = false, false
	f.StringVar(&in.config, "config", "", "a YAML or JSON `file` of settings, and a map for other log shapes")
	choices := map[string][]string{"checks": {"next", "invariants", "refinement"}}
	for _, s := range settingFlags {
		if s.isSwitch {
			f.Bool(s.name, false, s.usage)
		} else {
			f.String(s.name, "", s.usage)
			choices[s.name] = s.choices
		}
	}
	f.StringSliceVar(&in.checks, "checks", nil, "the `kinds` of rule to check: next, invariants, refinement (default all)")
	f.StringSliceVar(&in.ignore, "ignore", nil, "`rules` to waive, such as IncreaseMaxBal.Higher")
	f.BoolVar(&in.strict, "strict", false, "refuse a log with lines that are skipped or cut off")
	cmd.Flags().AddFlagSet(f)

	for _, rule := range spec.Rules() {
		choices["ignore"] = append(choices["ignore"], string(rule))
	}
	for name, words := range choices {
		complete(cmd, name, words...)
	}
	return in
}

func complete(cmd *cobra.Command, flag string, words ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
}

func (in *input) options() (opts checker.Options, err error) {
	opts.Strict = in.strict
	for _, s := range settingFlags {
		if flag := in.flags.Lookup(s.name); flag.Changed {
			if err := opts.Settings.Set(s.key, flag.Value.String()); err != nil {
				return opts, fmt.Errorf("--%s %w", s.name, err)
			}
		}
	}
	if in.flags.Changed("checks") && len(in.checks) == 0 {
		return opts, errors.New("--checks is empty; it takes next, invariants and refinement")
	}
	for _, name := range in.checks {
		kind, ok := checkNames[strings.ToLower(strings.TrimSpace(name))]
		opts.Checks |= kind
		if !ok {
			return opts, fmt.Errorf("--checks has %q; it takes next, invariants and refinement", name)
		}
	}
	rules := spec.Rules()
	for _, name := range in.ignore {
		if i := slices.IndexFunc(rules, func(r spec.Rule) bool { return strings.EqualFold(string(r), strings.TrimSpace(name)) }); i >= 0 {
			name = string(rules[i])
		}
		opts.Ignore = append(opts.Ignore, spec.Rule(name))
	}
	if in.flags.Changed("config") {
		config, err := readConfig(in.config)
		if err != nil {
			return opts, err
		}
		opts.Settings = opts.Settings.Over(config)
	}
	return opts, nil
}

func readConfig(path string) (trace.Settings, error) {
	file, err := os.Open(path)
	if err != nil {
		return trace.Settings{}, &trace.Error{Position: trace.Position{File: path}, Err: errors.Unwrap(err)}
	}
	defer func() { _ = file.Close() }() // it was only read
	return trace.ReadConfig(path, file)
}

// words returns the flags that were given, for another command line.
func (in *input) words() (words []string) {
	in.flags.VisitAll(func(f *pflag.Flag) {
		value := f.Value.String()
		if list, ok := f.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch isSwitch := f.NoOptDefVal != ""; {
		case f.Changed && !isSwitch:
			words = append(words, "--"+f.Name, value)
		case f.Changed:
			words = append(words, strings.TrimSuffix("--"+f.Name+"="+value, "=true"))
		}
	})
	return words
}

const stdinName = "<stdin>"

// A job is the logs of one command, and how to check them.
type job struct {
	opts     checker.Options
	sources  []*trace.Source
	progress *progress
}

// start prepares a job, which must be closed. No output may be one of its inputs.
func (a *app) start(in *input, paths []string, outputs ...string) (*job, error) {
	if err := a.checkOutputs(outputs, append([]string{in.config}, paths...)); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("name a log to read, or - for standard input")
	}
	opts, err := in.options()
	if err != nil {
		return nil, err
	}
	j := &job{opts: opts, progress: newProgress(a.stderr)}
	longRun := sync.OnceFunc(useHugePages)
	j.opts.OnProgress = func(at trace.Position, records int) {
		longRun()
		j.progress.show(at, records)
	}
	for _, path := range paths {
		if path == "-" {
			j.sources = append(j.sources, trace.Stream(stdinName, a.stdin))
		} else {
			j.sources = append(j.sources, trace.File(path))
		}
	}
	return j, nil
}

func (j *job) close() {
	j.progress.clear()
	for _, s := range j.sources {
		_ = s.Close() // it was only read
	}
}

// focusFlags pick one instance.
type focusFlags struct{ instance, group, at string }

func addFocus(cmd *cobra.Command) *focusFlags {
	f := &focusFlags{}
	cmd.Flags().StringVar(&f.instance, "instance", "", "the `name` of the instance (default: that of the first violation, or the first)")
	cmd.Flags().StringVar(&f.group, "group", "", "the `name` of the instance's group")
	cmd.Flags().StringVar(&f.at, "at", "", "stop after this `line`, given as FILE:LINE if there are several logs")
	return f
}

func (f *focusFlags) focus() (checker.Focus, error) {
	focus := checker.Focus{Instance: trace.Name(f.instance), Group: trace.Name(f.group)}
	if f.at == "" {
		return focus, nil
	}
	colon := strings.LastIndexByte(f.at, ':')
	line, err := strconv.Atoi(f.at[colon+1:])
	if err != nil || line < 1 {
		return focus, fmt.Errorf("--at is %q; it must be a line number, or FILE:LINE", f.at)
	}
	focus.At = (trace.Position{File: f.at[:max(colon, 0)], Line: line})
	if focus.At.File == "-" {
		focus.At.File = stdinName
	}
	return focus, nil
}
