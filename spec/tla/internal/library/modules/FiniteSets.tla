---- MODULE FiniteSets ----
\* Its operators are written in Go.
====
