package zookeeper

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// The recipe for logs that were printed as text sees one file at a time, so it cannot
// count a majority. This file adds what those dumps show only together.

const dumpHeading = "ZooKeeper Transactional Log File"

// longestResent is the longest stretch that a server must be sent by its leader. One that
// lacks more may have been synced by a snapshot, which a dump does not show.
const longestResent = 400

// A dump is the printed logs in one server's folder.
type dump struct {
	server  string
	lines   map[zxid]record.Position
	ordered []zxid
}

// CompareDumps returns a log of Consensus in which a server contradicts the majority,
// if it began an epoch without a transaction that they had stored. Otherwise it returns none.
func CompareDumps(files []bundle.File, settings record.Settings) []store.Member {
	if settings.Spec != record.Consensus {
		return nil
	}
	dumps := readDumps(files)
	for _, d := range dumps {
		for i := 1; i < len(d.ordered); i++ {
			last, first := d.ordered[i-1], d.ordered[i]
			if first.counter() != 1 {
				continue
			}
			if holders := holdersOfDropped(dumps, last+1, first); len(holders) > len(dumps)/2 {
				return []store.Member{contradiction(d, last, first, holders, len(dumps))}
			}
		}
	}
	return nil
}

// holdersOfDropped returns the servers that hold a transaction, and that have neither
// gone on to the first of a later epoch nor got so far ahead that a snapshot was due.
// The recipe compares those that have gone on.
func holdersOfDropped(dumps []*dump, dropped, first zxid) (holders []*dump) {
	for _, d := range dumps {
		_, holds := d.lines[dropped]
		_, isFarAhead := d.lines[dropped+longestResent]
		if holds && !isFarAhead && d.ordered[len(d.ordered)-1].epoch() == dropped.epoch() && dropped.epoch() < first.epoch() {
			holders = append(holders, d)
		}
	}
	return holders
}

func contradiction(d *dump, last, first zxid, holders []*dump, servers int) store.Member {
	instance := fmt.Sprintf("%v, as epoch %d found it", last+1, first.epoch())
	choose := func(d *dump, at zxid, value string) record.Record {
		return record.Record{Action: record.Choose, Position: d.lines[at], Acceptor: d.server, Instance: instance, Value: spec.StringValue(value)}
	}
	found := &fixedDecoder{}
	var names []string
	for _, holder := range holders {
		found.records = append(found.records, choose(holder, last+1, "stored"))
		names = append(names, holder.server)
	}
	dropping := choose(d, first, "missing")
	dropping.Raft = &record.RaftDetail{Difference: fmt.Sprintf(
		"began epoch %d without zxid %v, which %s had stored", first.epoch(), last+1, strings.Join(names, " and "))}
	found.records = append(found.records, dropping)
	found.warnings = []batch.Notice{{Kind: batch.Warning, At: d.lines[first], Text: fmt.Sprintf(
		"zxid %v counts as lost if these %d servers are the whole ensemble, and no file of %s is missing", last+1, servers, d.server)}}
	return store.Member{Name: "the dumps together", Open: func(record.Settings) store.Decoder {
		again := *found
		return &again
	}}
}

// readDumps returns the zxids of each folder that has dumps. Whatever is wrong with a
// file, the recipe reports.
func readDumps(files []bundle.File) (dumps []*dump) {
	byFolder := map[string]*dump{}
	for _, file := range files {
		folder := filepath.Dir(file.Name)
		for z, line := range zxidsIn(file) {
			if byFolder[folder] == nil {
				name := filepath.Base(strings.TrimSuffix(folder, string(filepath.Separator)+versionFolder))
				byFolder[folder] = &dump{server: name, lines: map[zxid]record.Position{}}
				dumps = append(dumps, byFolder[folder])
			}
			byFolder[folder].lines[z] = record.Position{File: file.Name, Line: line}
		}
	}
	for _, d := range dumps {
		d.ordered = slices.Sorted(maps.Keys(d.lines))
	}
	return dumps
}

// zxidsIn returns the line of each transaction in a file, if that is a dump.
func zxidsIn(file bundle.File) map[zxid]int {
	if file.Open == nil {
		return nil
	}
	text, err := file.Open()
	if err != nil {
		return nil
	}
	defer func() { _ = text.Close() }() // it was only read
	const longestLine = 64 << 20
	scanner := bufio.NewScanner(text)
	scanner.Buffer(nil, longestLine)
	if !scanner.Scan() || !strings.HasPrefix(scanner.Text(), dumpHeading) {
		return nil
	}
	lines := map[zxid]int{}
	for line := 2; scanner.Scan(); line++ {
		before, after, _ := strings.Cut(scanner.Text(), " zxid 0x")
		digits, _, _ := strings.Cut(after, " ")
		if z, err := strconv.ParseUint(digits, 16, 64); err == nil && strings.Contains(before, " cxid 0x") {
			lines[zxid(z)] = line
		}
	}
	if scanner.Err() != nil {
		return nil
	}
	return lines
}

// A fixedDecoder yields records that are known already.
type fixedDecoder struct {
	records  []record.Record
	warnings []batch.Notice
}

func (d *fixedDecoder) Decode(dst []record.Record) ([]record.Record, error) {
	return append(dst, d.records...), io.EOF
}

func (d *fixedDecoder) TakeWarnings() []batch.Notice {
	warnings := d.warnings
	d.warnings = nil
	return warnings
}

func (d *fixedDecoder) Close() error { return nil }
