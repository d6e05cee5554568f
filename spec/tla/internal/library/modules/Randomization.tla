---- MODULE Randomization ----
\* Its operators are written in Go.
====
