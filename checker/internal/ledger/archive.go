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

// pack archives an instance that is as a legal run leaves it. After its name
// and notes come entries, each a member and a promise (even) or a vote (odd).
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
		if top := in.votes[a].top; !in.lifted.Has(a) && in.MaxBal[a] != None && (top == nil || top.ballot != in.MaxBal[a] || top.data != in.SetAt[a]) {
			p.number(uint64(a)<<1 + 2)
			p.number(uint64(in.MaxBal[a]))
			p.pos(in.SetAt[a])
		}
		for _, block := range in.votes[a].blocks {
			for i := range block {
				p.number(uint64(a)<<1 + 3)
				p.vote(block[i].ballot, block[i].value, block[i].data)
			}
		}
	}
	p.number(0)
	g.archive.scratch = p.data
	return g.archive.store(p.data)
}

func (g *Group) unpack(in *Instance, from place) {
	u := g.archive.open(from)
	name := string(u.bytes())
	g.open(in, name, g.rosters[u.number()])
	g.catchUp(in)
	u.base = Pos(u.number())
	in.Last, in.revivals = u.base, u.number()
	u.unpackNotes(in)
	for range u.number() {
		in.Chosen = append(in.Chosen, u.vote())
	}
	for entry := u.number(); entry > 0; entry = u.number() {
		a := int(entry>>1) - 1
		var step Vote
		if entry&1 == 0 {
			step = Vote{Ballot: Bal(u.number()), At: u.pos()}
		} else {
			step = u.vote()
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
	if in.Known|in.Listed != 0 || in.Believed.Value != "" {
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
	}
	if flags&flagPartial != 0 {
		p.value(in.Believed.Value)
		p.pos(in.Believed.At)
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
	in.Raised, in.highest = u.number(), Bal(u.number())
	for range u.number() {
		in.Learned = append(in.Learned, Learning{string(u.bytes()), u.value(), u.pos()})
	}
	if flags&flagPartial != 0 {
		in.Believed = Vote{Value: u.value(), At: u.pos()}
		in.Listed = Set(u.number())
		for a := range Set(u.number()).All() {
			in.Pin(a, Bal(u.number()))
		}
	}
}

// A packer writes positions relative to a base, and a repeated value once.
type packer struct {
	data []byte
	base Pos
	last spec.Value
}

func (p *packer) number(n uint64) {
	for ; n >= 0x80; n >>= 7 {
		p.data = append(p.data, byte(n)|0x80)
	}
	p.data = append(p.data, byte(n))
}

func (p *packer) pos(at Pos) { p.number(uint64(p.base-at)<<1 ^ uint64(int64(p.base-at)>>63)) }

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
	p.data, p.last = append(p.data, v...), v
}

func (p *packer) vote(b Bal, v spec.Value, at Pos) {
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

func (u *unpacker) vote() Vote { return Vote{Bal(u.number()), u.value(), u.pos()} }
