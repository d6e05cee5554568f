---- MODULE TLC ----
\* These print nothing, and so do not evaluate what they would print.
Print(message, result) == result
PrintT(message) == TRUE
====
