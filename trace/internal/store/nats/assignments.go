package nats

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/goccy/go-json"

	"github.com/tracecheck/tracecheck/trace/internal/record"
)

const metaGroup = "_meta_"

// A config is what matters here of a stream's settings.
type config struct {
	Name          string `json:"name"`
	Replicas      int    `json:"num_replicas"`
	Retention     string `json:"retention"`
	MaxPerSubject int64  `json:"max_msgs_per_subject"`
	Rollups       bool   `json:"allow_rollup_hdrs"`
	MessageTTLs   bool   `json:"allow_msg_ttl"`
	// Created is only in a replica's own copy. Some versions set it at each restart.
	Created time.Time `json:"Created"`
}

// keepsOrder reports whether the stream by itself removes only its oldest messages.
func (c config) keepsOrder() bool {
	return c.Retention == "limits" && c.MaxPerSubject <= 0 && !c.Rollups && !c.MessageTTLs
}

// An assignment is the meta group's order to keep a stream in a Raft group. A
// stream has one time of creation in all its assignments, which tells it from an
// earlier stream of the same name.
type assignment struct {
	Client struct {
		Account string `json:"acc"`
		Service string `json:"svc"`
	} `json:"client"`
	Created time.Time `json:"created"`
	Stream  config    `json:"stream"`
	Group   struct {
		Name string `json:"name"`
	} `json:"group"`
}

// readAssignments returns those in a server's meta group, as far as it can be read.
// The server's decoder reports any damage.
func readAssignments(meta *folder) []assignment {
	var assignments []assignment
	latest, _ := readSnapshot(meta)
	if json.Unmarshal(decompress(latest.state), &assignments) != nil {
		assignments = nil
	}
	var e entry
	s := newScanner(meta)
	for m, err := s.next(); err == nil; m, err = s.next() {
		if m.erased || e.parse(m.body) != nil {
			continue
		}
		for _, operation := range e.operations {
			var a assignment
			isAssignment := operation[0] == assignStream || operation[0] == updateStream
			if isAssignment && json.Unmarshal(operation[1:], &a) == nil {
				assignments = append(assignments, a)
			}
		}
	}
	return assignments
}

// matchReplicas gives each replica its stream, which it shares with those that it
// should be compared with.
func matchReplicas(servers []*server) {
	assignments := map[string][]assignment{}
	for _, s := range servers {
		if meta := s.group(metaGroup); meta != nil {
			for _, a := range readAssignments(meta) {
				name := cmp.Or(a.Client.Service, a.Client.Account) + "/" + a.Stream.Name
				assignments[name] = append(assignments[name], a)
			}
		}
	}
	for _, list := range assignments {
		slices.SortStableFunc(list, func(a, b assignment) int { return a.Created.Compare(b.Created) })
	}
	streams := map[string]*stream{}
	for _, s := range servers {
		for _, r := range s.replicas {
			r.readConfig()
			path := r.account + "/" + r.name
			name, known := r.streamName(path, assignments[path])
			if !known {
				r.stream = &stream{}
				r.addGap(record.GapUnread, record.Position{File: r.path}, "no meta group shows when this stream was made, so it was not compared with others of its name")
				continue
			}
			if streams[name] == nil {
				streams[name] = &stream{name: name}
			}
			r.stream = streams[name]
			r.stream.replicas = append(r.stream.replicas, r)
		}
	}
}

func (s *server) group(name string) *folder {
	for _, group := range s.groups {
		if group.name == name {
			return group.folder
		}
	}
	return nil
}

// readConfig leaves the settings empty if they cannot be read. The messages can be
// compared without them.
func (r *replica) readConfig() {
	var text bytes.Buffer
	if readFile(&text, r.config) != nil || json.Unmarshal(text.Bytes(), &r.settings) != nil {
		r.settings = config{}
	}
}

// streamName returns what reports call the stream of a replica, given all the
// assignments for its path, oldest first.
func (r *replica) streamName(path string, assignments []assignment) (string, bool) {
	holdsGroup := func(a assignment) bool { return r.server.group(a.Group.Name) != nil }
	// A stream with a single replica has no group.
	isOlder := func(a assignment) bool { return !a.Created.After(r.settings.Created) }
	for _, fits := range []func(assignment) bool{holdsGroup, isOlder} {
		for _, a := range slices.Backward(assignments) {
			if !fits(a) {
				continue
			}
			if a.Created.Equal(assignments[len(assignments)-1].Created) {
				return "stream " + path, true
			}
			return fmt.Sprintf("stream %s of %s", path, a.Created.UTC().Format(time.RFC3339Nano)), true
		}
	}
	return "", false
}
