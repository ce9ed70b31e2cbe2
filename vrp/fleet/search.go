package fleet

import (
	"math/rand/v2"
	"slices"

	"github.com/routeseq/routeseq/vrp"
)

// search walks from plan to plan by ruin and recreate, and remembers the best feasible one.
type search struct {
	solution
	random *rand.Rand
	stats  Stats
	toll   toll

	best      [][]node
	bestScore score

	near     [][]node // by node, filled on first use
	absences []int64  // by node: after how many steps it was unserved
	scans    int64    // counts the searches for a slot

	// Buffers, so that a step allocates nothing.
	gaps         []gap
	queue, order []node
}

// neighbourCount is how far from its first stop a ruin can reach.
const neighbourCount = 100

func newSearch(in *instance, seed int64) *search {
	return &search{
		solution:  solution{instance: in},
		bestScore: score{unserved: in.stops()},
		random:    rand.New(rand.NewPCG(uint64(seed), 0)),
		near:      make([][]node, len(in.sites)),
		absences:  make([]int64, len(in.sites)),
	}
}

func (s *search) neighbours(stop node) []node {
	if s.near[stop] == nil {
		s.near[stop] = s.nearest(stop, neighbourCount)
	}
	return s.near[stop]
}

// start builds the first plan around the given routes, and judges them if there are any.
func (s *search) start(from [][]string) *vrp.Input {
	given := s.rebuild(s.nodesOf(from))
	switch {
	case from == nil:
		return nil
	case given.unserved > 0:
		return &vrp.Input{}
	}
	return &vrp.Input{Feasible: true, Cost: new(s.costUnit.real(given.cost))}
}

// rebuild makes a feasible plan of any routes, and returns the score of the part of them that it could keep.
func (s *search) rebuild(orders [][]node) (kept score) {
	s.toll = toll{}
	s.reset(orders)
	kept = s.score
	s.recreate(0)
	s.keep()
	return kept
}

// nodesOf translates routes of ids, the longest first, so that too small a fleet drops the shortest.
func (in *instance) nodesOf(routes [][]string) [][]node {
	byID := make(map[string]node, in.stops())
	for i, stop := range in.problem.Stops {
		byID[stop.ID] = node(i + 1)
	}
	orders := make([][]node, len(routes))
	for r, ids := range routes {
		for _, id := range ids {
			orders[r] = append(orders[r], byID[id])
		}
	}
	if len(orders) > in.vehicles {
		slices.SortStableFunc(orders, func(a, b []node) int { return len(b) - len(a) })
	}
	return orders
}

// keep commits the change under way.
func (s *search) keep() {
	s.commit()
	if s.score.overload == 0 && s.score.beats(s.bestScore) {
		s.best, s.bestScore = s.orders(s.best), s.score
	}
}

// anneal takes one step, which may raise the cost by about the temperature but leaves no more stops unserved.
func (s *search) anneal(temperature float64) {
	waiting := s.pickRetries()
	s.ruin(s.anyStop())
	s.recreate(waiting)
	bar, next := s.score, s.pending()
	bar.cost += int64(temperature * s.random.ExpFloat64())
	next.cost += s.toll.on(next.overload - bar.overload)
	s.conclude(!bar.beats(next))
}

// squeeze takes one step towards serving every stop, at any cost. It trades stops that
// have often been left out for ones that have not, which are likely to be easier to place.
func (s *search) squeeze() {
	waiting, centre := s.pickRetries(), s.anyStop()
	if len(s.unserved) > 0 && s.random.IntN(2) == 0 {
		centre = s.unserved[len(s.unserved)-1]
	}
	s.ruin(centre)
	s.recreate(waiting)
	s.conclude(len(s.unserved) < len(s.wasUnserved) || s.absence(s.unserved) < s.absence(s.wasUnserved))
	for _, stop := range s.unserved {
		s.absences[stop]++
	}
}

func (s *search) anyStop() node {
	return node(s.between(1, s.stops()))
}

func (s *search) absence(stops []node) (sum int64) {
	for _, stop := range stops {
		sum += s.absences[stop]
	}
	return sum
}

func (s *search) conclude(accept bool) {
	s.stats.Iterations++
	if accept {
		s.keep()
	} else {
		s.rollback()
	}
}
