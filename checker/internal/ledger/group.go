package ledger

import (
	"iter"

	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/spec"
)

// A Group holds the instances of one cluster. The groups of one engine share an archive.
//
// Only the instances used lately are kept as an [Instance]. The others are
// packed into an archive of bytes, and unpacked when a step names them again.
// So an *Instance is valid only until the next Find or Create.
type Group struct {
	Ballots
	first Bal

	// Instances are numbered by an id, in the order in which they were created.
	// Slots and keys mostly count up, and a name above all so far must be new.
	// So the index is not brought up to date until a lower name is looked for.
	index     index
	highest   string // the highest name so far
	locations locationTable
	archive   *spill.Store
	returning []byte // memory that unpacking reuses

	cache        []*Instance // the instances that are not packed
	evictionRing []*Instance // those of them that may be packed, in turn
	lastEvicted  int         // an index into evictionRing
	ringLimit    int         // how long evictionRing may get; it rises each time an instance is unpacked
	latest       *Instance   // the last one that was found or created

	memberships []*membership
	byConfig    map[*Config]*membership   // all but the last of the memberships
	promises    map[string]*rangePromises // by acceptor, of all but the last of the memberships
	serial      uint64                    // how many range promises have been made
}

// A membership ties the members of a Config to their range promises in one group.
type membership struct {
	config   *Config
	promises []*rangePromises // by member
	id       int              // its index in Group.memberships
}

// groupState is the part of an Instance that its Group maintains.
type groupState struct {
	id         int
	cacheSlot  int // its index in Group.cache
	membership *membership
	number     uint64 // its name, if that is a number
	serial     uint64 // that of the last range promise that has been applied to it
	fromRange  Set    // the members whose maxBal comes from a range promise
	unpackings uint64 // how often it has come back from the archive
}

const (
	minRingLimit = 1
	maxRingLimit = 1 << 16
	// An instance that has been unpacked this often stays in the cache, which
	// bounds the cost of packing it.
	maxUnpackings = 12
	// When memory is short, the ring grows no longer than this, and an instance
	// with at most so many rounds is packed however often it has been unpacked.
	shortRingLimit = 16
	fewRounds      = 32

	instanceSize = 1 << 10 // roughly, in bytes, when it is unpacked
)

// NewGroup returns a group whose first ballot, which must be valid, needs no promises.
func NewGroup(first spec.Ballot, archive *spill.Store) *Group {
	g := &Group{archive: archive, ringLimit: minRingLimit}
	g.locations.archive = archive
	g.index.budget = archive.Budget
	g.first = g.Of(first)
	return g
}

// Apart returns a new instance that has no name, and that no range promise covers.
func (g *Group) Apart(config *Config) *Instance {
	in := g.newInstance()
	in.reset(config)
	in.membership = g.membershipOf(config)
	return in
}

func (g *Group) newInstance() *Instance { return &Instance{Ballots: &g.Ballots, first: g.first} }

// Find returns the instance with a name, or nil. It also returns nil if the
// archive cannot be read, which the archive's budget then reports.
func (g *Group) Find(name string) *Instance {
	in := g.latest
	if in == nil || in.Name != name {
		in = g.lookUp(name)
		if in == nil {
			return nil
		}
		g.latest = in
	}
	if in.serial != g.serial {
		g.applyPromises(in)
	}
	return in
}

// lookUp finds an instance through the index, and unpacks it if need be.
func (g *Group) lookUp(name string) *Instance {
	// One node's log tends to name the instances in the order in which another's did.
	if g.latest != nil && g.latest.cacheSlot+1 < len(g.cache) {
		if in := g.cache[g.latest.cacheSlot+1]; in.Name == name {
			in.Name = name // the same copy compares faster
			return in
		}
	}
	if g.isAboveAll(name) {
		return nil
	}
	for id := g.index.count; id < g.locations.count; id++ {
		if p := g.locations.get(id); p >= inCache {
			g.index.add(g.cache[p-inCache].Name)
		} else if packed := g.packedAt(p); packed != nil {
			g.index.add(string(nameOf(packed)))
		} else {
			return nil
		}
	}
	for id := range g.index.candidates(name) {
		p := g.locations.get(id)
		if p >= inCache {
			if in := g.cache[p-inCache]; in.Name == name {
				in.Name = name // the same copy compares faster
				return in
			}
		} else if packed := g.packedAt(p); packed != nil && string(nameOf(packed)) == name {
			return g.bringBack(id, packed)
		}
	}
	return nil
}

// bringBack unpacks an instance into the cache.
func (g *Group) bringBack(id int, packed []byte) *Instance {
	if g.ringLimit < shortRingLimit || g.archive.Budget.CanSpare(g.ringLimit*instanceSize) {
		g.ringLimit = min(g.ringLimit+1, maxRingLimit)
	}
	g.returning = append(g.returning[:0], packed...) // freeing a slot may read the archive again
	in := g.freeCacheSlot()
	g.unpack(in, g.returning)
	in.unpackings++
	g.noteCached(in, id)
	return in
}

