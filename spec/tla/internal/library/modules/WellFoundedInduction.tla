---- MODULE WellFoundedInduction ----
EXTENDS NaturalsInduction

\* An order is a set of pairs, with the lesser first.

OpToRel(precedes(_, _), items) == {pair \in items \X items : precedes(pair[1], pair[2])}
SetLessThan(bound, order, items) == {item \in items : <<item, bound>> \in order}
PreImage(image(_), items, order) == OpToRel(LAMBDA low, high : <<image(low), image(high)>> \in order, items)
IsTransitivelyClosedOn(order, items) ==
  \A high \in items : \A low \in SetLessThan(high, order, items) :
    SetLessThan(low, order, items) \subseteq SetLessThan(high, order, items)
IsWellFoundedOn(order, items) ==
  \A some \in SUBSET items : some = {} \/ \E least \in some : SetLessThan(least, order, some) = {}
LexPairOrdering(major, minor, firsts, seconds) ==
  OpToRel(LAMBDA low, high : <<low[1], high[1]>> \in major \/ (low[1] = high[1] /\ <<low[2], high[2]>> \in minor),
          firsts \X seconds)

WFInductiveDefines(fun, items, step(_, _)) == fun = [item \in items |-> step(fun, item)]
OpDefinesFcn(fun, items, step(_, _)) == fun = CHOOSE any : WFInductiveDefines(any, items, step)
WFDefOn(order, items, step(_, _)) ==
  \A left, right : \A item \in items :
    (\A lesser \in SetLessThan(item, order, items) : left[lesser] = right[lesser]) => step(left, item) = step(right, item)
====
