---- MODULE Functions ----
EXTENDS Integers, Folds

Restrict(fun, keys) == [key \in keys |-> fun[key]]
RestrictDomain(fun, keeps(_)) == [key \in {any \in DOMAIN fun : keeps(any)} |-> fun[key]]
RestrictValues(fun, keeps(_)) == RestrictDomain(fun, LAMBDA key : keeps(fun[key]))
IsRestriction(part, whole) == \A key \in DOMAIN part : key \in DOMAIN whole /\ part[key] = whole[key]
Pointwise(left, right, combine(_, _)) == [key \in DOMAIN left |-> combine(left[key], right[key])]

Inverse(fun, from, to) ==
  LET images == Range(fun)
  IN  [image \in to |-> CHOOSE key \in from : image \notin images \/ fun[key] = image]
AntiFunction(fun) == [image \in Range(fun) |-> CHOOSE key \in DOMAIN fun : fun[key] = image]

Injection(from, to) == {fun \in [from -> to] : IsInjective(fun)}
Surjection(from, to) == {fun \in [from -> to] : Range(fun) = to}
Bijection(from, to) == {fun \in Surjection(from, to) : IsInjective(fun)}
ExistsInjection(from, to) == \E fun \in Injection(from, to) : TRUE
ExistsSurjection(from, to) == \E fun \in Surjection(from, to) : TRUE
ExistsBijection(from, to) == \E fun \in Bijection(from, to) : TRUE

FoldFunction(combine(_, _), start, fun) == FoldFunctionOnSet(combine, start, fun, DOMAIN fun)
SumFunctionOnSet(fun, keys) == FoldFunctionOnSet(LAMBDA item, total : total + item, 0, fun, keys)
SumFunction(fun) == SumFunctionOnSet(fun, DOMAIN fun)
====
