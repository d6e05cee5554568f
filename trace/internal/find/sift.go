package find

import (
	"context"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// This file tells the logs in a directory or an archive from its other files.

// A Reader is what this package borrows from the later stages.
type Reader struct {
	// Read yields the records of a file, up to its end or to an error.
	Read func(context.Context, record.Settings, *File) iter.Seq[Reading]
	// LineTest returns a test of one line of the named file, read by itself.
	LineTest func(settings record.Settings, name string) func(line []byte) (isStep, isPartOfStep bool)
}

// A Reading is a record, or the error that ends a file. With neither, it says that
// a file without steps may have lost one.
type Reading struct {
	Record       *record.Record
	Err          error
	AfterChatter bool // some line so far was no record
}

// A probe is what the start of a file has shown.
type probe struct {
	fate      Fate // as far as the file tells by itself
	headers   []*record.Settings
	acceptors []string // of its first steps
}

// probeSize is how many steps of each file are looked at.
const probeSize = 64

// setAside gives saved reports and setup files their fates, before they are read as logs.
func (r Reader) setAside(ctx context.Context, settings record.Settings, files []*File) {
	for _, file := range files {
		switch {
		case file.Size == 0 || file.Open == nil: // it may be a pipe
		case file.Fate == "" && file.isSetup():
			file.Fate = Setup
		case file.Fate != ReplicaPart && file.startsLikeReport() && r.reportFate(ctx, settings, file) == SavedReport:
			file.Fate = SavedReport
		}
	}
}

// sift decides the fates that are still open. It returns the settings with what
// the headers add about reading.
func (r Reader) sift(ctx context.Context, settings record.Settings, files []*File) record.Settings {
	if !slices.ContainsFunc(files, func(f *File) bool { return f.Fate == "" }) {
		return settings
	}
	files = slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return f.Fate == ReplicaPart || f.Fate.AddsNothing() })
	probes, settings := r.probeAll(ctx, settings, files)
	acting := map[string]bool{}
	for _, p := range probes {
		for _, name := range p.acceptors {
			acting[name] = true
		}
	}
	isInDoubt := func(p probe) bool { return p.fate == Chatter && len(p.headers) > 0 && !p.describes(acting) }
	if slices.ContainsFunc(probes, isInDoubt) {
		for i, file := range files {
			if probes[i].fate == Log {
				r.addAcceptors(ctx, settings, file, acting)
			}
		}
	}
	for i, file := range files {
		switch p := probes[i]; {
		case p.fate == Log:
			file.Fate = Log
		case file.Fate == Given:
		case p.fate != Malformed && p.describes(acting):
			file.Fate = Header
		case p.fate == Unreadable || !file.isBinary():
			file.Fate = p.fate
		case file.store != nil:
			file.Fate = Stray
		default:
			file.Fate = Binary
		}
	}
	return settings
}

// addAcceptors reads all of a log, since the acceptors of a header may start late.
func (r Reader) addAcceptors(ctx context.Context, settings record.Settings, file *File, acting map[string]bool) {
	for read := range r.Read(ctx, settings, file) {
		if rec := read.Record; rec != nil && rec.Acceptor != "" && !acting[rec.Acceptor] {
			acting[strings.Clone(rec.Acceptor)] = true
		}
	}
}

// probeAll probes the files. If a header gives a spec or a map, those without
// steps are probed again with it.
func (r Reader) probeAll(ctx context.Context, settings record.Settings, files []*File) ([]probe, record.Settings) {
	probes := make([]probe, len(files))
	for again := true; again; {
		for i, file := range files {
			if probes[i].fate != Log {
				probes[i] = r.probe(ctx, settings, file)
			}
		}
		again = false
		for _, p := range probes {
			for _, header := range p.headers {
				if header.Spec != "" && settings.Spec == "" || header.Map != nil && settings.Map == nil {
					settings = settings.Over(record.Settings{Spec: header.Spec, Map: header.Map, NoBallot: header.NoBallot, BallotsOnly: header.BallotsOnly})
					again = true
				}
			}
		}
	}
	return probes, settings
}

// describes reports whether the file has a header for a run with these acceptors.
// The system's own config file may list "acceptors" too, by other names.
func (p probe) describes(acting map[string]bool) bool {
	return slices.ContainsFunc(p.headers, func(header *record.Settings) bool {
		return len(acting) == 0 || header.Acceptors == nil || slices.ContainsFunc(header.Acceptors, func(name string) bool { return acting[name] })
	})
}

// probe reads the first steps of a file.
func (r Reader) probe(ctx context.Context, settings record.Settings, file *File) probe {
	if file.Input == nil && file.Open == nil {
		return probe{fate: Unreadable}
	}
	if settings.Module != nil && settings.Module.ReadsLog {
		return probe{fate: file.fateByLooks()}
	}
	p := probe{fate: Chatter}
	steps := 0
	for read := range r.Read(ctx, settings, file) {
		startsWithChatter := steps == 0 && read.AfterChatter
		switch {
		case startsWithChatter && isDocumentation(file.Name):
			return probe{fate: Documentation}
		case startsWithChatter && file.Fate != Given && r.reportFate(ctx, settings, file) != "":
			return probe{fate: Documentation}
		case read.Err == nil && read.Record == nil:
			if file.Fate == Given || !file.isBinary() {
				p.fate = Log
			}
		case read.Err == nil && read.Record.Action == record.Header:
			p.headers = append(p.headers, read.Record.Settings)
		case read.Err == nil:
			steps++
			p.fate = Log
			if read.Record.Acceptor != "" {
				p.acceptors = append(p.acceptors, read.Record.Acceptor)
			}
		case steps > 0 || file.Fate == Given || r.isDamagedLog(ctx, settings, file, read.Err):
			p.fate = Log
		default:
			p.fate = Malformed
		}
		if steps == probeSize {
			break
		}
	}
	return p
}

// fateByLooks returns what a file seems to be if its steps cannot be told.
func (f *File) fateByLooks() Fate {
	switch {
	case f.Fate == Given:
		return Log
	case f.isBinary():
		return Binary
	case isDocumentation(f.Name):
		return Documentation
	}
	return Log
}

func isDocumentation(name string) bool {
	name = strings.ToLower(filepath.Base(name))
	return strings.HasPrefix(name, "readme") || slices.Contains([]string{".md", ".rst", ".yaml", ".yml"}, filepath.Ext(name))
}
