// Package script runs a jq program over the lines of a log, as jq -nR would.
//
// The program sees the lines and the log's name, and nothing else: no
// environment, no file and no network. It is stopped if it loops, floods or
// fills the memory, and it cannot give a number that has been rounded.
package script
