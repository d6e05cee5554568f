package ledger

import (
	"iter"

	"github.com/tracecheck/tracecheck/spec"
)

// A Group holds the instances of one cluster. Groups share nothing that changes.
//
// Only the instances used lately are kept as an [Instance]. The others are
// packed into an archive of bytes, and unpacked when a step names them again.
// So an *Instance is valid only until the next Find or Create.
type Group struct {
	Ballots
	first Bal

	// Slots and keys mostly count up, and a name above all so far is new. So the
	// index is not brought up to date until a lower name is looked for.
	index   index
	highest string
	places  places
	archive archive
	seats   []*Instance
	queue   []*Instance // the seated instances that may be archived, as a ring
	hand    int         // the next of them to go
	room    int         // how long the queue may get
	latest  *Instance

	rosters  []*roster
	byConfig map[*Config]*roster // all but the last of the rosters
	lifts    map[string]*lifts   // by acceptor
	serial   uint64              // counts the lifts
}

// A roster ties the members of a Config to their lifts in one group.
type roster struct {
	config *Config
	lifts  []*lifts
	id     int
}

// residence is what a Group knows about an Instance.
type residence struct {
	id, seat int
	roster   *roster
	number   uint64 // its name, if that is a number
	serial   uint64 // of the last lift that it has caught up with
	lifted   Set    // the members whose maxBal comes from a lift
	revivals uint64
}

const (
	leastRoom = 4
	mostRoom  = 1 << 16
	// An instance that keeps coming back stays, which bounds the cost of packing it.
	mostRevivals = 12
)

// NewGroup returns a group whose first ballot, which must be valid, needs no promises.
func NewGroup(first spec.Ballot) *Group {
	g := &Group{room: leastRoom, lifts: map[string]*lifts{}}
	g.first = g.Of(first)
	return g
}

// Apart returns a new instance that has no name, and that no lift covers.
func (g *Group) Apart(config *Config) *Instance {
	in := g.blank()
	in.reset(config)
	in.roster = g.roster(config)
	return in
}

func (g *Group) blank() *Instance { return &Instance{Ballots: &g.Ballots, first: g.first} }

// Find returns the instance with a name, or nil.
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
		g.catchUp(in)
	}
	return in
}

func (g *Group) lookUp(name string) *Instance {
	if g.isAboveAll(name) {
		return nil
	}
	for id := g.index.count; id < g.places.count; id++ {
		if p := *g.places.at(id); p >= seated {
			g.index.add(g.seats[p-seated].Name)
		} else {
			g.index.add(string(g.archive.name(p)))
		}
	}
	for id := range g.index.candidates(name) {
		p := *g.places.at(id)
		if p >= seated {
			if in := g.seats[p-seated]; in.Name == name {
				return in
			}
		} else if string(g.archive.name(p)) == name {
			g.room = min(g.room+1, mostRoom)
			in := g.seat(id)
			g.unpack(in, p)
			in.revivals++
			return in
		}
	}
	return nil
}

// isAboveAll orders names as numbers are ordered: by length, and then by bytes.
func (g *Group) isAboveAll(name string) bool {
	return len(name) > len(g.highest) || len(name) == len(g.highest) && name > g.highest
}

// Create adds an instance that Find did not find.
func (g *Group) Create(name string, config *Config) *Instance {
	if g.isAboveAll(name) {
		g.highest = name
	}
	in := g.seat(g.places.grow())
	g.open(in, name, g.roster(config))
	g.catchUp(in)
	g.latest = in
	return in
}

func (g *Group) open(in *Instance, name string, r *roster) {
	in.reset(r.config)
	in.Name = name
	in.roster = r
	in.serial = 0
	in.lifted = 0
	in.revivals = 0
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
	const largest = "18446744073709551615"
	if name == "" || name[0] == '0' && len(name) > 1 || len(name) > len(largest) || len(name) == len(largest) && name > largest {
		return 0, false
	}
	return n, true
}

// seat finds an Instance for an id, archiving the oldest to make room.
func (g *Group) seat(id int) (in *Instance) {
	if len(g.queue) < g.room {
		g.queue = append(g.queue, g.newSeat())
		in = g.queue[len(g.queue)-1]
	} else {
		g.hand++
		if g.hand == len(g.queue) {
			g.hand = 0
		}
		in = g.queue[g.hand]
		if in.odd != nil || in.Behind != 0 || in.revivals >= mostRevivals {
			in = g.newSeat()
			g.queue[g.hand] = in
		} else {
			*g.places.at(in.id) = g.pack(in)
		}
	}
	in.id, *g.places.at(id) = id, seated+place(in.seat)
	return in
}

func (g *Group) newSeat() *Instance {
	in := g.blank()
	in.seat = len(g.seats)
	g.seats = append(g.seats, in)
	return in
}

func (g *Group) roster(config *Config) *roster {
	if n := len(g.rosters); n > 0 && g.rosters[n-1].config == config {
		return g.rosters[n-1]
	}
	if r := g.byConfig[config]; r != nil {
		return r
	}
	r := &roster{config: config, id: len(g.rosters)}
	for _, name := range config.Members {
		if g.lifts[name] == nil {
			g.lifts[name] = &lifts{}
		}
		r.lifts = append(r.lifts, g.lifts[name])
	}
	if n := len(g.rosters); n > 0 {
		if g.byConfig == nil {
			g.byConfig = map[*Config]*roster{}
		}
		g.byConfig[g.rosters[n-1].config] = g.rosters[n-1]
	}
	g.rosters = append(g.rosters, r)
	return r
}

// All yields the named instances in the order created, to be read. Each is
// valid until the next.
func (g *Group) All() iter.Seq[*Instance] {
	return func(yield func(*Instance) bool) {
		visitor := g.blank()
		for id := range g.places.count {
			in, p := visitor, *g.places.at(id)
			if p >= seated {
				in = g.seats[p-seated]
			} else {
				g.unpack(in, p)
			}
			g.catchUp(in)
			if !yield(in) {
				return
			}
		}
	}
}
