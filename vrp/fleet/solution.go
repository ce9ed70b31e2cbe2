package fleet

import "slices"

const nowhere = -1

// solution is a plan under change, whose routes are on time but may be overloaded.
// A change begins after commit or rollback and ends with one of them.
type solution struct {
	*instance
	routes   []route // one per vehicle so far, used or not
	routeOf  []int32 // by node; nowhere for a stop on no route
	unserved []node

	touched     []int   // the routes that this change has edited
	saved       []route // saved[i] is what routes[touched[i]] was; the rest are spare buffers
	wasUnserved []node
	score       score // as of the last commit
}

// score ranks plans: fewer unserved stops first, then a lower cost.
type score struct {
	unserved int
	cost     int64
	overload int64 // the load above capacity, summed over the routes
}

func (a score) beats(b score) bool {
	return a.unserved < b.unserved || a.unserved == b.unserved && a.cost < b.cost
}

// reset replaces the plan by the given routes, less the stops that break a rule.
func (s *solution) reset(orders [][]node) {
	s.routes, s.touched, s.unserved, s.score = s.routes[:0], s.touched[:0], s.unserved[:0], score{}
	s.routeOf = slices.Repeat([]int32{nowhere}, len(s.sites))
	for _, order := range orders {
		if r := s.idleRoute(); r != nowhere {
			s.assign(r, order)
			s.shed(r)
		}
	}
	s.unserved = s.unserved[:0]
	for stop := node(1); int(stop) < len(s.sites); stop++ {
		if s.routeOf[stop] == nowhere {
			s.unserved = append(s.unserved, stop)
		}
	}
	s.commit()
}

// orders returns the stops of each route in use, reusing the memory of dst.
func (s *solution) orders(dst [][]node) [][]node {
	dst = slices.Grow(dst[:0], len(s.routes))
	for i := range s.routes {
		if r := &s.routes[i]; r.size() > 0 {
			dst = dst[:len(dst)+1]
			dst[len(dst)-1] = r.appendStops(dst[len(dst)-1][:0])
		}
	}
	return dst
}

// idleRoute returns an unused route, or nowhere when the whole fleet is out.
func (s *solution) idleRoute() int {
	for i := len(s.routes) - 1; i >= 0; i-- {
		if s.routes[i].size() == 0 {
			return i
		}
	}
	if len(s.routes) == s.vehicles {
		return nowhere
	}
	idle, _ := s.evaluate(nil)
	s.routes = append(s.routes, idle)
	return len(s.routes) - 1
}

func (s *solution) isTouched(r int) bool {
	return slices.Contains(s.touched, r)
}

// edit returns a route that may be changed, having saved it for a rollback.
func (s *solution) edit(r int) *route {
	current := &s.routes[r]
	if !s.isTouched(r) {
		if len(s.saved) == len(s.touched) {
			s.saved = append(s.saved, route{})
		}
		saved := &s.saved[len(s.touched)]
		*saved = route{legs: append(saved.legs[:0], current.legs...), cost: current.cost, load: current.load}
		s.touched = append(s.touched, r)
	}
	return current
}

// assign gives route r new stops. Those that it had must be among them, or be assigned to another route.
func (s *solution) assign(r int, order []node) {
	s.lay(s.edit(r), order)
	for _, stop := range order {
		s.routeOf[stop] = int32(r)
	}
	s.mend(r)
}

// insert puts a stop where it is known to fit. The caller takes it off the list of unserved stops.
func (s *solution) insert(stop node, r, position int) {
	s.splice(s.edit(r), position, stop)
	s.routeOf[stop] = int32(r)
}

// remove makes count stops of route r unserved, from a position on. The caller must mend the route.
func (s *solution) remove(r, position, count int) {
	edited := s.edit(r)
	for i := position; i < position+count; i++ {
		stop := edited.legs[i].to
		s.routeOf[stop] = nowhere
		s.unserved = append(s.unserved, stop)
	}
	s.cut(edited, position, count)
}

// mend retimes a route and removes stops until it is on time. Even a route that has only lost
// stops may need that: the direct leg can be forbidden, or slower than the detour was.
func (s *solution) mend(r int) {
	edited := &s.routes[r]
	for late := s.retime(edited); late != onTime; late = s.retime(edited) {
		s.remove(r, min(late, edited.size()-1), 1)
	}
}

// shed removes stops from the end of a route until it is within capacity.
func (s *solution) shed(r int) {
	for s.routes[r].load > s.capacity {
		s.remove(r, s.routes[r].size()-1, 1)
		s.mend(r)
	}
}

// pending scores the plan with the change under way.
func (s *solution) pending() score {
	next := score{len(s.unserved), s.score.cost, s.score.overload}
	for i, r := range s.touched {
		next.cost += s.routes[r].cost - s.saved[i].cost
		next.overload += s.overload(s.routes[r].load) - s.overload(s.saved[i].load)
	}
	return next
}

func (s *solution) commit() {
	s.score = s.pending()
	s.touched = s.touched[:0]
	s.wasUnserved = append(s.wasUnserved[:0], s.unserved...)
}

func (s *solution) rollback() {
	for i, r := range s.touched {
		s.routes[r], s.saved[i] = s.saved[i], s.routes[r]
		legs := s.routes[r].legs
		for j := range len(legs) - 1 {
			s.routeOf[legs[j].to] = int32(r)
		}
	}
	s.touched = s.touched[:0]
	s.unserved = append(s.unserved[:0], s.wasUnserved...)
	for _, stop := range s.unserved {
		s.routeOf[stop] = nowhere
	}
}

// meanLeg is the scale of the plan's costs. Outliers are clipped, since a huge number often stands for a missing road.
func (s *solution) meanLeg() float64 {
	var costs []int64
	for _, r := range s.routes {
		for _, l := range r.legs {
			if l.cost > 0 {
				costs = append(costs, l.cost)
			}
		}
	}
	slices.Sort(costs)
	mean := 0.0
	for _, cost := range costs {
		mean += float64(min(cost, 20*costs[len(costs)/2])) / float64(len(costs))
	}
	return mean
}
