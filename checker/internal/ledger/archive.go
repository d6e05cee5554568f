package ledger

import (
	"encoding/binary"

	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/spec"
)

// packedAt returns the instance that is archived at a location, with every vote
// and the line that cast it. It returns nil if that cannot be read back from disk.
func (g *Group) packedAt(p location) []byte {
	if p == unreadable {
		return nil
	}
	return g.archive.Get(spill.Address(p))
}

func nameOf(packed []byte) []byte {
	u := unpacker{data: packed}
	return u.bytes()
}

// The flags of a packed instance.
const (
	flagCounted = 1 << iota
	flagAssumed
	flagPartial
)

// The kinds of entry in a packed instance.
const (
	entryEnd = iota
	entryPromise
	entryVote
	entrySameVote // a vote with the ballot and value of the one packed before it
	entryKinds
)

// pack archives an instance, which must be in a state that a legal run can
// reach. It writes the name, the notes and the chosen values, and then a list of
// entries, each of which is a promise or a vote of one member.
func (g *Group) pack(in *Instance) location {
	p := packer{data: g.archive.Draft[:0], base: in.Last}
	p.text(in.Name)
	p.number(uint64(in.membership.id))
	p.number(uint64(in.Last))
	p.number(in.unpackings)
	p.packNotes(in)
	p.number(uint64(len(in.Chosen)))
	for _, choice := range in.Chosen {
		p.vote(choice.Ballot, choice.Value, choice.At)
	}
	for a := range in.votes {
		own := &in.votes[a]
		member := uint64(a) * entryKinds
		// A maxBal is left out if unpacking will restore it from a vote or a range promise.
		fromVote := own.top != nil && own.top.ballot == in.MaxBal[a] && own.top.data == in.SetAt[a]
		if !fromVote && !in.fromRange.Has(a) && in.MaxBal[a] != None {
			p.number(member + entryPromise)
			p.number(uint64(in.MaxBal[a]))
			p.pos(in.SetAt[a])
		}
		for _, block := range own.blocks {
			for i := range block {
				if r := &block[i]; r.ballot == p.ballot {
					p.number(member + entrySameVote)
					p.pos(r.data)
				} else {
					p.number(member + entryVote)
					p.vote(r.ballot, r.value, r.data)
				}
			}
		}
	}
	p.number(entryEnd)
	g.archive.Draft = p.data
	return location(g.archive.Put(p.data))
}

// unpack overwrites in with a packed instance.
func (g *Group) unpack(in *Instance, packed []byte) {
	u := unpacker{data: packed}
	name := string(u.bytes())
	g.open(in, name, g.memberships[u.number()])
	g.applyPromises(in)
	u.base = Pos(u.number())
	in.Last = u.base
	in.unpackings = u.number()
	u.unpackNotes(in)
	for range u.number() {
		in.Chosen = append(in.Chosen, u.vote())
	}
	for tag := u.number(); tag != entryEnd; tag = u.number() {
		a := int(tag / entryKinds)
		var step Vote
		switch tag % entryKinds {
		case entryPromise:
			step = Vote{Ballot: Bal(u.number()), At: u.pos()}
		case entryVote:
			step = u.vote()
			in.record(a, step)
		case entrySameVote:
			step = Vote{u.ballot, u.last, u.pos()}
			in.record(a, step)
		}
		if in.Less(in.MaxBal[a], step.Ballot) {
			in.MaxBal[a], in.SetAt[a] = step.Ballot, step.At
			in.fromRange &^= Only(a)
		}
	}
}

func (p *packer) packNotes(in *Instance) {
	var flags uint64
	if in.Counted {
		flags |= flagCounted
	}
	if in.Assumed {
		flags |= flagAssumed
	}
	if in.Known|in.Listed != 0 || in.Believed.Value != "" || len(in.BelievedBallots) > 0 {
		flags |= flagPartial
	}
	p.number(flags)
	p.number(in.Raised)
	p.number(uint64(in.highest))
	p.number(uint64(len(in.Learned)))
	for _, l := range in.Learned {
		p.text(l.Node)
		p.value(l.Value)
		p.pos(l.At)
		if l.Value == "" {
			p.number(uint64(l.Ballot))
		}
	}
	if flags&flagPartial != 0 {
		p.value(in.Believed.Value)
		p.pos(in.Believed.At)
		p.number(uint64(len(in.BelievedBallots)))
		for _, learn := range in.BelievedBallots {
			p.number(uint64(learn.Ballot))
			p.pos(learn.At)
		}
		p.number(uint64(in.Listed))
		p.number(uint64(in.Known))
		for a := range in.Known.All() {
			p.number(uint64(in.ceiling[a]))
		}
	}
}

func (u *unpacker) unpackNotes(in *Instance) {
	flags := u.number()
	in.Counted, in.Assumed = flags&flagCounted != 0, flags&flagAssumed != 0
	in.Raised = u.number()
	in.highest = Bal(u.number())
	for range u.number() {
		l := Learning{Node: string(u.bytes()), Value: u.value(), At: u.pos()}
		if l.Value == "" {
			l.Ballot = Bal(u.number())
		}
		in.Learned = append(in.Learned, l)
	}
	if flags&flagPartial != 0 {
		in.Believed = Vote{Value: u.value(), At: u.pos()}
		for range u.number() {
			in.BelievedBallots = append(in.BelievedBallots, Vote{Ballot: Bal(u.number()), At: u.pos()})
		}
		in.Listed = Set(u.number())
		in.narrowed = true
		for a := range Set(u.number()).All() {
			in.Pin(a, Bal(u.number()))
		}
	}
}

// A packer appends the parts of an instance to data. To save space, it writes
// positions relative to a base, and a value that repeats the last one as a zero.
type packer struct {
	data   []byte
	base   Pos
	last   spec.Value
	ballot Bal // of the last vote
}

func (p *packer) number(n uint64) { p.data = binary.AppendUvarint(p.data, n) }

func (p *packer) pos(at Pos) { p.data = binary.AppendVarint(p.data, int64(p.base-at)) }

func (p *packer) text(s string) {
	p.number(uint64(len(s)))
	p.data = append(p.data, s...)
}

func (p *packer) value(v spec.Value) {
	if v == p.last {
		p.number(0)
		return
	}
	p.number(uint64(len(v)) + 1)
	p.data = append(p.data, v...)
	p.last = v
}

func (p *packer) vote(b Bal, v spec.Value, at Pos) {
	p.ballot = b
	p.number(uint64(b))
	p.value(v)
	p.pos(at)
}

// An unpacker reads what a packer wrote.
type unpacker packer

func (u *unpacker) number() uint64 {
	n, size := binary.Uvarint(u.data)
	u.data = u.data[size:]
	return n
}

func (u *unpacker) pos() Pos {
	delta, size := binary.Varint(u.data)
	u.data = u.data[size:]
	return u.base - Pos(delta)
}

func (u *unpacker) take(n uint64) (taken []byte) {
	taken, u.data = u.data[:n], u.data[n:]
	return taken
}

func (u *unpacker) bytes() []byte { return u.take(u.number()) }

func (u *unpacker) value() spec.Value {
	if n := u.number(); n > 0 {
		u.last = spec.Value(u.take(n - 1))
	}
	return u.last
}

func (u *unpacker) vote() Vote {
	u.ballot = Bal(u.number())
	return Vote{u.ballot, u.value(), u.pos()}
}
