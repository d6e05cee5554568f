---- MODULE NaturalsInduction ----
EXTENDS Integers, TLAPS

\* What theorems about functions that are defined by recursion assume and conclude.

NatInductiveDefConclusion(fun, first, step(_, _)) ==
  fun = [place \in Nat |-> IF place = 0 THEN first ELSE step(fun[place - 1], place)]
NatInductiveDefHypothesis(fun, first, step(_, _)) ==
  fun = CHOOSE any : NatInductiveDefConclusion(any, first, step)
FiniteNatInductiveDefConclusion(fun, first, step(_, _), low, high) ==
  fun = [place \in low..high |-> IF place = low THEN first ELSE step(fun[place - 1], place)]
FiniteNatInductiveDefHypothesis(fun, first, step(_, _), low, high) ==
  fun = CHOOSE any : FiniteNatInductiveDefConclusion(any, first, step, low, high)
====
