package checker

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// A survey is who has been seen to act as an acceptor, and where.
type survey struct {
	wanted   bool // even for a single log
	peeked   bool
	complete bool // it covers every record

	acceptors map[string]map[string]int // by group and name, the first file seen
	recent    [64]sighting              // saves most look-ups
	joined    []int                     // files that share an acceptor, as a forest
	joins     int

	disorder time.Duration // how far a node's times lag behind another's in one file
	overlap  bool          // files that share an acceptor do not follow each other
	patient  bool          // a standstill is not to be called before the end
}

type sighting struct {
	group, name string
	file        int
}

// peekSize is how many records of each log the first guesses rest on.
const peekSize = 4096

// usualDisorder is the first guess at a survey's disorder.
const usualDisorder = time.Second

func newSurvey(files int) survey {
	s := survey{acceptors: map[string]map[string]int{}, joined: make([]int, files), disorder: usualDisorder}
	for i := range s.joined {
		s.joined[i] = i
	}
	return s
}

// note takes in one step.
func (s *survey) note(file int, rec *trace.Record, of trace.Spec) {
	switch rec.Action {
	case trace.Learn, trace.Choose:
	case trace.Propose:
		if of == trace.BinaryConsensus {
			s.see(sighting{rec.Group, rec.Acceptor, file})
		}
	case trace.WholeState:
		for _, name := range append(mentioned(rec.State.State), processesIn(rec.State)...) {
			s.see(sighting{rec.Group, name, file})
		}
	default:
		s.see(sighting{rec.Group, rec.Acceptor, file})
	}
}

func (s *survey) see(x sighting) {
	if x.name == "" {
		return
	}
	slot := &s.recent[(int(x.name[len(x.name)-1])+7*x.file)%len(s.recent)]
	if *slot == x {
		return
	}
	*slot = x
	names := s.acceptors[x.group]
	if names == nil {
		names = map[string]int{}
		s.acceptors[x.group] = names
	}
	if file, seen := names[x.name]; seen && s.root(file) != s.root(x.file) {
		s.joined[s.root(x.file)] = s.root(file)
		s.joins++
	} else if !seen && len(names) <= 4*trace.MaxAcceptors { // far past any limit, but bounded
		names[x.name] = x.file
	}
}

func (s *survey) root(file int) int {
	for s.joined[file] != file {
		s.joined[file] = s.joined[s.joined[file]] // halves the way for the next time
		file = s.joined[file]
	}
	return file
}

func (s *survey) acceptorsOf(group string) []string {
	return slices.Sorted(maps.Keys(s.acceptors[group]))
}

// guess returns the acceptors of each group as far as they are known now. Until
// all has been read, every group is taken to have all that were seen.
func (s *survey) guess() func(group string) []string {
	if s.complete {
		return s.acceptorsOf
	}
	var all []string
	for _, names := range s.acceptors {
		all = slices.AppendSeq(all, maps.Keys(names))
	}
	slices.Sort(all)
	all = slices.Compact(all)
	return func(string) []string { return all }
}

// chains returns the files that are read one after another because they share
// an acceptor, as rotated files do.
func (s *survey) chains() (chains [][]int) {
	byRoot := map[int]int{}
	for file := range s.joined {
		i, ok := byRoot[s.root(file)]
		if !ok {
			i = len(chains)
			chains = append(chains, nil)
			byRoot[s.root(file)] = i
		}
		chains[i] = append(chains[i], file)
	}
	return chains
}

// peek surveys the start of each log, unless that has been done.
func (r *run) peek(ctx context.Context) error {
	for !r.survey.peeked {
		plan, complete := r.plan(), true
		var failure error
		for file := range r.sources {
			ended, err := r.peekAt(ctx, file, plan)
			complete = complete && ended
			if failure == nil {
				failure = err
			}
		}
		if plan.equal(r.plan()) { // otherwise a header has changed how to read
			r.survey.peeked, r.survey.complete = true, complete
			if len(r.sources) > 1 || ctx.Err() != nil { // a lone log's error keeps its place among the steps
				return failure
			}
		}
	}
	return nil
}

func (r *run) peekAt(ctx context.Context, file int, plan plan) (ended bool, err error) {
	reader := r.sources[file].Open(trace.Options{Settings: plan.Settings, Times: trace.IgnoreTimes})
	defer reader.Close()
	for range peekSize {
		rec, err := reader.Next(ctx)
		switch {
		case errors.Is(err, io.EOF):
			return true, nil
		case err != nil:
			return false, err
		case rec.Action != trace.Header:
			r.survey.note(file, rec, plan.Settings.Spec)
		default:
			if _, err := r.book.add(rec); err != nil || !plan.equal(r.plan()) {
				return false, err
			}
		}
	}
	return false, nil
}
