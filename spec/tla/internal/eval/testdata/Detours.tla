---- MODULE Detours ----
\* Each view has the form of a short cut, and is cheap by its definition.
EXTENDS Integers, FiniteSets
VARIABLE next
Init == next = [n \in 1..60 |-> 1 + (n % 60)]
Next == UNCHANGED next

RECURSIVE Reach(_), Sums(_), Prefix(_), Sorted(_), Newest(_), Guarded(_), Broken(_)
Reach(n) == IF n = 0 THEN 1..60 ELSE UNION {{x, next[x]} : x \in Reach(n - 1)}
Sums(n) == IF n = 0 THEN 1..60 ELSE {next[x] + y : x \in Sums(n - 1), y \in {0}}
Prefix(n) == IF n = 0 THEN 0 ELSE IF \A j \in 1..Prefix(n - 1) : next[j] > j THEN n ELSE 0
Sorted(n) == IF n = 0 THEN 0 ELSE IF \A j \in 1..Sorted(n - 1) : \A k \in 1..3 : j < k => next[j] < next[k] THEN n ELSE 0
Entries == {[id |-> next[x]] : x \in 1..60}
Newest(n) == IF n = 0 THEN Entries ELSE Entries \cup {CHOOSE a \in Newest(n - 1) : \A b \in Entries : b.id >= a.id}
Guarded(n) == IF n = 0 THEN {1} ELSE IF \A x \in Guarded(n - 1) : next[1] = 0 => x = 0 THEN {1} ELSE {}
Broken(n) == CASE n = 0 -> next[0] [] n < 0 -> 3 [] OTHER -> IF \A j, k \in 1..Broken(n - 1) : j < k => next[j] < next[k] THEN 1 ELSE 2

Union == Cardinality(Reach(30))
Image == Cardinality(Sums(30))
UpTo == Prefix(30)
Neighbours == Sorted(30)
Extreme == Cardinality(Newest(30))
Guard == Cardinality({y \in 1..32 : next[y] \notin Guarded(30 + y)})
NoValue == Broken(1)

\* One long range must not make the short ones long.
Below(a, k) == \A j \in 1..k : j + a > next[1] - 2
ShortRanges == Cardinality({p \in {<<0, 5000>>} \cup ((1..50) \X {40}) : \A a \in {p[1]}, k \in {p[2]} : Below(a, k)})

\* The search ends early, so an index of the whole range would never pay.
EarlyEnd == Cardinality({x \in 1..9 : \E y \in 1..20000000 : y + 1 = next[x]})

\* A clock may be far ahead of anything that the state holds.
Clock == LET even == {t \in 0..(next[1] * 6000000) : t % 2 = 0} IN 4 \in even
====
