---- MODULE Bitwise ----
\* Its operators are written in Go.
====
