package raftfacts

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/paged"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// checksums are the digests that nodes gave of their applied states.
type checksums struct {
	byIndex paged.Table[*digest]
	// nodes are apart from those of the logs, since a digest shows nothing of a log.
	nodes    map[string]*node
	compared int      // the indexes that have digests of two nodes
	disputed []uint64 // the indexes that have two digests
}

// A digest is one state at one index.
type digest struct {
	value      spec.Value
	witnesses  []witness // the first of each node that gave it
	difference string    // how the state is wrong, if the reader of a store could tell
	extent     string    // who else differs, and by how much
	next       *digest   // another state at the index; no correct run has one
}

func (d *digest) isOf(n *node) bool {
	return slices.ContainsFunc(d.witnesses, func(w witness) bool { return w.node == n })
}

func (f *Facts) addChecksum(rec *trace.Record) {
	const mostDigests = 16 // at one index
	c := &f.checksums
	w := witness{c.node(rec.Acceptor), f.group.Positions.Pack(&rec.Position)}
	value := prose.Short(rec.Value)
	place := c.byIndex.At(rec.Index)
	others := 0
	for ; *place != nil && (*place).value != value; place = &(*place).next {
		others++
	}
	if *place == nil {
		if others == mostDigests {
			return
		}
		if others == 1 {
			c.disputed = append(c.disputed, rec.Index)
		}
		*place = &digest{value: value}
		if rec.Raft != nil {
			(*place).difference = rec.Raft.Difference
			(*place).extent = rec.Raft.Extent
		}
	}
	if d := *place; !d.isOf(w.node) {
		d.witnesses = append(d.witnesses, w)
		if others == 0 && len(d.witnesses) == 2 {
			c.compared++
		}
	}
}

func (c *checksums) node(name string) *node {
	if c.nodes == nil {
		c.nodes = map[string]*node{}
	}
	if c.nodes[name] == nil {
		c.nodes[name] = &node{name: name}
	}
	return c.nodes[name]
}

// checkStates makes sure that all digests of an index are equal. A state that has gone
// astray stays so, and so each node is reported once, at the lowest index.
func (f *Facts) checkStates() {
	c := &f.checksums
	slices.Sort(c.disputed)
	reported := map[*node]bool{}
	for _, index := range c.disputed {
		usual := c.byIndex.Get(index)
		for d := usual; d != nil; d = d.next {
			if len(d.witnesses) > len(usual.witnesses) {
				usual = d
			}
		}
		for d := c.byIndex.Get(index); d != nil; d = d.next {
			if n := d.witnesses[0].node; d != usual && !reported[n] {
				reported[n] = true
				f.foundOtherState(index, d, usual)
			}
		}
	}
	isWholeStore := f.group.Opts.OnlyReplicas && f.group.Name == ""
	switch {
	case len(c.nodes) == 0 && isWholeStore:
		f.group.Coverage.Note("", "compared only the logs, and not the states that the members have applied")
	case len(c.nodes) == 0 || len(c.disputed) > 0:
	case c.compared > 0 && isWholeStore: // its reader gives one digest for the whole comparison
		f.group.Coverage.Note("", "compared the states that the members have applied")
	case c.compared > 0:
		f.group.Coverage.Note(f.group.Name, fmt.Sprintf("compared the applied states at %d of the indexes", c.compared))
	case len(c.nodes) > 1 || len(f.nodes) > 1:
		f.group.Coverage.NoteGap(trace.GapUnchecked, f.group.Name, "no two nodes gave a Checksum at one index, so their applied states were not compared")
	}
}

func (f *Facts) foundOtherState(index uint64, odd, usual *digest) {
	f.found(finding{rule: spec.RaftSameState, index: index, factsOnly: true, tell: func() account {
		var names []string
		a := account{
			witness:    odd.witnesses[0],
			reason:     "Nodes that have applied the same entries must be in the same state, or clients get different answers from them",
			usualCause: "An entry was skipped or applied twice around a crash, applying it is not deterministic, or the state was restored or edited apart from the log.",
		}
		if odd.difference != "" {
			a.message = odd.difference
			if odd.extent != "" {
				a.reason += ". " + odd.extent
			}
			return a
		}
		for _, w := range usual.witnesses {
			names = append(names, w.node.name)
			a.evidence = append(a.evidence, f.evidence(w, "had the state %s at index %d", prose.Show(usual.value), index))
		}
		if len(names) > 1 {
			names = slices.DeleteFunc(names, func(name string) bool { return name == a.node.name })
		}
		slices.Sort(names)
		others := describeNodes(names)
		if names[0] == a.node.name {
			others = "it earlier"
		} else if len(odd.witnesses) == len(usual.witnesses) {
			a.usualCause += " As many nodes have one state as the other, so either may be the wrong one."
		}
		a.message = fmt.Sprintf("had the state %s at index %d, where %s had %s", prose.Show(odd.value), index, others, prose.Show(usual.value))
		return a
	}})
}

// hasChecksum reports whether some node gave a digest at an index.
func (f *Facts) hasChecksum(index uint64) bool { return f.checksums.byIndex.Get(index) != nil }
