---- MODULE FiniteSetTheorems ----
EXTENDS FiniteSets, Sequences, Functions, WellFoundedInduction

FiniteSubsetsOf(items) == {some \in SUBSET items : IsFiniteSet(some)}
StrictSubsetOrdering(items) == OpToRel(LAMBDA part, whole : part # whole /\ part \subseteq whole, SUBSET items)
====
