---- MODULE Relation ----
EXTENDS Naturals, FiniteSets

\* Each property has a form for an operator, and one for a function from pairs to booleans.

LOCAL AllCompare(related(_, _), items) == \A one, two \in items : one = two \/ related(one, two) \/ related(two, one)

IsReflexiveUnder(related(_, _), items) ==
  \A one \in items : related(one, one)
IsReflexive(table, items) == IsReflexiveUnder(LAMBDA one, two : table[one, two], items)

IsIrreflexiveUnder(related(_, _), items) ==
  ~ \E one \in items : related(one, one)
IsIrreflexive(table, items) == IsIrreflexiveUnder(LAMBDA one, two : table[one, two], items)

IsSymmetricUnder(related(_, _), items) ==
  \A one, two \in items : related(one, two) => related(two, one)
IsSymmetric(table, items) == IsSymmetricUnder(LAMBDA one, two : table[one, two], items)

IsAntiSymmetricUnder(related(_, _), items) ==
  \A one, two \in items : one = two \/ ~related(one, two) \/ ~related(two, one)
IsAntiSymmetric(table, items) == IsAntiSymmetricUnder(LAMBDA one, two : table[one, two], items)

IsAsymmetricUnder(related(_, _), items) ==
  \A one, two \in items : related(one, two) => ~related(two, one)
IsAsymmetric(table, items) == IsAsymmetricUnder(LAMBDA one, two : table[one, two], items)

IsTransitiveUnder(related(_, _), items) ==
  \A one, two \in items : related(one, two) => \A three \in items : related(two, three) => related(one, three)
IsTransitive(table, items) == IsTransitiveUnder(LAMBDA one, two : table[one, two], items)

IsStrictlyPartiallyOrderedUnder(related(_, _), items) ==
  IsIrreflexiveUnder(related, items) /\ IsTransitiveUnder(related, items)
IsStrictlyPartiallyOrdered(table, items) == IsStrictlyPartiallyOrderedUnder(LAMBDA one, two : table[one, two], items)

IsPartiallyOrderedUnder(related(_, _), items) ==
  IsReflexiveUnder(related, items) /\ IsAntiSymmetricUnder(related, items) /\ IsTransitiveUnder(related, items)
IsPartiallyOrdered(table, items) == IsPartiallyOrderedUnder(LAMBDA one, two : table[one, two], items)

IsStrictlyTotallyOrderedUnder(related(_, _), items) ==
  IsStrictlyPartiallyOrderedUnder(related, items) /\ AllCompare(related, items)
IsStrictlyTotallyOrdered(table, items) == IsStrictlyTotallyOrderedUnder(LAMBDA one, two : table[one, two], items)

IsTotallyOrderedUnder(related(_, _), items) ==
  IsPartiallyOrderedUnder(related, items) /\ AllCompare(related, items)
IsTotallyOrdered(table, items) == IsTotallyOrderedUnder(LAMBDA one, two : table[one, two], items)

ReflexiveTransitiveClosure(table, items) ==
  TransitiveClosure([one, two \in items |-> one = two \/ table[one, two]], items)
IsConnected(table, items) ==
  LET reaches == ReflexiveTransitiveClosure(table, items)
  IN  \A pair \in DOMAIN reaches : reaches[pair]
====
