package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"
)

// prismCommand is the argument with which the program runs one job on Prism.
const prismCommand = "isolated-prism"

// submit runs a job to its end, on the runner that the flags name.
func submit(ctx context.Context, j *job) error {
	isPrism := slices.Contains([]string{"", "prism", "PrismRunner"}, *runners.Runner)
	if !isPrism || *jobopts.Endpoint != "" {
		if err := runPipeline(ctx, j); err != nil {
			return fmt.Errorf("%w: %w", errPipeline, err)
		}
		return nil
	}
	if slices.ContainsFunc(j.Files, isURL) || isURL(j.Scratch) {
		return errors.New("the built-in Prism has no network to reach a bucket; name a runner with --endpoint")
	}
	err := runOnPrism(ctx, j)
	if errors.Is(err, errPipeline) && ctx.Err() == nil { // Prism does not retry a bundle
		warn("trying once more, since " + err.Error())
		err = runOnPrism(ctx, j)
	}
	return err
}

func runPipeline(ctx context.Context, j *job) error {
	if err := flag.CommandLine.Parse(nil); err != nil { // Beam insists, though the flags have their values
		return err
	}
	beam.Init()
	return beamx.Run(ctx, newPipeline(j))
}

// runOnPrism runs a job in a child process with a network of its own. Prism takes
// jobs from anyone on every interface, and has no setting to bind it to one.
func runOnPrism(ctx context.Context, j *job) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	description, err := json.Marshal(j)
	if err != nil {
		return err
	}
	var complaint strings.Builder
	child := exec.CommandContext(ctx, self, prismCommand)
	child.Stdin = bytes.NewReader(description)
	child.Stdout = &complaint
	if err := startIsolated(child); err != nil {
		return fmt.Errorf("the built-in Prism cannot be kept off the network here (%w); name a runner with --endpoint", err)
	}
	if err := child.Wait(); err != nil {
		return fmt.Errorf("%w (%w): %s", errPipeline, err, strings.Join(strings.Fields(complaint.String()), " "))
	}
	return nil
}

// servePrism is the child process of runOnPrism.
func servePrism() error {
	if err := raiseLoopback(); err != nil {
		return err
	}
	var j job
	if err := json.NewDecoder(os.Stdin).Decode(&j); err != nil {
		return err
	}
	return runPipeline(context.Background(), &j)
}
