package eval

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// This file writes random specifications. Their expressions are well typed and
// guarded, so each has a value in every state.

// A sort is the type of an expression.
type sort int

const (
	truth    sort = iota
	number        // an integer
	record        // [k |-> number, v |-> number]
	numbers       // a set of numbers
	records       // a set of records
	sequence      // of records
	mapping       // a function from numbers to records
	bag           // of records
)

// The grammar has the forms of each sort. In a form, $ and a letter stand for an
// expression of the sort that sortOf gives, and # for a small number. The names x, y
// (numbers), a, b (records), S, Q and F follow a ?. After the first ¦ they are bound, so
// that the expressions there may use them too. A % marks a variable, which may be primed.
var (
	sortOf = map[byte]sort{'B': truth, 'N': number, 'R': record, 'I': numbers, 'S': records, 'Q': sequence, 'F': mapping, 'G': bag}

	sortOfName = map[string]sort{"?x": number, "?y": number, "?a": record, "?b": record, "?S": records, "?Q": sequence, "?F": mapping}

	leaves = map[sort][]string{
		truth:    {`$N < $N`, `$N = $N`, `$N /= $N`, `$R.k = $R.k`, `$R.v = $R.v`, `$R.v < 99`, `$R \in $S`, `$R \notin $S`, `$N \in $I`},
		number:   {`#`, `last%`, `$R.k`, `$R.v`},
		record:   {`Rec(#)`, `Rec(last%)`},
		numbers:  {`ids%`, `DOMAIN map%`, `DOMAIN queue%`},
		records:  {`net%`, `net%`, `seen%`},
		sequence: {`queue%`, `logs%[1]`, `logs%[2]`},
		mapping:  {`map%`},
		bag:      {`bag%`},
	}

	// Operations are the forms that bind no name over a large collection.
	operations = map[sort][]string{
		truth: {
			`~$B`, `$B /\ $B`, `$B \/ $B`, `$B => $B`, `$B => $B`, `IF $B THEN $B ELSE $B`,
			`$S \subseteq $S`, `$I \subseteq $I`, `$S = $S`, `$S = {}`, `$Q = $Q`, `$F = $F`,
			`$S \subseteq [k : Nat, v : 0..8]`, `$Q \in Seq([k : Nat, v : 0..8])`, `$I \in SUBSET (0..110)`,
			`$F \in [DOMAIN map% -> [k : Nat, v : 0..8]]`, `logs% \in [1..2 -> Seq([k : Nat, v : 0..8])]`,
			`$S \subseteq [k : 0..(last% + 50), v : 0..8]`, `$Q \in Seq([k : DOMAIN map% \cup $I, v : Nat])`, `$I \in SUBSET (0..(last% + 50))`,
			`logs% \in [1..2 -> Seq([k : 1..(last% + 30), v : 0..8])]`, `map% \in [0..52 -> $S \cup {Rec(0)}]`,
			`BagIn($R, $G)`, `$G \sqsubseteq $G`, `LET ?S == $S IN ¦$B /\ $B`, `LET ?x == $N IN ¦$B`,
			`LET ?Q == $Q IN ¦Len(?Q) <= Len(queue%) /\ SubSeq(queue%, 1, Len(?Q)) = ?Q`,
		},
		number: {
			`$N + 1`, `$N - $N`, `$N \div 2`, `Cardinality($S)`, `Cardinality($I)`, `Len($Q)`,
			`CopiesIn($R, $G)`, `BagCardinality($G)`, `IF $B THEN $N ELSE $N`,
		},
		record:   {`[k |-> $N, v |-> $N]`, `At($Q, $N)`, `At($F, $N)`, `[$R EXCEPT !.v = $N]`, `[$R EXCEPT !.v = $N, !.k = @ + 1, !.v = @ - 1]`},
		numbers:  {`$I \cup $I`, `$I \cap $I`, `$I \ $I`, `$I \cup {$N}`, `DOMAIN $F`, `DOMAIN $Q`, `1..Len($Q)`},
		records:  {`$S \cup $S`, `$S \cap $S`, `$S \ $S`, `$S \cup {$R}`, `$S \ {$R}`, `BagToSet($G)`, `UNION {$S, $S}`, `IF $B THEN $S ELSE $S`},
		sequence: {`Append($Q, $R)`, `Rest($Q)`, `ButLast($Q)`, `$Q \o $Q`, `Set($Q, $N, $R)`, `logs%[Node($N)]`, `[$Q EXCEPT ![1].k = $N, ![1].v = @ + 1, ![2].v = $N, ![1] = $R]`},
		mapping:  {`($N :> $R) @@ $F`, `$F @@ $F`, `Set($F, $N, $R)`, `LET ?x == $N IN ¦[$F EXCEPT ![?x].v = $N, ![?x].k = @ + 1, ![#].k = 0]`},
		bag:      {`$G (+) SetToBag({$R})`, `$G (-) SetToBag({$R})`, `$G (+) $G`, `SetToBag($S)`},
	}

	loops = map[sort][]string{
		truth: {
			`\A ?a \in $S : ¦$B`, `\E ?a \in $S : ¦$B`, `\A ?x \in $I : ¦$B`, `\E ?x \in $I : ¦$B`,
			`\A ?a \in $S : ¦?a.k = $N => $B`, `\E ?a \in $S : ¦?a.k = $N /\ $B`, `\A ?a \in $S : ¦?a.v < 9 \/ $B`,
			`\A ?a, ?b \in $S : ¦?a.k = ?b.k => ?a.v = ?b.v \/ $B`, `\A ?a \in $S, ?b \in $S : ¦?a.k = ?b.k => $B`,
			`\A ?a \in $S : \E ?b \in $S : ¦?b.k = ?a.k /\ $B`, `\A ?a \in $S : ¦?a.k \in DOMAIN map% => map%[?a.k].v <= ?a.v \/ $B`,
			`\A ?x \in DOMAIN map% : LET ?a == map%[?x] IN ¦?a.v < 9 \/ $B`, `\E ?x \in DOMAIN map% : ¦map%[?x].v = 9 /\ $B`,
			`\A ?x, ?y \in DOMAIN map% : ¦map%[?x].k = map%[?y].k => ?x = ?y \/ $B`,
			`\A ?x \in 2..Len(queue%) : ¦queue%[?x - 1].k < queue%[?x].k \/ $B`,
			`\A ?x \in 1..Len(queue%) : ¦queue%[?x] \in $S`, `\A ?x \in DOMAIN queue% : ¦queue%[?x].v < 9 \/ $B`,
			`\A ?x \in 1..Len(queue) : ¦?x <= Len(queue%) /\ queue%[?x] = queue[?x]`,
			`\A n, m \in 1..2 : \A ?x \in 1..Least(Len(logs%[n]), Len(logs%[m])) : ¦logs%[n][?x] = logs%[m][?x] \/ $B`,
			`\A ?y \in 1..2 : \A ?x \in DOMAIN logs%[?y] : ¦logs%[?y][?x].v < 9 \/ $B`,
			`LET ?Q == $Q IN \A ?x \in 1..Len(?Q) : ¦?Q[?x].v < 9 \/ $B`, `LET ?F == $F IN \E ?x \in DOMAIN ?F : ¦?F[?x].v = 9 /\ $B`,
			`\A ?a \in DOMAIN bag% : ¦bag%[?a] < 2 \/ $B`,
			`\E ?x \in $I : ¦[k |-> ?x, v |-> 9] \in $S`, `\E ?a \in $S : ¦?a.v = $N /\ ?a.k = $N /\ $B`,
			`\A ?x, ?y \in DOMAIN queue% : ?x < ?y => queue%[?x].k < queue%[?y].k`,
			`\A n \in 1..2 : \A ?x \in DOMAIN logs%[n] : \A ?y \in DOMAIN logs%[n] : ?x >= ?y => logs%[n][?y].k <= logs%[n][?x].k`,
			`\A ?x, ?y \in DOMAIN map% : ¦(?x /= ?y /\ map%[?x].v > 6) => map%[?x].v /= map%[?y].v`,
			`\A ?x, ?y \in DOMAIN queue% : ¦?x /= ?y => queue%[?x].k /= queue%[?y].k`,
			`\A ?a \in $S : \E ?y \in DOMAIN map% : ¦map%[?y].k = ?a.k /\ $B`, `\A ?a \in $S : \A ?b \in $S : ¦?b.k + 1 = ?a.k => ?b.v < 9`,
			`\A ?x \in DOMAIN map% : \A ?y \in 0..60 : ¦?y \in DOMAIN queue% /\ queue%[?y].k = ?x => queue%[?y].v < 9`,
			`\A ?x \in DOMAIN logs%[1] \cap DOMAIN logs%[2] : ¦logs%[1][?x].v = # => \A ?y \in 1..?x : logs%[1][?y] = logs%[2][?y]`,
		},
		number: {
			`FoldSet(LAMBDA ?a, sum?a : sum?a + ?a.v, 0, $S)`, `FoldSet(LAMBDA ?x, sum?x : At(map%, ?x).v + sum?x, last%, $I)`,
			`Total($F, $I)`, `Total(map%, DOMAIN map%)`, `Weight($S)`, `Clean(16)`,
			`FoldFunction(LAMBDA ?a, sum?a : sum?a + ?a.v, #, $F)`, `FoldLeft(LAMBDA sum?a, ?a : ¦sum?a + $N, 0, queue%)`,
			`LET set?x == $I \cup {0} IN CHOOSE ?x \in set?x : \A ?y \in set?x : ?y <= ?x`,
			`CHOOSE ?x \in DOMAIN map% : \A ?y \in DOMAIN map% : ?x <= ?y`,
			`(CHOOSE ?a \in net% : \A ?b \in net% : ?a.v >= ?b.v).k`, `(CHOOSE ?a \in seen% : \A ?b \in seen% : ?a.v <= ?b.v).k`,
			`Cardinality({?a \in $S : ¦$B})`, `LET ?S == $S IN ¦IF ?S = {} THEN 0 ELSE (CHOOSE ?a \in ?S : \A ?b \in ?S : ?b.k <= ?a.k).v`,
		},
		record: {`LET ?S == {?a \in $S : ?a.v > #} IN ¦IF ?S = {} THEN $R ELSE CHOOSE ?b \in ?S : TRUE`, `CHOOSE ?a \in $S \cup {Rec(0)} : ¦?a = Rec(0) \/ $B`},
		numbers: {
			`{?a.k : ?a \in $S}`, `{?a.v : ?a \in $S}`, `{?x \in $I : ¦$B}`, `{?x \div 2 + last% : ?x \in $I}`,
			`{?x \in DOMAIN map% : ¦map%[?x].v = 9 \/ $B}`, `UNION {{?a.k, ?a.v} : ?a \in $S}`,
			`Reach(12, $I)`, `{?a.k + ?y : ?a \in $S, ?y \in 0..1}`, `{At(logs%[?y], ?x).k : ?y \in 1..2, ?x \in $I}`,
			`{?x \in $I : \A n \in 1..2 : \A ?y \in 1..?x : At(logs%[n], ?y).v < 9}`,
			`{?x \in 1..Len(queue%) : \E ?y \in 1..?x : queue%[?y].v = 9}`,
			`UNION {{?x \in DOMAIN map% : map%[?x].v = ?y} : ?y \in 0..8}`, `UNION {{?x \in DOMAIN map% : map%[?x].k /= ?y} : ?y \in {last%}}`,
		},
		records: {
			`{?a \in $S : ¦$B}`, `{?a \in $S : ¦?a.v = $N}`, `{[?a EXCEPT !.k = @ \div 3] : ?a \in $S}`,
			`{map%[?x] : ?x \in DOMAIN map%}`, `net% \cup seen%`, `seen% \cap net%`, `seen% \ net%`, `Items($Q)`, `Items($F)`, `UNION {Items(logs%[?y]) : ?y \in 1..2}`,
		},
		sequence: {
			`SelectSeq($Q, LAMBDA ?a : ¦$B)`, `SelectSeq($Q, LAMBDA ?a : ?a.v < 9)`,
			`[?x \in 1..Len(queue%) |-> ¦IF $B THEN queue%[?x] ELSE $R]`,
		},
		mapping: {
			`[?x \in $I |-> ¦$R]`, `[?x \in $I |-> At(map%, ?x)]`, `[?x \in DOMAIN map% \ {$N} |-> map%[?x]]`,
			`[?x \in DOMAIN map% |-> IF ?x = $N THEN ¦$R ELSE map%[?x]]`, `[?x \in DOMAIN queue% |-> IF ?x /= $N THEN queue%[?x] ELSE ¦$R]`,
			`[?x \in DOMAIN map% \cup {$N} |-> IF ?x \in DOMAIN map% THEN map%[?x] ELSE ¦$R]`,
			`[?x \in DOMAIN map% |-> IF ?x \in {$N, $N} THEN Rec(9) ELSE IF ?x \notin $I THEN Rec(8) ELSE map%[?x]]`,
		},
	}
)

