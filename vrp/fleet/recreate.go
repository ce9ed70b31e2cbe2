package fleet

import (
	"cmp"
	"slices"
)

const (
	// blinkOdds is how rarely an insertion overlooks a position, which keeps recreate from being merely greedy.
	blinkOdds = 100
	// insertReach is how many of a stop's neighbours offer it their route.
	insertReach = 20
	// thoroughEvery is how rarely a step tries all the other routes too, an unused one included.
	thoroughEvery = 16
)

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
	s.idleRoute() // an unused route is always among the candidates, while the fleet has one
	thorough := s.stats.Iterations%thoroughEvery == 0
	for _, stop := range s.queue {
		best := s.cheapestSlot(stop, thorough)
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

// cheapestSlot looks through the routes near the stop and those being changed, then through the
// others if it must be thorough or has found nothing.
func (s *search) cheapestSlot(stop node, thorough bool) slot {
	best := slot{route: nowhere, extra: never}
	demand := s.sites[stop].demand
	if demand > s.capacity {
		return best
	}
	s.scans++
	consider := func(r int) {
		route := &s.routes[r]
		if route.scan == s.scans {
			return
		}
		route.scan = s.scans
		overload := min(demand, s.overload(route.load+demand))
		if overload == 0 {
			s.scanRoute(stop, r, 0, &best)
		} else if charge := s.toll.on(overload); s.toll.open() && charge < best.extra {
			s.scanRoute(stop, r, charge, &best)
		}
	}
	for _, r := range s.touched {
		consider(r)
	}
	near := s.neighbours(stop)
	for _, other := range near[:min(len(near), insertReach)] {
		if r := s.routeOf[other]; r != nowhere {
			consider(int(r))
		}
	}
	if thorough || best.route == nowhere {
		for r := range s.routes {
			consider(r)
		}
	}
	return best
}

// scanRoute improves best with the positions of route r. This is where the planner spends its time.
func (s *search) scanRoute(stop node, r int, charge int64, best *slot) {
	at := &s.sites[stop]
	ready, closes := at.open+at.service, at.close
	costIn, costOut := s.cost.into(stop), s.cost.from(stop)
	legs := s.routes[r].legs
	i := 0
	for i < len(legs) && legs[i].due < ready {
		i++
	}
	for ; i < len(legs) && legs[i].leave <= closes; i++ {
		l := &legs[i]
		extra := charge + costIn[l.from] + costOut[l.to] - l.cost
		if extra < best.extra && s.fits(stop, l) && (best.route == nowhere || s.random.IntN(blinkOdds) > 0) {
			*best = slot{r, i, extra}
		}
	}
}

// fits reports whether a route stays on time when the stop interrupts one of its legs.
func (in *instance) fits(stop node, l *leg) bool {
	at := &in.sites[stop]
	start := max(l.leave+in.travel.into(stop)[l.from], at.open)
	return start <= at.close && start+at.service+in.travel.at(stop, l.to) <= l.due
}
