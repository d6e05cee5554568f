package raft

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// This file decides how far a run is replayed as VoteProof, and hands the rest
// over to Raft's own rules.

// replay takes in a record while the refinement lasts.
func (c *cluster) replay(rec *trace.Record) {
	n := c.refinement.node(rec)
	isLearner := n.isLearner()
	why := c.obstacle(rec)
	commits := rec.Index > c.group.Bootstrap && (rec.Action == trace.Commit || rec.Action == trace.Snapshot)
	if why == "" && isLearner && commits && !c.hasVoterSteps { // the acceptors may be misnamed
		why = "a node that is no voter commits before any voter has logged"
	}
	if why != "" {
		c.handOver(rec, why)
		c.facts.Tell(rec)
		c.facts.Add(rec)
		return
	}
	c.hasSteps = true
	c.hasVoterSteps = c.hasVoterSteps || !isLearner
	if rec.Action == trace.Lead || isLearner && (rec.Action == trace.Term || rec.Action == trace.Append) {
		c.facts.Tell(rec) // since it makes no move
	}
	hasMoreFacts := isLearner || rec.IsChange() && rec.Index > c.group.Bootstrap
	c.facts.PartlyTranslated = c.facts.PartlyTranslated || hasMoreFacts

	findings := c.facts.Findings()
	c.facts.Add(rec)
	if isLearner && c.facts.Findings() > findings {
		c.handOver(rec, "a learner broke a rule")
		return
	}
	if rec.Action == trace.Lead {
		return
	}
	c.refinement.step(n, rec)
	if v := c.group.Current(); v != nil {
		v.Logs = c.view(v.Instance) // as the step leaves them
		c.facts.Accuse(v, rec)
		c.group.Faults[len(c.group.Faults)-1].Signature += v.UsualCause // so a shrunk log keeps it
	}
}

// obstacle says why VoteProof has no step for a record, or returns "" if it has.
// At the first entry it also settles whether the indexes count from 0.
func (c *cluster) obstacle(rec *trace.Record) string {
	if why := c.facts.Obstacle(rec); why != "" {
		return why
	}
	r := c.refinement
	if rec.Action != trace.Append || r.Bootstrap > 0 {
		return ""
	}
	if r.entries.all.Len() == 0 && (rec.Index == 0 || rec.IsChange()) {
		if !c.showsALeader(rec) {
			return "the first entry may have been preloaded"
		}
		if rec.Index == 0 {
			r.entries.shift = 1
		}
	}
	if rec.Index == 0 && r.entries.shift == 0 {
		return "index 0 comes after the log began at index 1"
	}
	return ""
}

// showsALeader reports whether there are signs of an election in the term of an entry.
func (c *cluster) showsALeader(rec *trace.Record) bool {
	r := c.refinement
	return termOf(rec) > 0 && (c.facts.ShowsAnElection(rec.Ballot) || r.Unnamed.Promised(ledger.Lens{}, r.Ledger.Of(rec.Ballot)))
}

// handOver ends the refinement at a record. That is a gap, unless it never began.
func (c *cluster) handOver(rec *trace.Record, why string) {
	c.refinement.Withdraw()
	c.refinement = nil
	c.facts.Translated = false
	if !c.hasSteps {
		return
	}
	c.group.Coverage.Notes = append(c.group.Coverage.Notes, machine.GroupNote{
		Group:    c.group.Name,
		Text:     "the replay as VoteProof ends here, since " + why + "; a later step that came too early may pass",
		Gap:      trace.GapUnchecked,
		Position: rec.Position,
	})
}

// finishReplay ends a run that was replayed to its last record.
func (c *cluster) finishReplay() {
	c.refinement.Finish()
	violations := len(c.group.Result.Violations)
	c.facts.Judge()
	if !c.facts.PartlyTranslated {
		return
	}
	c.facts.WarnOfNonVoters()
	if len(c.group.Result.Violations) > violations {
		c.group.Coverage.SpecName = ownRulesName
	}
}
