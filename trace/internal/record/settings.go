package record

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/spec"
)

// A Spec names the specification that a log is checked against.
type Spec string

// The specifications.
const (
	VoteProof       Spec = "voteproof"
	Voting          Spec = "voting"
	Consensus       Spec = "consensus"
	BinaryConsensus Spec = "binary-consensus"
	Raft            Spec = "raft"
	Module          Spec = "module" // a user's own, which Settings.Module names
)

// An Order says how far the order of the records can be trusted.
type Order string

// The orders.
const (
	FileOrder Order = "file" // as written
	TimeOrder Order = "time" // by time, give or take Settings.MaxSkew
	AnyOrder  Order = "any"  // only each node's own order

	// These are only for a user's own specification.
	CausalOrder   Order = "causal"   // by vector clocks
	IntervalOrder Order = "interval" // by the start and end of each step
)

// A PromiseScope says which instances a promise that names one covers.
type PromiseScope string

// The scopes.
const (
	InstanceScope PromiseScope = "instance" // that one
	OnwardScope   PromiseScope = "onward"   // that one and all above it
)

// MaxAcceptors is the limit on the acceptors of one configuration.
const MaxAcceptors = 64

// ErrTooManyAcceptors is the error for a list that exceeds MaxAcceptors.
var ErrTooManyAcceptors = fmt.Errorf("names more than the limit of %d acceptors", MaxAcceptors)

// Settings describe the system that wrote a log. They come from flags, a
// config file or a header. A zero field is not set, and takes its default.
type Settings struct {
	Spec   Spec // default VoteProof
	Module *ModuleSettings

	Acceptors []string // inferred from the log if there are none
	// Phase1 quorums decide what is safe, and Phase2 quorums what is chosen.
	// Each defaults to Quorums, and that to the majorities.
	Quorums, Phase1, Phase2 *spec.Quorums
	// Membership replaces the acceptors and quorums from some instances up.
	Membership []Membership

	Values       []spec.Value // the set Value; nil allows any
	FirstBallot  spec.Ballot  // the ballot that needs no promises; default 0
	NoBallot     spec.Value   // what is logged for "no ballot yet", beside -1 and null
	PromiseScope PromiseScope // default InstanceScope
	Bootstrap    uint64       // Raft indexes up to this were preloaded
	Reconfigure  Reconfigure  // default OnAppend
	Map          *Mapping
	Script       *Script
	BallotsOnly  bool // the log does not tell the values voted for

	Order   Order // default FileOrder for one log, and AnyOrder for several
	MaxSkew time.Duration

	Partial         bool // the log starts mid-run or lacks a node
	RequireProposed bool // every vote needs an earlier Propose
	RequireChosen   bool // every instance must end with a chosen value

	// Include and Exclude are globs that choose among the files of a directory
	// or an archive. A header cannot set them.
	Include, Exclude []string

	// MaxMemory is a budget in bytes for the heap of the whole process; 0 is none.
	// Instances move to a temporary file to keep within it, and a check fails with
	// an error if that is not enough. It bounds the live heap, so set GOMEMLIMIT
	// too to bound the garbage. A header cannot set it.
	MaxMemory uint64
	// RequireComplete makes an error of a valid run that has a [Gap]. A header can
	// neither set nor unset it.
	RequireComplete bool
	// ShowKeys makes the readers of stores give each Append its [RaftDetail.Keys], so that
	// a report can name the keys of lost entries. A header cannot set it.
	ShowKeys bool

	zeroed uint32 // the keys that were set to false or 0, by their places in flagSettings

	logged *loggerLine // the line that they were read from, if it is more than a header

	warnings []string // about the config file

	withoutRecipe *Settings // what WithRecipe was called on, if it returned these
}

// A Membership gives the acceptors and quorums of the instances from From up.
type Membership struct {
	From                    uint64
	Acceptors               []string
	Quorums, Phase1, Phase2 *spec.Quorums
}

// Over returns s, with whatever it does not set taken from base. A key that
// [Settings.Set] or a file has made false or 0 counts as set.
func (s Settings) Over(base Settings) Settings {
	for i, known := range flagSettings {
		if s.zeroed&(1<<i) != 0 {
			known.clear(&base)
		}
	}
	s.logged = nil
	s.withoutRecipe = nil
	s.Module = s.moduleOver(&base)
	s.Spec = cmp.Or(s.Spec, base.Spec)
	if s.Acceptors == nil {
		s.Acceptors = base.Acceptors
	}
	if s.Quorums == nil { // otherwise it speaks for both phases
		s.Quorums = base.Quorums
		s.Phase1 = cmp.Or(s.Phase1, base.Phase1)
		s.Phase2 = cmp.Or(s.Phase2, base.Phase2)
	}
	s.Membership = slices.Concat(s.Membership, base.Membership)
	slices.SortStableFunc(s.Membership, func(a, b Membership) int { return cmp.Compare(a.From, b.From) })
	s.Membership = slices.CompactFunc(s.Membership, func(a, b Membership) bool { return a.From == b.From })
	if s.Values == nil {
		s.Values = base.Values
	}
	if s.Include == nil {
		s.Include = base.Include
	}
	if s.Exclude == nil {
		s.Exclude = base.Exclude
	}
	s.MaxMemory = cmp.Or(s.MaxMemory, base.MaxMemory)
	s.FirstBallot = cmp.Or(s.FirstBallot, base.FirstBallot)
	s.NoBallot = cmp.Or(s.NoBallot, base.NoBallot)
	s.PromiseScope = cmp.Or(s.PromiseScope, base.PromiseScope)
	s.Bootstrap = cmp.Or(s.Bootstrap, base.Bootstrap)
	s.Reconfigure = cmp.Or(s.Reconfigure, base.Reconfigure)
	s.Map = cmp.Or(s.Map, base.Map)
	s.Script = cmp.Or(s.Script, base.Script)
	s.warnings = slices.Concat(s.warnings, base.warnings)
	s.BallotsOnly = s.BallotsOnly || base.BallotsOnly
	if s.Order == "" || s.Order == TimeOrder {
		s.MaxSkew = cmp.Or(s.MaxSkew, base.MaxSkew)
	}
	s.Order = cmp.Or(s.Order, base.Order)
	s.Partial = s.Partial || base.Partial
	s.RequireProposed = s.RequireProposed || base.RequireProposed
	s.RequireChosen = s.RequireChosen || base.RequireChosen
	s.RequireComplete = s.RequireComplete || base.RequireComplete
	s.ShowKeys = s.ShowKeys || base.ShowKeys
	return s
}

// ChecksBallotsOnly reports whether values go unchecked, because of BallotsOnly
// or because a map rule for votes names no value.
func (s *Settings) ChecksBallotsOnly() bool {
	return s.BallotsOnly || s.Map != nil && s.Map.rules.BallotsOnly
}

// A Reconfigure says when a change of Raft's voters takes effect on a node.
type Reconfigure string

// The moments.
const (
	OnAppend Reconfigure = "append" // when it stores the entry, as in the Raft thesis and hashicorp/raft
	OnApply  Reconfigure = "apply"  // when it applies the entry, as in etcd
)

// CheckFileNames returns an error if the map takes the acceptor from $file or
// $dir, and that would make one acceptor of the logs of several.
func (s *Settings) CheckFileNames(files []string) error {
	if s.Map == nil {
		return nil
	}
	declared := slices.Clone(s.Acceptors)
	for _, m := range s.Membership {
		declared = append(declared, m.Acceptors...)
	}
	return s.Map.rules.CheckFileNames(files, declared)
}
