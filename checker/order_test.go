package checker_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A mode is a way to have logged a run, and to check it.
type mode struct {
	name     string
	settings trace.Settings
	logs     []string
}

func modes(s *simulation, records []trace.Record, partial bool) []mode {
	const skew = 30 * time.Millisecond
	all := []mode{
		{"one file", trace.Settings{}, []string{ndjson(trace.Settings{}, records)}},
		{"a file for each node", trace.Settings{Order: trace.AnyOrder}, byNode(s.rng, records, time.Hour)},
		{"concatenated", trace.Settings{Order: trace.AnyOrder}, []string{strings.Join(byNode(s.rng, records, 0), "")}},
		{"true clocks", trace.Settings{Order: trace.TimeOrder}, byNode(s.rng, records, 0)},
		{"skewed clocks", trace.Settings{MaxSkew: skew}, byNode(s.rng, records, skew)},
	}
	if half := len(records) / 2; half > 0 {
		all = append(all, mode{"rotated", trace.Settings{Order: trace.AnyOrder}, append(byNode(s.rng, records[half:], 0), byNode(s.rng, records[:half], 0)...)})
	}
	for i := range all {
		all[i].settings.Acceptors, all[i].settings.Partial = s.names, partial
	}
	return all
}

func TestValidRunsStayValid(t *testing.T) {
	t.Parallel()
	chosen, assumed := 0, 0
	runs := uint64(3) // each is checked in hundreds of ways
	if longRun() {
		runs = 100
	}
	for seed := range runs {
		s := simulate(seed, noBug, 120)
		tries := modes(s, s.log, false)
		for _, lost := range s.names {
			tries = append(tries, modes(s, slices.DeleteFunc(slices.Clone(s.log), func(r trace.Record) bool { return r.Acceptor == lost }), true)...)
		}
		for cut := range s.log {
			tail := modes(s, s.log[cut:], true)
			tries = append(tries, tail[0], pick(s.rng, tail[1:]...))
		}
		for _, m := range tries {
			r := check(t, checker.Options{Settings: m.settings}, m.logs...)
			if len(r.Violations) > 0 {
				t.Fatalf("seed %d, %s, partial %v: %s\n%s", seed, m.name, m.settings.Partial, verdict(r), strings.Join(m.logs, "---\n"))
			}
			chosen, assumed = chosen+r.Chosen, assumed+r.Assumed
		}
	}
	if chosen == 0 || assumed == 0 {
		t.Errorf("%d values were chosen and %d steps assumed", chosen, assumed)
	}
}

// Promises that name their instance make maxBal exact, which the simulation's never do.
func TestTailsOfLegalWalksPass(t *testing.T) {
	t.Parallel()
	for seed := range seeds(600) {
		w := newWalker(seed)
		w.illegal = 1 << 62
		if w.settings.Spec == trace.Voting {
			continue
		}
		var log []trace.Record
		for len(log) < 40 {
			log = append(log, w.next(float64(len(log))/40))
			w.step(log[len(log)-1])
		}
		hasStates := slices.Contains(w.actions, trace.WholeState)
		w.settings.Partial = true
		for cut := range len(log) - 10 {
			tail := slices.Clone(log[cut:])
			if lost := pick(w.rng, w.Acceptor...); cut%2 == 0 && !hasStates && len(w.Acceptor) > 2 {
				tail = slices.DeleteFunc(tail, func(r trace.Record) bool { return r.Acceptor == lost })
			}
			w.settings.Order = trace.FileOrder
			if cut%3 == 0 && !hasStates {
				w.settings.Order = trace.AnyOrder
				slices.SortStableFunc(tail, func(x, y trace.Record) int { return strings.Compare(x.Acceptor, y.Acceptor) })
			}
			if r := check(t, checker.Options{}, ndjson(w.settings, tail)); len(r.Violations) > 0 {
				t.Fatalf("seed %d: %s\n%s", seed, verdict(r), ndjson(w.settings, tail))
			}
		}
	}
}

