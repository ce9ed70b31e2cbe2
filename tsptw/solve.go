// Package tsptw solves the travelling salesman problem with time windows, in
// integers, and proves its answers. Most planners want package vrp instead.
package tsptw

import (
	"context"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/engine"
)

// Status says what a Result proves.
type Status int

// The statuses.
const (
	Unknown    Status = iota // the budget ended with neither a route nor a proof
	Feasible                 // the best route found within the budget
	Optimal                  // the route is proved best
	Infeasible               // proved impossible
)

// Result is the outcome of Solve.
type Result struct {
	Status Status
	// Route lists the stops' nodes in visiting order when the status is Feasible or Optimal.
	Route []int
	// Cost is the cost of Route, and no route costs less than LowerBound.
	Cost, LowerBound int64
	// GivenFeasible says whether the stops keep every rule as they are numbered, and GivenCost is then their cost.
	GivenFeasible bool
	GivenCost     int64
	// Conflict explains the status Infeasible, and is nil otherwise.
	Conflict *Conflict
	// Fallback is, for Infeasible and Unknown, the least late order found that keeps every rule
	// but the windows and the deadline. It is nil if none was found.
	Fallback []int
	Stats    Stats
}

// Stats describes how a solve went.
type Stats struct {
	// Model and Search are the ones that ran, never auto.
	Model  Model
	Search Search
	// Nodes counts the decisions taken or labels expanded, and Fails the dead ends.
	Nodes, Fails int64
	// Work as a WorkLimit reproduces this result.
	Work int64
	// StoppedBy is "proof", "time", "work", "memory" or "cancel".
	StoppedBy string
}

// Solve returns the best route that it finds before the context, the deadline or
// the work limit stops it, with a valid lower bound. An error means that the
// instance or the options are malformed.
func Solve(ctx context.Context, in *Instance, opts Options) (Result, error) {
	if err := opts.validate(); err != nil {
		return Result{}, err
	}
	p := in.compile()
	b := budget.New(ctx, opts.Deadline, opts.WorkLimit)
	out := engine.Solve(p, opts.settings(), b)

	result := Result{Stats: Stats{Model: Model(out.Model), Search: Search(out.Search), Nodes: out.Nodes, Fails: out.Fails}}
	switch {
	case out.Route != nil:
		result.Status = Feasible
		if out.Proved {
			result.Status = Optimal
		}
		result.Route, result.Cost, result.LowerBound = out.Route[1:len(out.Route)-1], out.Cost, out.LowerBound
	case out.Proved:
		result.Status = Infeasible
		result.Conflict = &Conflict{Stops: p.GivenOrder()[1 : p.N-1]}
	}
	result.GivenCost, result.GivenFeasible = p.Evaluate(p.GivenOrder())
	result.Stats.Work, result.Stats.StoppedBy = b.Work(), string(b.StoppedBy())
	return result, nil
}

// Conflict is a set of stops that no route serves together, whichever other stops it adds or leaves out.
type Conflict struct {
	Stops []int
	// Minimal is true only when, for each member, a real route serves the rest.
	Minimal bool
}
