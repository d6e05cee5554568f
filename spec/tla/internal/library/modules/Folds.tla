---- MODULE Folds ----
\* Its operators are written in Go.
====
