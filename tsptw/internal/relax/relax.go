// Package relax holds the lower bounds behind WeightedCircuit: the Held-Karp 1-tree, its directed
// cousin the arborescence, and a diagram of paths that also sees time.
//
// Every bound is evaluated in integers, whatever guided the choice of its penalties.
package relax

import (
	"github.com/routeseq/routeseq/tsptw/internal/bitset"
	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

const inf = problem.Inf

// Domains is what a model still allows.
type Domains struct {
	*problem.Problem
	Budget     *budget.Budget
	Next, Pred bitset.Matrix
	// Earliest and Latest bound the start at each node.
	Earliest, Latest []int64
	// Shortest holds, row by row, a time that must pass from starting at one node to starting at a later one.
	Shortest []int64
	// Earlier.Row(i) holds nodes that surely come before i.
	Earlier bitset.Matrix
	// Positions returns the first and last position that a node may take.
	Positions func(node int) (first, last int)
}

// StartAfter returns the start at node for a given arrival, or a time past Latest if it is too late.
func (d *Domains) StartAfter(node int, arrival int64) int64 {
	start := max(arrival, d.Earliest[node])
	if d.Windows != nil {
		return d.Start(node, start)
	}
	return start
}

// Relaxation bounds the sum of the legs of the routes within some Domains. Only routes up to limit matter.
type Relaxation interface {
	// Improve returns a lower bound, after up to the given number of iterations.
	Improve(limit int64, iterations int) int64
	// Filter removes arcs that only dearer routes use, and fixes arcs that all others use. It follows Improve at once.
	Filter(limit int64, arcs Pruner)
}

// Penalised is a Relaxation with one Lagrangian penalty per node.
type Penalised interface {
	Relaxation
	// Penalties returns those of the best bound.
	Penalties() []int64
	// Restart makes the next Improve begin at the given penalties.
	Restart(penalties []int64)
}

// Pruner takes the conclusions of a Filter.
type Pruner interface {
	Remove(i, j int)
	Fix(i, j int)
}

// Scale is the number of penalty units in a unit of cost, as a power of two.
type Scale uint

// scaleFor makes an average leg of a route that costs limit about a million units, if it is not already.
func scaleFor(limit int64, n int) (scale Scale) {
	for leg := max(limit/int64(n), 1); leg<<scale < 1<<20; {
		scale++
	}
	return scale
}

// Up converts a cost to penalty units.
func (s Scale) Up(cost int64) int64 { return cost << (s & 63) }

// Bound converts a bound in penalty units to the least whole cost that reaches it.
func (s Scale) Bound(scaled int64) int64 {
	if scaled >= inf/2 {
		return inf
	}
	return (scaled + 1<<(s&63) - 1) >> (s & 63)
}

// leg returns a leg in penalty units. Capping it keeps sums in range and can only weaken a bound.
func (s Scale) leg(cost, limit int64) int64 { return s.Up(min(cost, limit+1)) }

// priceLimit caps a penalty so that n of them, twice over, stay far below inf.
func priceLimit(n int) int64 { return 1 << 54 / int64(n) }
