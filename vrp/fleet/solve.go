// Package fleet plans a whole fleet under capacities and time windows (VRPTW).
//
// It shares the stops among the vehicles by ruin and recreate with string removal (Christiaens
// and Vanden Berghe 2020) under simulated annealing. A vrp.Sequencer, in this process or behind
// NATS, reorders the routes, settles the insertions that need a new order, and proves the result.
package fleet

import (
	"context"

	"github.com/routeseq/routeseq/vrp"
)

// Solve returns the best plan that it finds: the one that serves most stops and, of those, costs least.
//
// The sequencer must be safe for concurrent use. Its answers are checked, and a call that fails is
// counted in Stats and otherwise ignored. With a nil sequencer the plan has no proofs.
//
// When the context ends, Solve returns the best plan so far. An error is always a *vrp.Error
// that names the field of the problem or the options that is at fault.
func Solve(ctx context.Context, sequencer vrp.Sequencer, problem *Problem, options Options) (*Plan, error) {
	if err := validate(problem, options); err != nil {
		return nil, err
	}
	budget := newBudget(ctx, options, len(problem.Stops))
	in := newInstance(problem)
	s := newSearch(in, options.Seed)
	input := s.start(options.From)
	p := planner{search: s, budget: budget, progress: options.Progress, warm: input != nil && input.Feasible}
	p.oracle = newOracle(in, sequencer, options.Concurrency, &s.stats)
	p.run(ctx)

	plan := s.plan(p.oracle)
	plan.Input = input
	return plan, nil
}
