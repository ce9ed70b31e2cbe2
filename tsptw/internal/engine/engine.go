// Package engine runs a solve: it shares counted work between the heuristic, the bounds and the search.
package engine

import (
	"math"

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
	// Refute, if set, is called now and then while no route is known. True means that it has proved there is none.
	Refute func() bool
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
func Solve(p *problem.Problem, settings Settings, b *budget.Budget) Outcome {
	kind, strategy := choose(settings)
	r := &run{p: p, settings: settings, budget: b, best: problem.NewBest(p), began: b.Work(), giveUpAt: math.MaxInt64}
	if settings.Effort > 0 {
		r.giveUpAt = b.Work() + settings.Effort
	}
	given := p.GivenOrder()
	if settings.UpperBound || settings.AnyRoute {
		r.best.Offer(given)
	}
	if p.Locked >= p.N-3 {
		r.best.Offer(given)
		r.proved = true
	} else if !r.done() {
		r.search(kind, strategy)
	}

	out := Outcome{Route: r.best.Route, Cost: r.best.Cost, Proved: r.proved, Model: string(kind), Search: strategy}
	if cost, feasible := p.Evaluate(given); feasible && cost <= out.Cost {
		out.Route, out.Cost = given, cost
	}
	if out.LowerBound = min(r.bound, out.Cost); r.proved || out.Route != nil && r.bound >= out.Cost {
		out.LowerBound, out.Proved = out.Cost, true
	}
	if out.Route == nil && r.heuristic != nil {
		out.NearMiss = r.heuristic.NearMiss()
	}
	out.Nodes, out.Fails = r.counters.Nodes, r.counters.Fails
	return out
}
