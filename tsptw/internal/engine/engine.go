// Package engine runs a solve: it shares counted work between the heuristic, the bounds and the search.
package engine

import (
	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// Settings choose how a problem is solved.
type Settings struct {
	// Model and Search are valid names; empty or "auto" leaves the choice to the engine.
	Model, Search               string
	WeightedCircuit, UpperBound bool
	Seed                        uint64
	MemoryLimit                 int64
	// AnyRoute ends the solve at the first feasible route.
	AnyRoute bool
	// Effort, if positive, makes the solve give up after about this much work, leaving the budget open.
	Effort int64
}

// Outcome is what a solve found.
type Outcome struct {
	// Route is the best feasible route, both ends included, or nil.
	Route            []int
	Cost, LowerBound int64
	// Proved means that Route is optimal or, if it is nil, that there is none.
	Proved bool
	// NearMiss is, when Route is nil, an order that came close to feasible, or nil.
	NearMiss      []int
	Model, Search string
	Nodes, Fails  int64
}

// Solve looks for the best route until it has a proof or the budget ends.
func Solve(p *problem.Problem, _ Settings, b *budget.Budget) Outcome {
	out := Outcome{Model: "base", Search: "path"}
	route := p.GivenOrder()
	var extend func(position int, clock int64)
	extend = func(position int, clock int64) {
		if position >= p.N-1 {
			if cost, ok := p.Evaluate(route); ok && (out.Route == nil || cost < out.Cost) {
				out.Route, out.Cost = append([]int(nil), route...), cost
			}
			return
		}
		for k := position; k < p.N-1 && !b.Exhausted(); k++ {
			route[position], route[k] = route[k], route[position]
			if start := p.Start(route[position], clock+p.Travel[route[position-1]*p.N+route[position]]); start < problem.Inf {
				extend(position+1, start)
			}
			route[position], route[k] = route[k], route[position]
		}
	}
	extend(1, 0)
	if out.Proved = !b.Stopped(); out.Proved {
		out.LowerBound = out.Cost
	}
	return out
}
