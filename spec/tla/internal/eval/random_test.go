package eval

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first random spec")
	specCount = flag.Uint64("specs", 20, "how many random specs to try")
)

// Both modes take the same steps of random specs. Two runs take turns on one evaluator,
// and each now and then goes back to an earlier state.
func TestFastModeAgreesWithPlainModeOnRandomSpecs(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*specCount; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { compareOnRandomSpec(t, seed) })
	}
}

func compareOnRandomSpec(t *testing.T, seed uint64) {
	r := rand.New(rand.NewPCG(seed, 23))
	module, config, viewNames := randomSpec(r)
	defer func() {
		if t.Failed() {
			t.Logf("-seed %d -specs 1 repeats this, with the spec\n%s", seed, module)
		}
	}()
	stem := filepath.Join(t.TempDir(), "Random")
	for path, text := range map[string]string{stem + ".tla": module, stem + ".cfg": config} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var views []*syntax.Name
	for _, name := range viewNames {
		views = append(views, &syntax.Name{Text: name})
	}
	spec := loadSpec(t, stem, views...)
	fast, plain := newObserver(t, New(t.Context(), spec), views), newObserver(t, NewPlain(t.Context(), spec), views)

	var ends [2]int // the states that the two runs are in
	run := 0
	for step := range 80 {
		if r.IntN(4) == 0 {
			run = 1 - run
		}
		if r.IntN(10) == 0 {
			ends[run] = r.IntN(len(fast.states))
		}
		from, action, argument := ends[run], randomActions[r.IntN(len(randomActions))], r.IntN(70)
		want, err := plain.observe(from, action, argument)
		if err != nil && plain.e.IsOutOfWork() {
			return // the spec is too costly for the plain mode
		}
		if err != nil {
			t.Fatalf("step %d, %s(%d), in the plain mode: %v", step, action, argument, err)
		}
		got, err := fast.observe(from, action, argument)
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("step %d, %s(%d) from state %d: %v\n fast: %v\nplain: %v", step, action, argument, from, err, got, want)
		}
		if len(got) > 0 {
			ends[run] = len(fast.states) - 1
		}
	}
}

// An observer is a walker that also judges properties, and evaluates views.
type observer struct {
	*walker
	properties []*Predicate
	views      []func(model.State) value.Value
}

func newObserver(t *testing.T, e *Evaluator, views []*syntax.Name) *observer {
	t.Helper()
	o := &observer{walker: newWalker(t, e)}
	o.catch(t, func() {
		for _, name := range e.spec.Config.Properties {
			o.properties = append(o.properties, e.Formula(name).EachStep())
		}
		for _, name := range views {
			o.views = append(o.views, e.StateFunction(name))
		}
		for _, action := range randomActions {
			o.searches[action] = o.next.Search(action)
		}
	})
	return o
}

// observe finds the steps of an action, and describes each with all that is said of it.
func (o *observer) observe(from int, action string, argument int) (facts []string, err error) {
	const mostWork = 100_000
	logged, err := pattern.Parse(strconv.Itoa(argument), false, o.e.Names)
	if err != nil {
		return nil, err
	}
	describe := func() bool {
		state := slices.Clone(o.e.Next())
		o.states = append(o.states, state)
		facts = append(facts, fmt.Sprintf("state=%x", value.NewSequence(slices.Clone(state)).Hash()))
		for _, name := range o.e.spec.Config.Invariants {
			facts = append(facts, fmt.Sprint(name.Text, "=", o.predicates[name].HoldsIn(state, model.Everything)))
		}
		for i, property := range o.properties {
			facts = append(facts, fmt.Sprintf("Property%d=%t", i, property.HoldsOfStep()))
		}
		for i, view := range o.views {
			facts = append(facts, fmt.Sprintf("View%d=%x", i, view(state).Hash()))
		}
		return true
	}
	err = o.e.Catch(mostWork, func() {
		o.searches[action].Run(o.states[from], &Query{Args: []*pattern.Pattern{logged}}, describe)
	})
	return facts, err
}