// A setting is what an expression may use.
type setting struct {
	names  map[sort][]string
	depth  int // the levels of forms that are left
	loops  int // and of those, the loops
	primes bool
}

// A generator writes expressions.
type generator struct {
	*rand.Rand
	names int // made up so far
}

func (g *generator) pick(forms []string) string { return forms[g.IntN(len(forms))] }

func (g *generator) expression(s sort, c setting) string {
	switch {
	case c.depth > 0 && c.loops > 0 && len(loops[s]) > 0 && g.IntN(3) == 0:
		return g.loop(s, c)
	case c.depth > 0 && g.IntN(3) == 0:
		return g.fill(g.pick(operations[s]), c)
	case len(c.names[s]) > 0 && g.IntN(5) > 0:
		return g.pick(c.names[s])
	}
	return g.fill(g.pick(leaves[s]), c)
}

func (g *generator) loop(s sort, c setting) string {
	form := g.pick(loops[s])
	c.loops--
	if strings.Contains(form, "?b") || strings.Contains(form, "?y") { // it is a loop in a loop already
		c.loops = 0
	}
	return g.fill(form, c)
}

// fill returns an expression of a form.
func (g *generator) fill(form string, c setting) string {
	c.depth--
	g.names++
	suffix, prime := strconv.Itoa(g.names), ""
	if c.primes && g.IntN(2) == 0 {
		prime = "'"
	}
	form = strings.ReplaceAll(form, "%", prime)
	head, body, _ := strings.Cut(form, "¦")
	text := g.fillHoles(head, suffix, c)
	outer := c.names
	c.names = map[sort][]string{}
	for s, names := range outer {
		c.names[s] = append(c.names[s], names...)
	}
	for _, name := range []string{"?x", "?y", "?a", "?b", "?S", "?Q", "?F"} {
		isOutOfScope := name == "?a" && strings.HasPrefix(head, "LET ?S")
		if strings.Contains(head, name) && !isOutOfScope {
			c.names[sortOfName[name]] = append(c.names[sortOfName[name]], name[1:]+suffix)
		}
	}
	return "(" + text + g.fillHoles(body, suffix, c) + ")"
}

