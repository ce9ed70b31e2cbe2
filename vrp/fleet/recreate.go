package fleet

import (
	"cmp"
	"slices"
)

// blinkOdds is how rarely an insertion overlooks a position, which keeps recreate from being merely greedy.
const blinkOdds = 100

// slot is a place for a stop, and what it adds to the cost there.
type slot struct {
	route, position int
	extra           int64
}

// recreate puts each stop of unserved[waiting:] in its cheapest place, if it has one.
func (s *search) recreate(waiting int) {
	s.queue = append(s.queue[:0], s.unserved[waiting:]...)
	s.unserved = s.unserved[:waiting]
	s.sortQueue()
	s.idleRoute()
	for _, stop := range s.queue {
		best := s.cheapestSlot(stop)
		if best.route == nowhere {
			s.unserved = append(s.unserved, stop)
			continue
		}
		s.insert(stop, best.route, best.position)
		if s.routes[best.route].size() == 1 {
			s.idleRoute()
		}
	}
}

// sortQueue orders the stops by a rule drawn at random, mostly one that puts awkward stops first.
func (s *search) sortQueue() {
	s.random.Shuffle(len(s.queue), func(i, j int) { s.queue[i], s.queue[j] = s.queue[j], s.queue[i] })
	var key func(node) int64
	switch draw := s.random.IntN(17); {
	case draw < 4:
		return
	case draw < 8:
		key = func(n node) int64 { return -s.sites[n].demand }
	case draw < 10:
		key = func(n node) int64 { return -s.cost.at(depot, n) }
	case draw < 11:
		key = func(n node) int64 { return s.cost.at(depot, n) }
	case draw < 13:
		key = func(n node) int64 { return s.sites[n].close - s.sites[n].open }
	case draw < 15:
		key = func(n node) int64 { return s.sites[n].open }
	default:
		key = func(n node) int64 { return -s.sites[n].close }
	}
	slices.SortStableFunc(s.queue, func(a, b node) int { return cmp.Compare(key(a), key(b)) })
}

// cheapestSlot looks through every route that has room. This is where the planner spends its time.
func (s *search) cheapestSlot(stop node) slot {
	best := slot{route: nowhere, extra: never}
	at := s.sites[stop]
	costIn, costOut := s.cost.into(stop), s.cost.from(stop)
	for r := range s.routes {
		if s.routes[r].load+at.demand > s.capacity {
			continue
		}
		legs := s.routes[r].legs
		for i := range legs {
			l := &legs[i]
			if l.leave > at.close {
				break
			}
			extra := costIn[l.from] + costOut[l.to] - l.cost
			if extra < best.extra && s.fits(stop, l) && (best.route == nowhere || s.random.IntN(blinkOdds) > 0) {
				best = slot{r, i, extra}
			}
		}
	}
	return best
}

// fits reports whether a route stays on time when the stop interrupts one of its legs.
func (in *instance) fits(stop node, l *leg) bool {
	at := &in.sites[stop]
	start := max(l.leave+in.travel.into(stop)[l.from], at.open)
	return start <= at.close && start+at.service+in.travel.at(stop, l.to) <= l.due
}
