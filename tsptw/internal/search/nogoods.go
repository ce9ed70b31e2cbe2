package search

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
	"github.com/routeseq/routeseq/tsptw/internal/model"
)

// nogoods remembers the paths from the start that the search has refuted. A path through the same set of nodes
// to the same last node, no cheaper and no earlier, has no completion that the refuted one lacks, so its last arc goes.
type nogoods struct {
	m    *model.Model
	keys []uint64
	// refuted is a hash table without chains: once it has reached capacity, a new nogood replaces an old one.
	refuted  []nogood
	sets     []uint64
	count    int
	capacity int

	path    []int
	visited bitset.Set
}

// nogood is a path from the start, with the hash of its set. A last node of zero marks a free slot.
type nogood struct {
	hash       uint64
	last       int
	cost, time int64
}

const (
	nogoodBytes = 32
	// probes is how many slots from its own a nogood may lie.
	probes = 8
)

func postNogoods(m *model.Model, bytes int64) *nogoods {
	n := m.Problem.N
	s := &nogoods{m: m, keys: hashKeys(n), visited: bitset.New(n), capacity: probes}
	// While the table doubles, the old one is still there.
	for int64(3*s.capacity*(nogoodBytes+8*len(s.visited))) <= bytes {
		s.capacity *= 2
	}
	s.resize(min(s.capacity, 1<<8))
	m.Post(s).WakeOn(m.Arcs.NextChanged)
	return s
}

// Propagate removes each arc that would extend the path from the start into a refuted one.
func (s *nogoods) Propagate() {
	path := s.walk(func(path nogood, next int) {
		if s.refutes(s.extend(path, next)) {
			s.m.Fail()
		}
	})
	for next := range s.m.Arcs.Next.Row(path.last).All() {
		if !s.visited.Has(next) {
			if s.refutes(s.extend(path, next)) {
				s.m.Arcs.Remove(path.last, next)
			}
			s.visited.Remove(next)
		}
	}
}

// record remembers that the path from the start, extended to next, has been searched in full.
func (s *nogoods) record(next int) {
	if 2*s.count > len(s.refuted) && len(s.refuted) < s.capacity {
		s.resize(2 * len(s.refuted))
	}
	s.insert(s.extend(s.walk(func(nogood, int) {}), next), s.visited)
}

// walk follows the fixed arcs from the start, showing each step to visit before it is taken.
func (s *nogoods) walk(visit func(path nogood, next int)) (path nogood) {
	clear(s.visited)
	s.path = s.m.Prefix(s.path[:0])
	for _, node := range s.path[1:] {
		visit(path, node)
		path = s.extend(path, node)
	}
	return path
}

// extend returns a path with one more node, which it adds to visited.
func (s *nogoods) extend(path nogood, next int) nogood {
	p := s.m.Problem
	arc := path.last*p.N + next
	s.visited.Add(next)
	s.m.Budget.Spend(20)
	longer := nogood{hash: path.hash ^ s.keys[next], last: next, time: p.Start(next, path.time+p.Travel[arc])}
	if !p.FinishTime {
		longer.cost = path.cost + p.Cost[arc]
	}
	return longer
}

func (s *nogoods) slot(path nogood, probe int) int {
	return int((path.hash>>32 + s.keys[path.last] + uint64(probe)) & uint64(len(s.refuted)-1))
}

func (s *nogoods) set(slot int) bitset.Set {
	return s.sets[slot*len(s.visited):][:len(s.visited)]
}

func (s *nogoods) refutes(path nogood) bool {
	for probe := range probes {
		slot := s.slot(path, probe)
		if s.refuted[slot].covers(path) && slices.Equal(s.set(slot), s.visited) {
			return true
		}
	}
	return false
}

// covers reports whether a is no worse than b, should their sets turn out to be equal.
func (a nogood) covers(b nogood) bool {
	return a.hash == b.hash && a.last == b.last && a.cost <= b.cost && a.time <= b.time
}

func (s *nogoods) insert(path nogood, set bitset.Set) {
	slot := s.slot(path, s.count%probes)
	for probe := range probes {
		if at := s.slot(path, probe); s.refuted[at].last == 0 || path.covers(s.refuted[at]) {
			slot = at
			break
		}
	}
	s.count++
	s.refuted[slot] = path
	copy(s.set(slot), set)
}

func (s *nogoods) resize(size int) {
	old := *s
	s.refuted, s.sets, s.count = make([]nogood, size), make([]uint64, size*len(s.visited)), 0
	for slot, path := range old.refuted {
		if path.last != 0 {
			s.insert(path, old.set(slot))
		}
	}
	s.m.Budget.Spend(20 * size)
}

// hashKeys returns a fixed random word per node. The hash of a set is the exclusive or of its members' words.
func hashKeys(n int) []uint64 {
	keys := make([]uint64, n)
	for node := range keys {
		key := uint64(node+1) * 0x9e3779b97f4a7c15
		key = (key ^ key>>30) * 0xbf58476d1ce4e5b9
		key = (key ^ key>>27) * 0x94d049bb133111eb
		keys[node] = key ^ key>>31
	}
	return keys
}
