package raft

import "github.com/tracecheck/tracecheck/checker/internal/machine"

// SetThreshold sets the fewest votes of one append that a machine defers.
func SetThreshold(m machine.Machine, votes uint64) { m.(*cluster).replay.revotes.threshold = votes }

// DeferredBatches returns how many appends have had votes deferred.
func DeferredBatches(m machine.Machine) int { return len(m.(*cluster).replay.revotes.batches) }