func (g *generator) fillHoles(form, suffix string, c setting) string {
	var text strings.Builder
	for i := 0; i < len(form); i++ {
		switch form[i] {
		case '$':
			i++
			text.WriteString(g.expression(sortOf[form[i]], c))
		case '?':
			i++
			text.WriteString(form[i:i+1] + suffix)
		case '#':
			text.WriteString(strconv.Itoa(g.IntN(10)))
		default:
			text.WriteByte(form[i])
		}
	}
	return text.String()
}

// randomPreamble has the states, which start large enough to be trees, and the actions
// that change them a little. A record whose v is 9 is rare, so that verdicts turn.
const randomPreamble = `---- MODULE Random ----
EXTENDS Integers, Sequences, FiniteSets, Bags, TLC, SequencesExt, FiniteSetsExt, Functions
VARIABLES net, seen, ids, queue, logs, map, bag, last
vars == <<net, seen, ids, queue, logs, map, bag, last>>
Rec(i) == [k |-> i, v |-> i % 7]
Odd(i) == [k |-> i % 60, v |-> IF i % 4 = 0 THEN 9 ELSE (i % 60) % 7]
Node(i) == 1 + (i % 2)
Least(i, j) == IF i < j THEN i ELSE j
Items(f) == {f[i] : i \in DOMAIN f}
At(f, i) == IF i \in DOMAIN f THEN f[i] ELSE Rec(0)
Set(f, i, r) == IF i \in DOMAIN f THEN [f EXCEPT ![i] = r] ELSE f
Rest(q) == IF q = <<>> THEN q ELSE Tail(q)
ButLast(q) == SubSeq(q, 1, Len(q) - 1)
Mended(f) == IF \E i \in DOMAIN f : f[i].v = 9 THEN LET j == CHOOSE i \in DOMAIN f : f[i].v = 9 IN [f EXCEPT ![j] = Rec(j)] ELSE f
Init == /\ net = {Rec(i) : i \in 1..52} /\ seen = {Rec(i) : i \in 1..66} /\ ids = {i \in 0..70 : i % 9 /= 8}
        /\ queue = [i \in 1..52 |-> Rec(i)] /\ logs = [n \in 1..2 |-> [i \in 1..(45 + 5 * n) |-> Rec(i)]]
        /\ map = [i \in 0..52 |-> Rec(i)] /\ bag = SetToBag({Rec(i) : i \in 1..52}) /\ last = 0
Sent(i) == net' = net \cup {Odd(i)} /\ seen' = seen \cup {Rec(i)} /\ UNCHANGED <<ids, queue, logs, map, bag, last>>
Lose(i) == net' = {m \in net : m.v /= 9 /\ m.k /= i} /\ ids' = ids \ {i} /\ UNCHANGED <<seen, queue, logs, map, bag, last>>
Push(i) == queue' = Append(queue, Rec(Len(queue) + 1)) /\ ids' = ids \cup {i} /\ UNCHANGED <<net, seen, logs, map, bag, last>>
Pop(i) == queue' = (IF i % 3 = 0 THEN Rest(queue) ELSE ButLast(queue)) /\ UNCHANGED <<net, seen, ids, logs, map, bag, last>>
Amend(i) == queue' = Set(queue, i, Odd(i)) /\ logs' = [logs EXCEPT ![Node(i \div 4)] = Set(@, i, Odd(i))] /\ UNCHANGED <<net, seen, ids, map, bag, last>>
Copy(i) == logs' = [logs EXCEPT ![Node(i)] = IF i % 5 = 0 THEN ButLast(@) ELSE Append(@, Rec(Len(@) + 1))] /\ UNCHANGED <<net, seen, ids, queue, map, bag, last>>
Stored(i) == map' = (i :> Odd(i)) @@ map /\ bag' = bag (+) SetToBag({Odd(i)}) /\ UNCHANGED <<net, seen, ids, queue, logs, last>>
Drop(i) == map' = [j \in DOMAIN map \ {i} |-> map[j]] /\ bag' = bag (-) SetToBag({m \in DOMAIN bag : bag[m] > 1}) /\ UNCHANGED <<net, seen, ids, queue, logs, last>>
Mend(i) == map' = Mended(map) /\ queue' = Mended(queue) /\ logs' = [n \in 1..2 |-> Mended(logs[n])] /\ UNCHANGED <<net, seen, ids, bag, last>>
Find(i) == \E j \in DOMAIN queue : queue[j].k = i /\ last' = j /\ UNCHANGED <<net, seen, ids, queue, logs, map, bag>>
Send(i) == Sent(i)
RECURSIVE Total(_, _), Weight(_), Reach(_, _), Clean(_)
Reach(n, S) == IF n = 0 THEN S ELSE UNION {{x, At(map, x).k} : x \in Reach(n - 1, S)}
Clean(n) == IF n = 0 THEN 35 ELSE IF \A j \in 1..Clean(n - 1) : At(queue, j).v < 9 THEN 35 + n ELSE 35
Total(f, S) == IF S = {} THEN 0 ELSE LET x == CHOOSE y \in S : TRUE IN At(f, x).v + Total(f, S \ {x})
Weight(S) == IF S = {} THEN last ELSE LET x == CHOOSE y \in S : TRUE IN Weight(S \ {x}) + x.v * Cardinality(S)
Put(i) == Stored(i)
Note(i) == last' = i /\ UNCHANGED <<net, seen, ids, queue, logs, map, bag>>
`

