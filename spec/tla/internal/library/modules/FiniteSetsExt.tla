---- MODULE FiniteSetsExt ----
EXTENDS Integers, FiniteSets, Folds, Functions

ReduceSet(combine(_, _), items, start) == FoldSet(combine, start, items)
MapThenSumSet(transform(_), items) == FoldSet(LAMBDA item, total : total + transform(item), 0, items)
SumSet(items) == FoldSet(LAMBDA item, total : total + item, 0, items)
ProductSet(items) == FoldSet(LAMBDA item, total : total * item, 1, items)
Quantify(items, holds(_)) == Cardinality({item \in items : holds(item)})

FlattenSet(sets) == UNION sets
SymDiff(left, right) == (left \cup right) \ (left \cap right)

\* The ways to take one element from each set.
Choices(sets) ==
  FoldSet(LAMBDA items, ways : {way \cup {item} : way \in ways, item \in items}, {{}}, sets)

ChooseUnique(items, holds(_)) ==
  LET found == {item \in items : holds(item)}
  IN  CHOOSE item \in found : found = {item}
====
