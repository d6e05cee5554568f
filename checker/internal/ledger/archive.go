package ledger

import (
	"encoding/binary"

	"github.com/tracecheck/tracecheck/spec"
)

// An archive holds packed instances, with every vote and the line that cast it,
// in blocks of bytes that the garbage collector need not look into.
type archive struct {
	blocks  [][]byte
	scratch []byte
}

func (a *archive) store(packed []byte) place {
	const smallest, largest = 256, 1 << 20
	n := len(a.blocks)
	if n == 0 || len(packed) > cap(a.blocks[n-1])-len(a.blocks[n-1]) {
		a.blocks = append(a.blocks, make([]byte, 0, max(len(packed), min(smallest<<min(n, 16), largest))))
		n++
	}
	p := place(n-1)<<32 | place(len(a.blocks[n-1]))
	a.blocks[n-1] = append(a.blocks[n-1], packed...)
	return p
}

func (a *archive) open(p place) unpacker { return unpacker{data: a.blocks[p>>32][uint32(p):]} }

func (a *archive) name(p place) []byte {
	u := a.open(p)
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
	entrySameVote // as the one packed before it, which in a legal run has the same value
	entryKinds
)

// pack archives an instance that is as a legal run leaves it. After its name
// and notes come entries, each for one member.
func (g *Group) pack(in *Instance) place {
	p := packer{data: g.archive.scratch[:0], base: in.Last}
	p.text(in.Name)
	p.number(uint64(in.roster.id))
	p.number(uint64(in.Last))
	p.number(in.revivals)
	p.packNotes(in)
	p.number(uint64(len(in.Chosen)))
	for _, choice := range in.Chosen {
		p.vote(choice.Ballot, choice.Value, choice.At)
	}
	// A maxBal that a vote or a lift will restore is left out.
	for a := range in.votes {
		own, member := &in.votes[a], uint64(a)*entryKinds
		if top := own.top; !in.lifted.Has(a) && in.MaxBal[a] != None && (top == nil || top.ballot != in.MaxBal[a] || top.data != in.SetAt[a]) {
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
	g.archive.scratch = p.data
	return g.archive.store(p.data)
}

func (g *Group) unpack(in *Instance, from place) {
	u := g.archive.open(from)
	name := string(u.bytes())
	g.open(in, name, g.rosters[u.number()])
	g.catchUp(in)
	u.base = Pos(u.number())
	in.Last = u.base
	in.revivals = u.number()
	u.unpackNotes(in)
	for range u.number() {
		in.Chosen = append(in.Chosen, u.vote())
	}
	for entry := u.number(); entry != entryEnd; entry = u.number() {
		a := int(entry / entryKinds)
		var step Vote
		switch entry % entryKinds {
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
			in.lifted &^= Only(a)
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

// A packer writes positions relative to a base, and a repeated vote or value once.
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