func TestTwoChosenValuesAreCaughtInEveryMode(t *testing.T) {
	t.Parallel()
	for b := noBug + 1; b < bugCount; b++ {
		harmful := 0
		for seed := range seeds(300) {
			if harmful == 2 && !longRun() {
				break
			}
			s := simulate(seed, b, 250)
			if !s.choseTwice() {
				continue
			}
			harmful++
			for _, m := range append(modes(s, s.log, false), modes(s, s.log, true)...) {
				keepGoing := seed%2 == 0
				r := check(t, checker.Options{Settings: m.settings, KeepGoing: keepGoing}, m.logs...)
				if !slices.ContainsFunc(r.Violations, func(v *checker.Violation) bool { return !keepGoing || v.Outcome != nil && v.Outcome.Harm }) {
					t.Fatalf("bug %d, seed %d, %s, partial %v: %s", b, seed, m.name, m.settings.Partial, verdict(r))
				}
			}
		}
		if harmful == 0 {
			t.Errorf("bug %d never chose two values", b)
		}
	}
}

// someOrderIsLegal tries every interleaving that the skew allows.
func someOrderIsLegal(o *oracle, lanes [][]trace.Record, skew time.Duration, failed map[string]bool) bool {
	var left []int
	for _, lane := range lanes {
		left = append(left, len(lane))
	}
	if slices.Max(left) == 0 || failed[fmt.Sprint(left)] {
		return slices.Max(left) == 0
	}
	for i, lane := range lanes {
		if len(lane) == 0 || slices.ContainsFunc(lanes, func(other []trace.Record) bool { return len(other) > 0 && lane[0].Time.Sub(other[0].Time) > skew }) {
			continue
		}
		next, rest := o.clone(), slices.Clone(lanes)
		rest[i] = lane[1:]
		if next.step(lane[0]) == nil && someOrderIsLegal(next, rest, skew, failed) {
			return true
		}
	}
	failed[fmt.Sprint(left)] = true
	return false
}

func TestOrdersAgreeWithTryingEveryInterleaving(t *testing.T) {
	t.Parallel()
	verdicts := map[bool]int{}
	for seed := range seeds(1500) {
		w := newWalker(seed)
		w.checks, w.illegal = checker.Next|checker.Refinement, 15
		w.actions = slices.DeleteFunc(w.actions, func(a trace.Action) bool { return a == trace.WholeState })
		start, lanes, offsets := w.clone(), make([][]trace.Record, len(w.Acceptor)), w.rng.Perm(8)
		for i := range 12 {
			rec := w.next(float64(i) / 12)
			w.step(rec)
			a := slices.Index(w.Acceptor, rec.Acceptor)
			rec.Time = time.Unix(int64(i+offsets[a]), 0)
			lanes[a] = append(lanes[a], rec)
		}
		if !slices.ContainsFunc(slices.Concat(lanes...), func(r trace.Record) bool { return r.Action != trace.Propose }) {
			continue
		}
		logs := byNode(w.rng, slices.Concat(lanes...), 0)
		if seed%2 == 0 {
			logs = []string{strings.Join(logs, "")}
		}
		for _, skew := range []time.Duration{0, 2 * time.Second, 5 * time.Second, time.Hour} {
			settings := w.settings
			settings.Order, settings.MaxSkew = trace.TimeOrder, skew
			if skew == time.Hour {
				settings.Order, settings.MaxSkew = trace.AnyOrder, 0
			}
			want := someOrderIsLegal(start, lanes, skew, map[string]bool{})
			if r := check(t, checker.Options{Settings: settings}, logs...); (len(r.Violations) == 0) != want {
				t.Fatalf("seed %d, skew %s: got %s, and that some order is legal is %v\n%s", seed, skew, verdict(r), want, ndjson(settings, slices.Concat(lanes...)))
			}
			verdicts[want]++
		}
	}
	if verdicts[true] < verdicts[false]/5 || verdicts[false] < verdicts[true]/5 {
		t.Errorf("the verdicts are lopsided: %v", verdicts)
	}
}

