package tla_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla"
)

func TestSetsThatCannotBeListedAreComparedByTheirElements(t *testing.T) {
	const undecided = "cannot be computed"
	for formula, want := range map[string]string{
		`(Nat \ {7}) \cup {7} = Nat`:                                       "true",
		`((1..2000000) \ {7, 8}) \cup {8} = (1..2000000) \ {7}`:            "true",
		`(Nat \cup {-1}) \ {-1} = Nat`:                                     "true",
		`Nat \ {-1} = Nat \cup {3}`:                                        "true",
		`Cardinality((1..2000000) \ {0, 7}) = 1999999`:                     "true",
		`Cardinality({Nat \ {1}, Int, Nat, (Nat \ {1}) \cup {1}, {}}) = 4`: "true",
		`{Above(1), Above(2)} = {}`:                                        undecided,
		`SUBSET Nat = SUBSET Nat`:                                          "true",
		`[a : Nat] = [a : Nat]`:                                            "true",
		`Nat \ {7} = Nat \ {8}`:                                            "false",
		`Nat \ {7} = {}`:                                                   "false",
		`Nat \ (100..900) = Nat`:                                           "false",
		`Nat = Int`:                                                        "false",
		`Seq(Nat) = {}`:                                                    "false",
		`1..2000000 = 2..2000001`:                                          "false",
		`Above(1) = Above(2)`:                                              "false",
		`Above(1) = {}`:                                                    "false",
		`Above(1000) = Above(2000)`:                                        undecided,
		`{n \in 1..2000000 : n < 3} = {1, 2}`:                              undecided,
		`(1..2000000) \ {1} = 2..2000000`:                                  undecided,
	} {
		units := standardModules + "VARIABLE x\nAbove(m) == {n \\in Nat : n > m}\nInit == x = 0\nAct == x' = 1 /\\ (" + formula + ")\nNext == Act"
		model, err := loadText(t, units, "INIT Init NEXT Next")
		if err != nil {
			t.Fatal(err)
		}
		result, err := replayLines(t, model, tla.ReplayOptions{}, `{"action":"Act"}`)
		got := fmt.Sprint(result.line == 0)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}

func TestVariablesAndBoundsMayBeTooLargeToList(t *testing.T) {
	const (
		pool = `VARIABLE free
Init == free = Nat
Take(i) == i \in free /\ free' = free \ {i}
Give(i) == free # Nat /\ free' = free \cup {i}
Next == \E i \in Nat : Take(i) \/ Give(i)`
		store = `VARIABLE m
Init == m = [k \in Nat |-> 0]
Put(k, v) == m' = [m EXCEPT ![k] = v]
Get(k, v) == m[k] = v /\ UNCHANGED m
Next == \E k \in Nat, v \in Nat : Put(k, v) \/ Get(k, v)`
		members = `CONSTANT Node VARIABLE members
Init == members = {}
Set(s) == members' = s
Next == \E s \in SUBSET Node : Set(s)`
	)
	step := func(action, args string) string { return fmt.Sprintf(`{"action":%q,"args":[%s]}`+"\n", action, args) }
	for _, c := range []struct{ name, units, constants, log, want string }{
		{"a pool is full again", pool, "", step("Take", "7") + step("Give", "7") + step("Give", "7"), "line 3"},
		{"a long run of a pool", pool, "", numbered(step("Take", "%[1]d"), 3000) + step("Take", "1500"), "line 3001"},
		{"a function on Nat", store, "", step("Put", "1,2") + step("Get", "1,2") + step("Get", "1,0"), "line 3"},
		{"a logged update of it", store, "", `{"event":"Put","event_args":[1,2],"m":[{"op":"Update","path":[1],"args":[2]}]}`, "too many values"},
		{
			"a set of many model values", members, "CONSTANT Node = {" + numbered("n%[1]d, ", 20) + "n0}",
			step("Set", `["n1","n2","n3","n4","n5","n6"]`) + step("Set", `["n1","n2","n3","n4","n5","stranger"]`), "line 2",
		},
	} {
		model, err := loadText(t, standardModules+c.units, "INIT Init NEXT Next "+c.constants)
		if err != nil {
			t.Fatal(err)
		}
		result, err := replayLines(t, model, tla.ReplayOptions{}, c.log)
		got := fmt.Sprint("line ", result.line)
		if err != nil {
			got = err.Error()
		}
		if got != c.want && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
