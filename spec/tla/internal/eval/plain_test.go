package eval

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// Both modes take the same random steps. They often go back to an earlier state, so
// whatever the fast mode remembers comes from another branch.
func TestFastModeAgreesWithPlainMode(t *testing.T) {
	for module, actions := range map[string][]string{
		"Network":  {"Send", "Send", "Send", "Lose", "Heal", "Deliver", "Take", "Answer"},
		"Replicas": {"Write", "Write", "Copy", "Copy", "Cut", "Spoil", "Commit", "Send", "Lose", "Stamp"},
		"Store":    {"Push", "Pop", "Amend", "Put", "Release"},
		"Refining": {"Flip", "Send", "Send", "Push", "Pop"},
	} {
		t.Run(module, func(t *testing.T) {
			spec := loadSpec(t, "testdata/"+module)
			fast, plain := newWalker(t, New(t.Context(), spec)), newWalker(t, NewPlain(t.Context(), spec))
			r := rand.New(rand.NewPCG(19, 1))
			for step := range 600 {
				from := len(fast.states) - 1
				if r.IntN(8) == 0 {
					from = r.IntN(len(fast.states))
				}
				action, argument := actions[r.IntN(len(actions))], r.IntN(100)
				got, want := fast.take(t, from, action, argument), plain.take(t, from, action, argument)
				if !slices.Equal(got, want) {
					t.Fatalf("step %d, %s(%d) from state %d:\n fast: %v\nplain: %v", step, action, argument, from, got, want)
				}
			}
			for _, name := range slices.Concat(spec.Config.Invariants, spec.Config.ActionConstraints) {
				if !plain.seen[verdict{name.Text, true}] || !plain.seen[verdict{name.Text, false}] {
					t.Errorf("%s always has the same value, so it tests little", name.Text)
				}
			}
		})
	}
}

func loadSpec(t *testing.T, stem string, others ...*syntax.Name) *model.Spec {
	t.Helper()
	program, err := names.Load(stem+".tla", nil)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(stem + ".cfg")
	if err != nil {
		t.Fatal(err)
	}
	config, mistake := syntax.ParseConfig(&syntax.File{Path: stem + ".cfg", Text: string(text)})
	if mistake != nil {
		t.Fatal(mistake)
	}
	spec, err := model.NewSpec(program, config, others...)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

// A walker keeps every state that one evaluator has reached.
type walker struct {
	e          *Evaluator
	next       *Relation
	searches   map[string]*Search
	predicates map[*syntax.Name]*Predicate
	states     []model.State
	seen       map[verdict]bool
}

type verdict struct {
	predicate string
	holds     bool
}

func newWalker(t *testing.T, e *Evaluator) *walker {
	t.Helper()
	w := &walker{e: e, searches: map[string]*Search{}, predicates: map[*syntax.Name]*Predicate{}, seen: map[verdict]bool{}}
	w.catch(t, func() {
		b := e.Behaviour()
		w.next = b.Next
		for _, name := range slices.Concat(e.spec.Config.Invariants, e.spec.Config.ActionConstraints) {
			w.predicates[name] = e.Predicate(name)
		}
		b.Init.Search("").Run(nil, &Query{}, func() bool {
			w.states = append(w.states, slices.Clone(e.Next()))
			return true
		})
	})
	return w
}

func (w *walker) catch(t *testing.T, f func()) {
	t.Helper()
	if err := w.e.Catch(10_000_000, f); err != nil {
		t.Fatal(err)
	}
}

// take finds the steps of an action, and describes each with the verdicts on it.
func (w *walker) take(t *testing.T, from int, action string, argument int) (facts []string) {
	t.Helper()
	logged, err := pattern.Parse(strconv.Itoa(argument), false, w.e.Names)
	if err != nil {
		t.Fatal(err)
	}
	if w.searches[action] == nil {
		w.searches[action] = w.next.Search(action)
	}
	note := func(name *syntax.Name, holds bool) {
		w.seen[verdict{name.Text, holds}] = true
		facts = append(facts, fmt.Sprint(name.Text, "=", holds))
	}
	w.catch(t, func() {
		w.searches[action].Run(w.states[from], &Query{Args: []*pattern.Pattern{logged}}, func() bool {
			state := slices.Clone(w.e.Next())
			w.states = append(w.states, state)
			for _, v := range state {
				facts = append(facts, strconv.FormatUint(v.Hash(), 16))
			}
			for _, name := range w.e.spec.Config.Invariants {
				note(name, w.predicates[name].HoldsIn(state, model.Everything))
			}
			for _, name := range w.e.spec.Config.ActionConstraints {
				note(name, w.predicates[name].HoldsOfStep())
			}
			return true
		})
	})
	return facts
}
