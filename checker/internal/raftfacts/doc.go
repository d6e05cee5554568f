// Package raftfacts checks Raft by facts that each node's own order gives: which
// entry follows which, who acknowledged what in which term, what was committed by
// when, and who voted for whom. No rule needs a clock or an order across nodes, so
// the voters may change and any log may be a fragment. What is unknown counts in
// the run's favour.
//
// [Facts.Add] gathers the facts of a record. [Facts.Judge] applies the rules once
// all are in, and reports the lowest index first, and a cause before its harm.
// docs/raft.md states the rules and argues why a correct run obeys them.
//
// Start with facts.go and node.go for the gathering, and judge.go for the rules.
package raftfacts