// isAboveAll reports whether a name is above all those so far. It orders names
// as numbers are ordered: by length, and then by bytes.
func (g *Group) isAboveAll(name string) bool {
	return len(name) > len(g.highest) || len(name) == len(g.highest) && name > g.highest
}

// Create adds an instance that Find did not find.
func (g *Group) Create(name string, config *Config) *Instance {
	if g.isAboveAll(name) {
		g.highest = name
	}
	in := g.freeCacheSlot()
	g.noteCached(in, g.locations.grow())
	g.open(in, name, g.membershipOf(config))
	g.applyPromises(in)
	g.latest = in
	return in
}

// open makes in an instance with a name and a membership, in the state Init.
func (g *Group) open(in *Instance, name string, r *membership) {
	in.reset(r.config)
	in.Name = name
	in.membership = r
	in.serial = 0
	in.fromRange = 0
	in.unpackings = 0
	in.number, _ = Number(name)
}

// Number returns the number that names an instance, if one does.
func Number(name string) (n uint64, ok bool) {
	for i := range len(name) {
		if name[i]-'0' > 9 {
			return 0, false
		}
		n = n*10 + uint64(name[i]-'0')
	}
	if name == "" || name[0] == '0' && len(name) > 1 {
		return 0, false
	}
	const largest = "18446744073709551615"
	if len(name) > len(largest) || len(name) == len(largest) && name > largest {
		return 0, false
	}
	return n, true
}

// freeCacheSlot returns an Instance of the cache to overwrite. If the ring is
// full, it packs the next instance in the ring and reuses its memory.
func (g *Group) freeCacheSlot() *Instance {
	if len(g.evictionRing) < g.ringLimit {
		g.evictionRing = append(g.evictionRing, g.newCacheSlot())
		return g.evictionRing[len(g.evictionRing)-1]
	}
	g.lastEvicted++
	if g.lastEvicted == len(g.evictionRing) {
		g.lastEvicted = 0
	}
	in := g.evictionRing[g.lastEvicted]
	if g.staysInCache(in) {
		in = g.newCacheSlot()
		g.evictionRing[g.lastEvicted] = in
	} else {
		g.locations.set(in.id, g.pack(in))
	}
	return in
}

// staysInCache reports whether an instance cannot or should not be packed.
func (g *Group) staysInCache(in *Instance) bool {
	if in.illegal != nil || in.Behind != 0 {
		return true
	}
	return in.unpackings >= maxUnpackings && (in.rounds.size > fewRounds || !g.archive.Budget.IsShort())
}

func (g *Group) noteCached(in *Instance, id int) {
	in.id = id
	g.locations.set(id, inCache+location(in.cacheSlot))
}

func (g *Group) newCacheSlot() *Instance {
	in := g.newInstance()
	in.cacheSlot = len(g.cache)
	g.cache = append(g.cache, in)
	return in
}

// membershipOf returns the membership for a Config, and adds it if it is new.
// Most groups have just one, and so never need the maps.
func (g *Group) membershipOf(config *Config) *membership {
	if n := len(g.memberships); n > 0 && g.memberships[n-1].config == config {
		return g.memberships[n-1]
	}
	if r := g.byConfig[config]; r != nil {
		return r
	}
	if n := len(g.memberships); n > 0 {
		g.enterInMaps(g.memberships[n-1])
	}
	r := &membership{config: config, id: len(g.memberships), promises: make([]*rangePromises, len(config.Members))}
	var unused []rangePromises // those of the new members lie together
	for a, name := range config.Members {
		r.promises[a] = g.promises[name]
		if r.promises[a] != nil {
			continue
		}
		if unused == nil {
			unused = make([]rangePromises, len(config.Members)-a)
		}
		r.promises[a] = &unused[0]
		unused = unused[1:]
	}
	g.memberships = append(g.memberships, r)
	return r
}

func (g *Group) enterInMaps(r *membership) {
	if g.byConfig == nil {
		g.byConfig = map[*Config]*membership{}
		g.promises = map[string]*rangePromises{}
	}
	g.byConfig[r.config] = r
	for a, name := range r.config.Members {
		g.promises[name] = r.promises[a]
	}
}

// All yields the named instances, in the order in which they were created. They
// must not be changed, and each is valid only until the next is yielded. It ends
// early if the archive cannot be read.
func (g *Group) All() iter.Seq[*Instance] {
	return func(yield func(*Instance) bool) {
		visitor := g.newInstance()
		for id := range g.locations.count {
			in := visitor
			p := g.locations.get(id)
			if p >= inCache {
				in = g.cache[p-inCache]
			} else if packed := g.packedAt(p); packed != nil {
				g.unpack(in, packed)
			} else {
				return
			}
			g.applyPromises(in)
			if !yield(in) {
				return
			}
		}
	}
}
