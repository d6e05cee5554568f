package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// The errors of a search that cannot tell whether a behaviour fits.
var (
	ErrOverBudget = errors.New("the search has used up its budget")
	ErrHasty      = errors.New("no behaviour was found, but a hasty search has not tried them all")
)

// An Engine is what the searches of one goroutine share. Package tla documents its options.
type Engine struct {
	System          *system.System
	Silent, Final   []*system.Line
	Budget          int
	Unsorted, Hasty bool
	Watch           func(tried int) error

	searches int
	total    int // the steps that all of them have tried
	watched  int // the total at the last call of Watch
	spare    system.Stock[level]
	ready    []int // room for the lanes that are ready
	batch    batch
	offer    func(*system.Step) bool // bound once, which saves an allocation for each step
}

// A level is the points that have taken the same number of lines, not counting optional ones.
type level struct {
	frontier
	// spent counts the steps that were tried from here in the round with that number.
	spent, round int
}

// A Search looks for a behaviour that fits the lines that it is given.
type Search struct {
	*Engine
	order  order
	levels deque[*level] // from the oldest that backtracking can reach to the newest
	held   int           // the points in all levels
	tried  int           // the steps since the newest level was begun
	round  int
	left   *system.Node // the last that Follow has moved on from

	hasDetours bool // there are silent actions or optional lines
	// tolerated is the number of breaches that have been reported.
	tolerated int
	// Some behaviours may have been given up, or have had an expression with no value.
	hasForgotten bool
	firstError   error
	// ErrorMark is the mark of the line that was being tried then, or 0.
	ErrorMark uint64
}

// New returns a search that has had no line.
func (e *Engine) New() *Search {
	if e.offer == nil {
		e.offer = e.takeStep
	}
	e.searches++
	s := &Search{Engine: e, hasDetours: len(e.Silent) > 0}
	s.order.watermark = math.MinInt64
	s.levels.push(&level{})
	return s
}

// AddNext adds a line that comes after all earlier ones, and before all later ones.
func (s *Search) AddNext(line *system.Line) { s.order.addNext(line) }

// Add adds a line. Optional lines are interchangeable if they have the same likeness.
func (s *Search) Add(line *system.Line, t Timing, likeness string) error {
	return s.order.add(line, t, likeness, !s.Unsorted)
}

// Pass takes the timing of a line that comes after the search has ended, only to see
// whether it came too late.
func (s *Search) Pass(t Timing) error {
	if s.Unsorted {
		return nil
	}
	return s.order.admit(s.order.afterItsNode(t))
}

// Complete says that no more lines will come.
func (s *Search) Complete() {
	if !s.order.isComplete {
		s.order.complete(s.Final)
	}
}

// CanAdvance reports whether enough lines have come to look for a longer behaviour.
func (s *Search) CanAdvance() bool { return s.order.isKnown() }

// IsSequential reports whether the lines so far have only one order.
func (s *Search) IsSequential() bool { return len(s.order.lanes) <= 1 && len(s.order.optional) == 0 }

// Lines returns the number of lines that a behaviour has to take, of those so far.
func (s *Search) Lines() int { return s.order.horizons.end }

// Goal returns the number of lines that the last call of Advance tried to take.
func (s *Search) Goal() int { return s.order.horizons.start }

func (s *Search) level(depth int) *level { return *s.levels.at(depth) }

func (s *Search) newest() *level { return s.level(s.levels.end - 1) }

// Advance returns the end of a behaviour that takes one more line than any so far,
// with as few breaches as any has. It returns nil if there is none. An error means
// that the search cannot tell.
func (s *Search) Advance() (*system.Node, error) {
	if err := s.trim(); err != nil {
		return nil, err
	}
	s.beginLevel()
	goal := s.newest()
	err := s.run(goal, s.Budget)
	if err == nil && len(goal.stack) == 0 {
		err = s.doubt()
	}
	if errors.Is(err, ErrOverBudget) && s.Hasty && s.hasForgotten {
		err = ErrHasty
	}
	if err != nil {
		return nil, err
	}
	reported := s.tolerated
	for len(goal.stack) == 0 {
		// The log is known to be wrong, so whatever stops this only costs a better reason.
		if !s.tolerateMore() || s.run(goal, s.tried+s.Budget/10) != nil {
			s.tolerated = reported
			return nil, nil
		}
	}
	return goal.stack[len(goal.stack)-1].node, nil
}

