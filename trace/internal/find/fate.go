package find

import (
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// A Fate says what a file was taken for, and so whether it is checked.
type Fate string

// The fates of files that may hold steps.
const (
	Log         Fate = "log"          // it has a step, or may have lost one
	Given       Fate = "given"        // it was given by name, so it is read whatever it holds
	Replica     Fate = "replica"      // it is a data directory, which is read as one log
	ReplicaPart Fate = "replica part" // a Replica accounts for it
)

// The fates of files that have no step.
const (
	Header        Fate = "header"        // it has settings for the run, and is read for them
	Chatter       Fate = "chatter"       // it is text of which no line is a step
	Documentation Fate = "documentation" // its steps are examples
	Malformed     Fate = "malformed"     // it cannot be read as a log, and no line of it is like a step
	Binary        Fate = "binary"        // it is no text
	Stray         Fate = "stray"         // a store recognises it, but it belongs to no Replica
	Unreadable    Fate = "unreadable"    // it is a device, a loop of links or the like
)

// The fates of files that are known to add nothing to the run.
const (
	SavedReport Fate = "saved report" // tracecheck wrote it
	Setup       Fate = "setup"        // it is a config file, a script or a spec
	Copy        Fate = "copy"         // another log has all of its text
)

// IsStepless reports whether the file was found to have no step, though it might have had some.
func (f Fate) IsStepless() bool {
	return f != Log && f != Given && f != Replica && f != ReplicaPart && !f.AddsNothing()
}

// AddsNothing reports whether the run is the same without the file.
func (f Fate) AddsNothing() bool { return f == SavedReport || f == Setup || f == Copy }

// A File is a file or a data directory of the run.
type File struct {
	bundle.File // its Open may be nil if it is an Input
	Fate        Fate
	Input       *Input               // set if it was itself given, and not found within what was
	Decode      func() store.Decoder // set for a Replica
	Gaps        []record.Gap         // why a valid run means less, given what became of the file

	store *store.Store // the one that recognises it, if any
}

// NoteGap notes that what became of the file makes a valid run mean less.
func (f *File) NoteGap(kind record.GapKind, text string) {
	f.Gaps = append(f.Gaps, record.Gap{Kind: kind, Message: text, Position: record.Position{File: f.Name}})
}

// whyUnread has the fates that leave open whether a file holds steps, each with its cause.
var whyUnread = map[Fate]string{
	Binary:     "it is not text",
	Stray:      "it belongs to no data directory that was given",
	Unreadable: "it is no file that can be opened",
}

// AllGaps returns the gaps that were noted, or else the one that the fate implies.
func (f *File) AllGaps() []record.Gap {
	if cause := whyUnread[f.Fate]; cause != "" && len(f.Gaps) == 0 {
		text := f.Name + " was not read, since " + cause + "; if it is no log, leave it out"
		return []record.Gap{{Kind: record.GapUnread, Message: text, Position: record.Position{File: f.Name}}}
	}
	return f.Gaps
}

// Logs returns the files that are to be read. If none has a step, it adds those
// that are text, so that reading them can tell why.
func Logs(files []*File) []*File {
	read := []Fate{Log, Given, Replica, Header}
	if !slices.ContainsFunc(files, func(f *File) bool { return f.Fate == Log || f.Fate == Replica }) {
		read = append(read, Chatter, Documentation)
	}
	return slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return !slices.Contains(read, f.Fate) })
}
