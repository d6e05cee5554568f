---- MODULE Apalache ----
LOCAL INSTANCE Integers
LOCAL INSTANCE SequencesExt
LOCAL INSTANCE FiniteSetsExt

target := source == target = source
Guess(set) == CHOOSE element \in set : TRUE
Skolem(formula) == formula
Expand(set) == set
ConstCardinality(formula) == formula
SetAsFun(pairs) == [key \in {pair[1] : pair \in pairs} |-> (CHOOSE pair \in pairs : pair[1] = key)[2]]
MkSeq(length, Item(_)) == [i \in 1..length |-> Item(i)]
FunAsSeq(function, length, capacity) == [i \in 1..(IF length < capacity THEN length ELSE capacity) |-> function[i]]
ApaFoldSet(Op(_, _), start, set) == FoldSet(LAMBDA element, total : Op(total, element), start, set)
ApaFoldSeqLeft(Op(_, _), start, sequence) == FoldLeft(Op, start, sequence)
Repeat(Op(_, _), times, start) == FoldLeft(Op, start, [i \in 1..times |-> i])
====
