package worker

import (
	"context"
	"slices"
	"sync"
	"time"
)

// kind is one of the two ways that work arrives.
type kind int

const (
	direct kind = iota
	job
)

func (k kind) String() string {
	return [...]string{"direct", "job"}[k]
}

// slots bounds the solves that run at a time. Either kind of work may use them all.
// When both kinds wait, a freed slot goes to the kind that holds fewer, and on a tie to
// the one that has had less time, so neither long jobs nor a flood of requests starve the other.
type slots struct {
	size int

	mu      sync.Mutex
	held    [2]int
	waiting [2][]chan struct{}
	// used is the time that each kind has held slots while the other waited.
	used [2]time.Duration
}

// slot is a held slot.
type slot struct {
	kind  kind
	since time.Time
}

func newSlots(size int) *slots {
	return &slots{size: size}
}

// acquire waits for a slot, and gives up when ctx ends or after patience, if that is positive.
func (s *slots) acquire(ctx context.Context, k kind, patience time.Duration) (slot, bool) {
	granted := s.takeOrQueue(k)
	if granted == nil {
		return slot{k, time.Now()}, true
	}
	var timeout <-chan time.Time
	if patience > 0 {
		timeout = time.After(patience)
	}
	select {
	case <-granted:
		return slot{k, time.Now()}, true
	case <-ctx.Done():
	case <-timeout:
	}
	if s.withdraw(k, granted) {
		return slot{}, false
	}
	return slot{k, time.Now()}, true
}

// takeOrQueue returns nil if it took a slot, or else a channel that closes when one is granted.
func (s *slots) takeOrQueue(k kind) chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.held[direct]+s.held[job] < s.size {
		s.held[k]++
		s.used = [2]time.Duration{}
		return nil
	}
	granted := make(chan struct{})
	s.waiting[k] = append(s.waiting[k], granted)
	return granted
}

// withdraw reports false if the slot was granted meanwhile.
func (s *slots) withdraw(k kind, granted chan struct{}) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.Index(s.waiting[k], granted)
	if i >= 0 {
		s.waiting[k] = slices.Delete(s.waiting[k], i, i+1)
	}
	return i >= 0
}

func (s *slots) release(held slot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.held[held.kind]--
	if other := job - held.kind; len(s.waiting[other]) > 0 {
		s.used[held.kind] += time.Since(held.since)
	}
	if k := s.next(); len(s.waiting[k]) > 0 {
		s.held[k]++
		close(s.waiting[k][0])
		s.waiting[k] = s.waiting[k][1:]
	}
}

// next says whose turn it is. Time is owed only for as long as both kinds want slots.
func (s *slots) next() kind {
	switch {
	case len(s.waiting[job]) == 0:
		return direct
	case len(s.waiting[direct]) == 0:
		s.used = [2]time.Duration{}
		return job
	case s.held[direct] < s.held[job], s.held[direct] == s.held[job] && s.used[direct] < s.used[job]:
		return direct
	default:
		return job
	}
}

// load returns the slots in use, and the direct requests that wait for one.
func (s *slots) load() (busy, backlog int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.held[direct] + s.held[job], len(s.waiting[direct])
}
