---- MODULE BagsExt ----
LOCAL INSTANCE Integers
LOCAL INSTANCE Folds

BagRemoveAll(bag, item) == [kept \in (DOMAIN bag) \ {item} |-> bag[kept]]
SumBag(bag) == FoldBag(LAMBDA total, item : total + item, 0, bag)
ProductBag(bag) == FoldBag(LAMBDA total, item : total * item, 1, bag)

MapThenFoldBag(combine(_, _), start, transform(_), pick(_), bag) ==
  LET copies(item) == FoldBag(combine, start, [image \in {transform(item)} |-> bag[item]])
  IN  MapThenFoldSet(combine, start, copies, pick, DOMAIN bag)
====
