---- MODULE Naturals ----
\* Its operators are written in Go.
====