// doubt returns why a search that has no point left proves nothing, or nil if it does.
func (s *Search) doubt() error {
	switch {
	case s.hasForgotten && s.Hasty:
		return ErrHasty
	case s.hasForgotten:
		return ErrOverBudget
	}
	return s.firstError
}

// beginLevel adds a level for the points that have taken one more line.
func (s *Search) beginLevel() {
	s.tried = 0
	s.order.horizons.popFirst()
	if s.levels.end == 1 {
		s.addRoot(s.newest())
	}
	// Only now are all the lines known that could come next after the newest level.
	if !s.hasDetours && len(s.order.optional) > 0 {
		s.hasDetours = true
		for _, p := range s.newest().stack {
			if p.node != nil {
				s.newest().enqueue(p)
			}
		}
	}
	s.levels.push(s.spare.Take())
}

// addRoot adds the point before the initial state. A first line that could describe
// that state does so, and any other is a step from it.
func (s *Search) addRoot(l *level) {
	root := &point{}
	l.stack = append(l.stack, root)
	isStep := func(lane int) bool { return !s.order.head(nil, lane).line.IsState }
	if slices.ContainsFunc(s.order.ready(nil, nil), isStep) {
		l.enqueue(root)
	}
}

// Restart forgets all behaviours of a sequential search, and goes on from one node
// as if it had taken the last line.
func (s *Search) Restart(n *system.Node) {
	for s.levels.len() > 1 {
		s.levels.popFirst()
	}
	s.newest().reset()
	s.held, s.hasForgotten, s.firstError = 0, false, nil
	s.tolerated = n.Breaches()
	s.add(s.newest(), n, &place{cut: cut{s.Goal()}}, 0)
}

// tolerateMore takes up the points with one more breach, and reports whether there are any.
func (s *Search) tolerateMore() (found bool) {
	s.tolerated++
	for depth := s.levels.start; depth < s.levels.end; depth++ {
		l := s.level(depth)
		for _, p := range slices.Backward(l.setAside) {
			s.schedule(l, p)
			found = true
		}
		l.setAside = nil
	}
	return found
}

// All returns the ends of all behaviours that are as long as the longest, or as many
// as a short search finds.
func (s *Search) All() (nodes []*system.Node) {
	const mostTried = 100_000
	_ = s.run(nil, mostTried) // an error leaves a doubt, or comes again at the next line
	for _, p := range s.newest().points {
		if p.node.Breaches() <= s.tolerated {
			nodes = append(nodes, p.node)
		}
	}
	return nodes
}

// A Standstill is a set of lines after which a search got no further.
type Standstill struct {
	Nodes []*system.Node // that those lines may have led to; none if they were to describe the initial state
	Next  []*system.Line // that could come next, the one that ends first at the front

	cut      cut
	deadline int64
}

// Standstills returns where the last call of Advance got stuck, the latest in time first.
func (s *Search) Standstills() []*Standstill {
	const most = 64
	var all []*Standstill
	for _, p := range s.level(s.levels.end - 2).points {
		place := slices.IndexFunc(all, func(other *Standstill) bool { return slices.Equal(other.cut, p.cut) })
		switch {
		case p.node.Breaches() > s.tolerated:
		case place >= 0:
			all[place].Nodes = append(all[place].Nodes, p.node)
		case len(all) < most:
			all = append(all, s.standstillAt(p.cut, p.node))
		}
	}
	if len(all) == 0 {
		return []*Standstill{s.standstillAt(nil)}
	}
	slices.SortStableFunc(all, func(a, b *Standstill) int { return cmp.Compare(b.deadline, a.deadline) })
	return all
}

func (s *Search) standstillAt(c cut, nodes ...*system.Node) *Standstill {
	stuck := &Standstill{Nodes: nodes, cut: c, deadline: s.order.deadline(c)}
	lanes := s.order.ready(nil, c)
	slices.SortStableFunc(lanes, func(a, b int) int { return cmp.Compare(s.order.head(c, a).end, s.order.head(c, b).end) })
	for _, lane := range lanes {
		stuck.Next = append(stuck.Next, s.order.head(c, lane).line)
	}
	return stuck
}
