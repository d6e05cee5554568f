---- MODULE TLCExt ----
LOCAL INSTANCE TLC

AssertEq(left, right) == left = right
TLCDefer(expression) == TRUE
TLCNoOp(expression) == expression
TLCCache(expression, key) == expression
TLCEvalDefinition(definition) == definition
PickSuccessor(condition) == TRUE
====