var randomActions = []string{"Send", "Lose", "Push", "Pop", "Amend", "Copy", "Put", "Drop", "Mend", "Note", "Guarded", "Pick", "Find"}

// randomSpec returns a module and its .cfg file. The views are definitions that
// are compared by their values, which tell more than a verdict does.
func randomSpec(r *rand.Rand) (module, config string, views []string) {
	g := &generator{Rand: r}
	ofState := setting{depth: 3, loops: 2}
	ofStep := setting{depth: 3, loops: 2, primes: true}
	ofAction := setting{depth: 2, loops: 1, names: map[sort][]string{number: {"i"}}}
	ofPick := setting{depth: 1, names: map[sort][]string{number: {"i"}, record: {"m"}}}

	lines := []string{randomPreamble}
	define := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	define(`Guarded(i) == IF %s THEN Sent(i) ELSE %s /\ Stored(i)`, g.loop(truth, ofAction), g.expression(truth, ofAction))
	define(`Pick(i) == \E m \in %s : m.k = i /\ %s /\ last' = m.v /\ UNCHANGED <<net, seen, ids, queue, logs, map, bag>>`, g.expression(records, ofAction), g.expression(truth, ofPick))
	define(`Next == \E i \in Nat : %s(i)`, strings.Join(randomActions, `(i) \/ `))
	for i := range 3 {
		define("Invariant%d == %s", i, g.loop(truth, ofState))
	}
	define("Invariant3 == %s", g.fill(g.pick(operations[truth]), ofState))
	define("Property0 == [][%s]_vars", g.loop(truth, ofStep))
	define("Property1 == [][%s]_vars", g.fill(g.pick(operations[truth]), ofStep))
	for i := range 3 {
		s := number + sort(g.IntN(int(bag)))
		forms := append(append([]string{}, operations[s]...), loops[s]...)
		define("View%d == %s", i, g.fill(g.pick(forms), setting{depth: 3, loops: 1}))
		views = append(views, fmt.Sprint("View", i))
	}
	for i, s := range []sort{number, numbers, records, sequence, mapping} {
		define("Loop%d == %s", i, g.loop(s, setting{depth: 2, loops: 1}))
		views = append(views, fmt.Sprint("Loop", i))
	}
	define("====")
	config = "INIT Init NEXT Next INVARIANTS Invariant0 Invariant1 Invariant2 Invariant3 PROPERTIES Property0 Property1"
	return strings.Join(lines, "\n"), config, views
}
