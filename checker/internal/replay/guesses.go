package replay

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/trace"
)

// guesses are who has been seen to act as an acceptor, and where.
type guesses struct {
	wanted     bool // even for a single log
	prescanned bool
	long       bool // some log goes on beyond the prescan
	complete   bool // it covers every record

	acceptors     map[string]map[string]int // by group and name, the first file seen
	recent        [64]sighting              // saves most look-ups
	joined        []int                     // files that share an acceptor, as a forest
	joins         int
	firstAcceptor []string // by file

	order   order.Guesses
	overlap bool // files that share an acceptor do not follow each other
}

type sighting struct {
	group, name string
	file        int
}

// prescanSize is how many records of each log the first guesses rest on.
const prescanSize = 4096

func newGuesses(files int) guesses {
	s := guesses{acceptors: map[string]map[string]int{}, joined: make([]int, files), firstAcceptor: make([]string, files)}
	for i := range s.joined {
		s.joined[i] = i
	}
	return s
}

// note takes in one step.
func (s *guesses) note(file int, rec *trace.Record, proposersCount bool) {
	switch rec.Action {
	case trace.Learn, trace.Choose:
	case trace.Propose:
		if proposersCount {
			s.see(sighting{rec.Group, rec.Acceptor, file})
		}
	case trace.WholeState:
		for _, name := range append(machine.AcceptorsIn(rec.State.State), machine.ProcessesIn(rec.State)...) {
			s.see(sighting{rec.Group, name, file})
		}
	default:
		s.see(sighting{rec.Group, rec.Acceptor, file})
	}
}

func (s *guesses) see(x sighting) {
	if x.name == "" {
		return
	}
	slot := &s.recent[(int(x.name[len(x.name)-1])+7*x.file)%len(s.recent)]
	if *slot == x {
		return
	}
	*slot = x
	s.firstAcceptor[x.file] = cmp.Or(s.firstAcceptor[x.file], x.name)
	names := s.acceptors[x.group]
	if names == nil {
		names = map[string]int{}
		s.acceptors[x.group] = names
	}
	if file, seen := names[x.name]; seen {
		s.join(x.file, file)
	} else if len(names) <= 4*trace.MaxAcceptors { // far past any limit, but bounded
		names[x.name] = x.file
	}
}

func (s *guesses) join(file, other int) {
	if s.root(file) != s.root(other) {
		s.joined[s.root(file)] = s.root(other)
		s.joins++
	}
}

// absorb takes in what was noted apart, of other steps of the same files.
func (s *guesses) absorb(more *guesses) {
	for file, name := range more.firstAcceptor {
		s.firstAcceptor[file] = cmp.Or(s.firstAcceptor[file], name)
	}
	for group, names := range more.acceptors {
		for name, file := range names {
			s.see(sighting{group, name, file})
		}
	}
	for file := range more.joined {
		s.join(file, more.root(file))
	}
}

func (s *guesses) root(file int) int {
	for s.joined[file] != file {
		s.joined[file] = s.joined[s.joined[file]] // halves the way for the next time
		file = s.joined[file]
	}
	return file
}

func (s *guesses) acceptorsOf(group string) []string {
	return slices.Sorted(maps.Keys(s.acceptors[group]))
}

// acceptorsSoFar returns the acceptors of each group as far as they are known now. Until
// all has been read, every group is taken to have all that were seen.
func (s *guesses) acceptorsSoFar() func(group string) []string {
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

// series returns the files that are read one after another because they share
// an acceptor, as rotated files do.
func (s *guesses) series() (all [][]int) {
	byRoot := map[int]int{}
	for file := range s.joined {
		i, ok := byRoot[s.root(file)]
		if !ok {
			i = len(all)
			all = append(all, nil)
			byRoot[s.root(file)] = i
		}
		all[i] = append(all[i], file)
	}
	return all
}

// prescan looks at the start of each log, unless that has been done.
func (r *Run) prescan(ctx context.Context) error {
	for !r.guesses.prescanned {
		plan, complete := r.plan(), true
		var failure error
		for file := range r.sources {
			ended, err := r.prescanFile(ctx, file, plan)
			complete = complete && ended
			if failure == nil {
				failure = err
			}
		}
		if plan.equal(r.plan()) { // otherwise a header has changed how to read
			r.guesses.prescanned, r.guesses.complete = true, complete
			r.guesses.long = !complete
			if len(r.sources) > 1 || ctx.Err() != nil { // a lone log's error keeps its place among the steps
				return failure
			}
		}
	}
	return nil
}

func (r *Run) prescanFile(ctx context.Context, file int, plan plan) (ended bool, err error) {
	reader := r.sources[file].Open(trace.Options{Settings: plan.Settings, Times: trace.IgnoreTimes})
	defer reader.Close()
	for range prescanSize {
		rec, err := reader.Next(ctx)
		switch {
		case errors.Is(err, io.EOF):
			return true, nil
		case err != nil:
			return false, err
		case rec.Action != trace.Header:
			r.guesses.note(file, rec, plan.proposersAreNodes)
		default:
			if _, err := r.settings.Add(rec); err != nil || !plan.equal(r.plan()) {
				return false, err
			}
		}
	}
	return false, nil
}
