// Package tsptw solves the travelling salesman problem with time windows, in
// integers, and proves its answers. Most planners want package vrp instead.
package tsptw

import (
	"context"
	"fmt"
	"math"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/conflict"
	"github.com/routeseq/routeseq/tsptw/internal/engine"
	"github.com/routeseq/routeseq/tsptw/internal/fallback"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// Solve returns the best route that it finds before the context, the deadline or the work limit
// stops it, with a valid lower bound. It neither changes nor keeps the instance.
//
// A malformed instance or option is an *InputError. Any other error is a fault of the solver,
// which checks every route with separate code before it returns it.
func Solve(ctx context.Context, in *Instance, opts Options) (Result, error) {
	if err := opts.validate(); err != nil {
		return Result{}, err
	}
	p, err := in.compile()
	if err != nil {
		return Result{}, err
	}
	s := solve{p: p, settings: opts.settings(), budget: budget.New(ctx, opts.Deadline, opts.WorkLimit)}
	s.result.GivenCost, s.result.GivenFeasible = p.Evaluate(p.GivenOrder())

	out := s.search()
	if out.Route == nil {
		err = s.explain(&out)
	} else {
		err = s.accept(&out)
	}
	if err != nil {
		return Result{}, err
	}
	s.result.Stats = Stats{
		Model: Model(out.Model), Search: Search(out.Search), Nodes: out.Nodes, Fails: out.Fails,
		Work: s.budget.Work(), StoppedBy: string(s.budget.StoppedBy()),
	}
	return s.result, nil
}

// solve holds one call of Solve. All its phases count their work on one budget.
type solve struct {
	p        *problem.Problem
	settings engine.Settings
	budget   *budget.Budget
	finder   *conflict.Finder
	result   Result
}

// search runs the engine. While that has no route, a part of the work goes to a hunt for a few stops that
// clash, because a search over all the stops would rediscover the clash in every order of the others.
func (s *solve) search() engine.Outcome {
	const share = 8
	settings, least := s.settings, conflict.HuntEffort(s.p)
	due := least / share
	if !s.result.GivenFeasible {
		settings.Refute = func() bool {
			if s.budget.Stopped() || s.budget.Work() < due {
				return false
			}
			found := s.conflicts().Hunt(max(least, s.budget.Work()/share))
			due = share * max(least, s.budget.Work())
			return found
		}
	}
	return engine.Solve(s.p, settings, s.budget)
}

func (s *solve) conflicts() *conflict.Finder {
	if s.finder == nil {
		s.finder = conflict.NewFinder(s.p, s.settings.MemoryLimit, s.budget)
	}
	return s.finder
}

// explain makes the most of an outcome with no route.
func (s *solve) explain(out *engine.Outcome) error {
	var clash Conflict
	if out.Proved {
		// A quick shrink settles a small clash, and a hard one must not starve the fallback.
		s.conflicts().Shrink(conflict.HuntEffort(s.p))
	}
	order := fallback.Find(s.p, out.NearMiss, s.budget)
	switch cost, onTime := s.p.Evaluate(order); {
	case onTime && out.Proved:
		return fmt.Errorf("tsptw: internal fault: the route %v refutes a proof that there is none", order)
	case onTime:
		out.Route, out.Cost = order, cost
		return s.accept(out)
	case order != nil:
		s.result.Fallback, clash.example = stopsOf(order), order
	}
	if out.Proved {
		clash.finder = s.finder
		clash.Stops, clash.Minimal = s.finder.Shrink(math.MaxInt64)
		s.result.Status, s.result.Conflict = Infeasible, &clash
	}
	return nil
}

// accept checks the engine's claims about its route before they leave.
func (s *solve) accept(out *engine.Outcome) error {
	switch cost, feasible := s.p.Evaluate(out.Route); {
	case !feasible:
		return fmt.Errorf("tsptw: internal fault: the route %v breaks a rule", out.Route)
	case cost != out.Cost, cost < out.LowerBound, out.Proved && cost != out.LowerBound:
		return fmt.Errorf("tsptw: internal fault: a route of cost %d was reported at %d, with the bound %d", cost, out.Cost, out.LowerBound)
	case s.result.GivenFeasible && cost > s.result.GivenCost:
		return fmt.Errorf("tsptw: internal fault: the route costs %d, but the given order only %d", cost, s.result.GivenCost)
	}
	s.result.Status, s.result.Route, s.result.Cost, s.result.LowerBound = Feasible, stopsOf(out.Route), out.Cost, out.LowerBound
	if out.Proved {
		s.result.Status = Optimal
	}
	return nil
}

func stopsOf(route []int) []int {
	return route[1 : len(route)-1]
}
