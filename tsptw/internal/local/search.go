// Package local finds good routes without proof: the upper bounds.
package local

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
)

// Search is an iterated local search that may cross infeasible orders. It offers every feasible one that it settles on.
type Search struct {
	tour
	best    *problem.Best
	rng     *rand.Rand
	earlier bitset.Matrix
	near    [][]neighbour

	// weight is the cost of one unit of warp, and evenWeight the weight at which an average leg's time and cost are equal.
	weight, evenWeight float64
	// until is the work at which a descent pauses.
	until   int64
	awake   []int
	isAwake []bool

	walk
	nearMiss     []int
	nearMissWarp int64
}

type neighbour struct {
	node int
	cost int64
}

// The moves look at this many successors of each node, more on a longer route.
const fewestNeighbours, mostNeighbours = 6, 12

// New returns a search within domains that no bound on cost has narrowed yet.
func New(d *relax.Domains, best *problem.Best, seed uint64) *Search {
	n := d.N
	s := &Search{
		best: best, rng: rand.New(rand.NewPCG(seed, 0)), earlier: bitset.NewMatrix(n),
		awake: make([]int, 0, n), isAwake: make([]bool, n), nearMissWarp: problem.Inf,
	}
	s.tour = tour{
		p: d.Problem, budget: d.Budget, open: slices.Clone(d.Earliest), shut: slices.Clone(d.Latest),
		rules: newRules(d.Problem),
		route: make([]int, 0, n), scratch: make([]int, 0, n), position: make([]int, n), slots: make([]slot, n),
	}
	for node := range n {
		copy(s.earlier.Row(node), d.Earlier.Row(node))
	}
	s.findNeighbours(d)
	return s
}

// findNeighbours lists each node's cheapest successors, and takes the scale of costs and times from them.
func (s *Search) findNeighbours(d *relax.Domains) {
	n := d.N
	s.near = make([][]neighbour, n)
	neighbours := min(max(n/4, fewestNeighbours), mostNeighbours)
	all := make([]neighbour, n*neighbours)
	var costs, times, count float64 = 1, 1, 1
	var dearest int64
	for i := 0; i < n-1 && !d.Budget.Exhausted(); i++ {
		near, next := all[i*neighbours:][:0], d.Next.Row(i)
		for j := range next.All() {
			candidate := neighbour{j, d.Cost[i*n+j]}
			dearest = max(dearest, candidate.cost)
			if len(near) < neighbours {
				near = append(near, candidate)
			} else if candidate.cost >= near[neighbours-1].cost {
				continue
			}
			at := len(near) - 1
			for ; at > 0 && near[at-1].cost > candidate.cost; at-- {
				near[at] = near[at-1]
			}
			near[at] = candidate
		}
		s.near[i] = near
		for _, other := range near {
			costs, times, count = costs+float64(other.cost), times+float64(d.Travel[i*n+other.node]), count+1
		}
		d.Budget.Spend(100 + 3*next.Count())
	}
	s.forbiddenCost, s.ruleWarp = min(2*dearest+1, problem.Inf/int64(4*n)), int64(times/count)+1
	s.evenWeight, s.legCost = costs/times, costs/count
	s.weight = 4 * s.evenWeight
}

// Begin descends from the best route, or else from the order of the windows, for at most about the given work.
// Run takes up a descent that is cut short.
func (s *Search) Begin(work int64) {
	s.until = s.budget.Work() + work
	if s.best.Route == nil {
		s.startFrom(s.sortedBy(func(node int) int64 { return s.open[node] + s.shut[node] }))
		return
	}
	// A long route may have no time to mend what its first descent breaks.
	if s.p.N > longRoute {
		s.weight = s.evenWeight * heaviest
	}
	s.startFrom(s.best.Route)
}

const (
	// longRoute is the most nodes for which starting afresh is cheap.
	longRoute = 200
	// The weight stays between these multiples of the even weight.
	lightest, heaviest = 1.0 / 16, 1000
)

// sortedBy returns the nodes by ascending key, each held back until those that must come before it are placed.
func (s *Search) sortedBy(key func(node int) int64) []int {
	n := s.p.N
	order, keys := s.p.GivenOrder(), make([]int64, n)
	for node := range keys {
		keys[node] = key(node)
	}
	slices.SortStableFunc(order[s.p.Locked+1:n-1], func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	unplaced := bitset.New(n)
	unplaced.Fill(n)
	for k := range n - 1 {
		if k > s.p.Locked {
			ready := slices.IndexFunc(order[k:n-1], func(node int) bool { return !s.earlier.Row(node).Intersects(unplaced) })
			for ; ready > 0; ready-- {
				order[k+ready], order[k+ready-1] = order[k+ready-1], order[k+ready]
				s.budget.Spend(5)
			}
		}
		unplaced.Remove(order[k])
	}
	s.budget.Spend(60 * n)
	return order
}

func (s *Search) startFrom(route []int) {
	s.load(route)
	s.wakeAll()
	s.anchorWarp = unanchored
	s.conclude()
}

// settle descends, offers the route, and mends it if it warps but might beat the best.
// If the descent pauses, nodes are left awake.
func (s *Search) settle() {
	if s.descend(); len(s.awake) > 0 {
		s.offer()
		return
	}
	s.adaptWeight(s.warp() == 0)
	usual := s.weight
	for range 2 {
		if s.warp() == 0 || s.best.Route != nil && s.score()-float64(float64(s.warp())*(s.weight-usual)) >= float64(s.best.Cost) {
			break
		}
		s.weight *= 12
		s.wakeLate()
		s.descend()
	}
	s.weight = usual
	s.offer()
}

// wakeLate wakes the nodes that warp, and the few before each.
func (s *Search) wakeLate() {
	const suspects = 6
	if s.broken > 0 {
		s.wakeAll()
	}
	for k := 1; k < len(s.route); k++ {
		if s.slots[k].warpTo > s.slots[k-1].warpTo {
			for _, node := range s.route[max(k-suspects, 0) : k+1] {
				s.wake(node)
			}
		}
	}
	s.budget.Spend(len(s.route))
}

func (s *Search) offer() {
	switch warp := s.warp(); {
	case warp > 0:
		if warp < s.nearMissWarp {
			s.nearMiss, s.nearMissWarp = append(s.nearMiss[:0], s.route...), warp
		}
	case s.p.FinishTime || s.length() < s.best.Cost:
		s.budget.Spend(8 * len(s.route))
		s.best.Offer(s.route)
	}
}

// NearMiss returns the infeasible order with the least warp seen, or nil.
func (s *Search) NearMiss() []int { return s.nearMiss }

// adaptWeight steers the weight so that about two descents in three end feasible.
func (s *Search) adaptWeight(feasible bool) {
	if feasible {
		s.weight = max(s.weight*0.995, s.evenWeight*lightest)
	} else {
		s.weight = min(s.weight*1.01, s.evenWeight*heaviest)
	}
}

func (s *Search) score() float64 {
	return float64(s.length()) + float64(s.weight*float64(s.warp()))
}
