// Package raftfacts checks Raft by facts that each node's own order gives: which
// entry follows which, who acknowledged what in which term, what was committed by
// when, and who voted for whom. No rule needs a clock or an order across nodes, so
// the voters may change and any log may be a fragment. What is unknown counts in
// the run's favour.
//
// [Facts.Add] gathers the facts of a record. [Facts.Judge] applies the rules once
// all are in, and reports the lowest index first, and a cause before its harm:
// blame.go tells them apart.
//
// Start with facts.go and node.go for the gathering, and judge.go for the rules.
// chosen.go finds what is chosen without a Commit, and loss.go what a fork has lost.
//
// # Terms
//
// An entry is known by its index and term, and its parent is the entry before it in
// any node's log, so the entries form a tree. The voters at an entry are those after
// the last change below it on its branch. A Commit shows that entries were committed
// by the node's term at that record. A node has acknowledged index i in term T if it
// appended an entry of term T, at or above i, before it stored a higher term.
//
// A deciding quorum is one of the voters at the entry, or of one neighbour, since at
// most one change is pending. Where changes take effect on apply, the neighbour is the
// configuration before, unless the entry is itself a change. On append it is the next
// change on that term's branch. If the neighbour is unknown, a rule fails only when
// the nodes that cannot have acknowledged are a quorum.
//
// In a partial log, a node may have acknowledged anything in a term that its log does
// not cover from start to end. A node may have voted for anyone unless its log says
// otherwise, since one write can span two terms and so skip a vote.
//
// # When each rule fails, and why a correct run never does
//
//   - Raft.Log: an append leaves a hole, terms fall along a log, or a node commits an
//     index that neither it nor a quorum holds. A follower checks the entry before the
//     new ones. A leader may write in parallel with its followers, but needs a quorum.
//   - IncreaseMaxBal.Higher and Raft.OneVote: a term is below an earlier one, or a vote
//     changes or vanishes within a term. Both are stored before any reply.
//   - Raft.KeepCommitted: a node puts another entry at an index that it had committed.
//     Only uncommitted entries conflict.
//   - VoteFor.OneValue: an entry has two values or two parents, or a term starts at two
//     indexes. A term has one leader, which only appends.
//   - Consensus.Next: committed entries are on different branches. This is Raft's State
//     Machine Safety.
//   - VoteFor.SafeAt: an index was committed by T, and an entry of a later term is at or
//     below it, or does not descend from it. This is Leader Completeness. It also fails
//     if a leader's log ended behind an entry that a quorum had stored by the leader's
//     term, each node in the entry's own term or for good. One of them voted for that
//     leader. Copies that may have come later prove nothing, as in Figure 8 of the Raft
//     paper, and an entry that precedes a higher term may be of the same write.
//   - Raft.ConfigStep: a quorum before a change can miss one after it, or a snapshot's
//     voters differ from the log's. Changes are single or joint. Voters that a store shows
//     to have been forced are excused if no quorum had stored more: see recovery.go.
//   - Learn.Chosen: an entry is committed by T, but in no term up to T whose branch has
//     it may a deciding quorum have acknowledged it. The first leader to commit it
//     counted real acknowledgements.
//   - Raft.Elected: a term has two leaders, or it has an entry or a Lead although nobody
//     may have had its own vote and a quorum's. The voters are those at the end of the
//     winner's log or, on apply, those before.
//   - Raft.OneChange: a change follows one that no quorum had by its term. On apply it
//     also fails if every possible leader appended it, within its term, before committing
//     the earlier one. A leader waits for the earlier change.
//   - Raft.SameState: two digests of the applied state at one index differ. Nodes apply
//     the same entries, in the same order, deterministically.
//   - Raft.Wipe: a node is erased, and is a voter after the last committed entry that it
//     held and after all later ones. In a whole log in file order, the only use of an
//     order across nodes, a Commit of the removal must also come first.
//
// These are arguments and no proof. With changes of voters the rules are no literal
// refinement of VoteProof, which has one fixed set of quorums: Raft.ConfigStep stands in
// for its assumption that quorums meet, and Raft.Elected for its promises. They assume
// that a leader is never two changes behind in applying, which has not been shown for
// etcd.
package raftfacts
