---- MODULE Sequences ----
\* Its operators are written in Go.
====
