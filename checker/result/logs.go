package result

// A LogView shows the logs of Raft nodes around one index, side by side.
type LogView struct {
	First uint64 // the index of each row's first cell
	Index uint64 // the index in question
	Rows  []LogRow
	// Voters are those in force at Index, or nil if the logs do not tell.
	// Outgoing is the other half of a joint configuration.
	Voters, Outgoing []string
}

// A LogRow is one node of a [LogView].
type LogRow struct {
	Node  string
	Term  string // the last that it stored, or ""
	Cells []LogCell
}

// A LogCell is what a node holds at one index.
type LogCell struct {
	Term      string // of the entry, or "" if the node has none or it is Unknown
	Value     string // as it is shown, or "" if the entry is known only from a snapshot
	Unknown   bool   // the index lies before the start of what the node has logged
	Committed bool   // by this node
	Change    bool   // the entry is a change of the voters
}
