package fallback

import "github.com/routeseq/routeseq/tsptw/internal/problem"

// mostLate caps a sum of delays, so that it cannot overflow.
const mostLate = 1 << 62

// score ranks orders by the forbidden legs and loads that they take, then by lateness, then by cost.
type score struct {
	broken, late, cost int64
}

func (s score) less(other score) bool {
	if s.broken != other.broken {
		return s.broken < other.broken
	}
	return s.late < other.late || s.late == other.late && s.cost < other.cost
}

// step is the state of a route when service starts at one of its nodes.
type step struct {
	score
	start, waited int64
}

// next drives on to another node, leaving the load aside.
func (s step) next(p *problem.Problem, from, to int) step {
	if arc := from*p.N + to; p.Travel[arc] < problem.Inf {
		s.start += p.Travel[arc]
		s.cost += p.Cost[arc]
	} else {
		s.broken++
	}
	if late := s.start - p.Close[to]; late > 0 {
		s.late = min(s.late+late, mostLate)
	} else {
		start := p.Start(to, s.start)
		s.start, s.waited = start, s.waited+start-s.start
	}
	return s
}

// tour is an order that keeps After and Locked, with its timetable.
type tour struct {
	p     *problem.Problem
	meter *meter
	// first is the first position that may change.
	first            int
	route, positions []int
	steps            []step
	// loads holds the load after each position, one row each.
	loads []int64

	stretch []int
	load    []int64
}

func newTour(p *problem.Problem, route []int, m *meter) *tour {
	t := &tour{
		p: p, meter: m, first: p.Locked + 1,
		route: route, positions: make([]int, p.N), steps: make([]step, p.N),
		loads:   make([]int64, p.N*len(p.Capacity)),
		stretch: make([]int, p.N), load: make([]int64, len(p.Capacity)),
	}
	copy(t.loads, p.StartLoad)
	t.replace(0, route)
	return t
}

func (t *tour) total() score {
	return t.steps[t.p.N-1].score
}

func (t *tour) loadAfter(position int) []int64 {
	return t.loads[position*len(t.load):][:len(t.load)]
}

// replace writes a reordered stretch at a position and brings the timetable up to date.
func (t *tour) replace(at int, stretch []int) {
	copy(t.route[at:], stretch)
	for position := max(at, 1); position < t.p.N; position++ {
		node, load := t.route[position], t.loadAfter(position)
		copy(load, t.loadAfter(position-1))
		t.positions[node], t.steps[position] = position, t.steps[position-1].next(t.p, t.route[position-1], node)
		t.steps[position].broken += overflows(t.p, load, node)
		addLoad(t.p, load, node)
	}
	t.meter.spend((t.p.N - at) * 2 * (stepWork + len(t.load)))
}

// stepWork is the work of driving one leg.
const stepWork = 4

// improvedBy reports whether the route would be better with a reordered stretch at a position.
func (t *tour) improvedBy(at int, stretch []int) bool {
	s, last, total := t.steps[at-1], t.route[at-1], t.total()
	copy(t.load, t.loadAfter(at-1))
	for k, node := range stretch {
		s, last = s.next(t.p, last, node), node
		if len(t.load) > 0 {
			s.broken += overflows(t.p, t.load, node)
			addLoad(t.p, t.load, node)
		}
		if total.less(s.score) {
			t.meter.spend((k + 2) * (stepWork + len(t.load)))
			return false
		}
	}
	t.meter.spend((len(stretch) + 2) * (stepWork + len(t.load)))
	return t.improvedFrom(at+len(stretch), last, s) && t.keepsAfter(at, stretch)
}

// improvedFrom drives the unchanged rest of the route, but only until the comparison is settled.
func (t *tour) improvedFrom(position, last int, s step) bool {
	s = s.next(t.p, last, t.route[position])
	s.broken += overflows(t.p, t.loadAfter(position-1), t.route[position])
	if old := t.steps[position]; s.broken != old.broken {
		return s.broken < old.broken
	}
	for total := t.total(); ; position++ {
		old := t.steps[position]
		s.broken = old.broken // the rest breaks the same rules in both orders
		better, earlier := s.less(old.score), s.start < old.start
		switch {
		case position == t.p.N-1, s.start == old.start, better == earlier:
			return better
		case s.late > total.late, earlier && old.late == total.late:
			return false
		}
		s = s.next(t.p, t.route[position], t.route[position+1])
		t.meter.spend(stepWork)
	}
}

// keepsAfter reports whether a reordered stretch has no stop ahead of one that it must follow.
func (t *tour) keepsAfter(at int, stretch []int) bool {
	if t.p.After == nil {
		return true
	}
	for k, node := range stretch {
		t.positions[node] = at + k
	}
	kept := true
	for _, node := range stretch {
		for _, earlier := range t.p.After[node] {
			kept = kept && t.positions[earlier] < t.positions[node]
		}
		t.meter.spend(1 + len(t.p.After[node]))
	}
	for k, node := range t.route[at:][:len(stretch)] {
		t.positions[node] = at + k
	}
	return kept
}