// long returns a legal run that is too long for the first guesses.
func long(slots int) (records []trace.Record) {
	for slot := range slots {
		for _, action := range []trace.Action{trace.IncreaseMaxBal, trace.VoteFor} {
			for _, a := range []string{abc[slot%3], abc[(slot+1)%3]} {
				rec := trace.Record{Action: action, Acceptor: a, Instance: fmt.Sprint(slot), Ballot: spec.Nat(1), Time: time.Unix(int64(len(records)), 0)}
				if action == trace.VoteFor {
					rec.Value = "1"
				}
				records = append(records, rec)
			}
		}
	}
	return records
}

func TestManyClientsChangeNoVerdict(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name     string
		settings trace.Settings
		steps    string
		want     string
	}{
		{"a client learns too early", trace.Settings{Order: trace.TimeOrder}, "V a 0 x @20; V b 0 x @20; L late x @30; L early x @10", "[Learn.Chosen]"},
		{"an acceptor learns before its vote", trace.Settings{Order: trace.AnyOrder}, "V b 0 x; L a x; V a 0 x", "[Learn.Chosen]"},
		{"a client proposes in time", trace.Settings{Order: trace.TimeOrder, RequireProposed: true},
			`{"action":"Propose","acceptor":"late","value":"y","time":30}; {"action":"Propose","acceptor":"early","value":"x","time":10}; V a 0 x @20`, "valid"},
	} {
		c.settings.Acceptors = abc
		for _, clients := range []int{10, 300} {
			var log strings.Builder
			for i := range clients {
				fmt.Fprintf(&log, `{"action":"Propose","acceptor":"client-%d","value":"p","time":1}`+"\n", i)
			}
			if got := verdict(check(t, checker.Options{Settings: c.settings}, log.String()+timed(c.steps))); !strings.HasSuffix(got, c.want) {
				t.Errorf("%s after %d clients: got %s, want %s", c.name, clients, got, c.want)
			}
		}
	}
}

func TestWrongGuessesAreTakenBack(t *testing.T) {
	t.Parallel()
	records, rng := long(15_000), rand.New(rand.NewPCG(1, 1))
	concatenated, whole := strings.Join(byNode(rng, records, 0), ""), ndjson(trace.Settings{}, records)
	for name, c := range map[string]struct {
		settings trace.Settings
		logs     []string
		want     string
	}{
		"nodes that come late":     {trace.Settings{Acceptors: abc, Order: trace.AnyOrder}, []string{concatenated, ""}, "valid"},
		"times far out of order":   {trace.Settings{Acceptors: abc, Order: trace.TimeOrder}, []string{concatenated}, "valid"},
		"acceptors that come late": {trace.Settings{Order: trace.AnyOrder}, []string{concatenated}, "valid"},
		"a late acceptor":          {trace.Settings{}, []string{whole + script("P d 1")}, "log0:3 [VoteFor.SafeAt VInv2]"},
		"a late header":            {trace.Settings{}, []string{whole + `{"acceptors":["a","b","c"],"quorums":3}`}, "log0:3 [VoteFor.SafeAt VInv2]"},
		"a late group":             {trace.Settings{}, []string{whole + script(`V x 0 v|"group":1; L x v|"group":1`)}, "valid"},
		"a node in a second file":  {trace.Settings{Acceptors: abc}, []string{script(`P a 2|"instance":0,"time":1e6`), whole + script(`P a 1|"instance":"late"`)}, "valid"},
		"a conflict in slot 0":     {trace.Settings{Acceptors: abc}, []string{whole + script(`V c 1 late|"instance":0`)}, "log0:60001 [VoteFor.OneValue VInv3]"},
		"an early fault, per node": {trace.Settings{Acceptors: abc}, byNode(rng, append([]trace.Record{{Action: trace.VoteFor, Acceptor: "c", Instance: "k", Ballot: spec.Nat(9), Value: "2"}}, records...), 0), "log2:1 [VoteFor.SafeAt VInv2]"},
	} {
		if got := verdict(check(t, checker.Options{Settings: c.settings}, c.logs...)); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
