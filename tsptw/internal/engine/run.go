package engine

import (
	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/local"
	"github.com/routeseq/routeseq/tsptw/internal/model"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
	"github.com/routeseq/routeseq/tsptw/internal/search"
)

// firstDescent is the most work that the heuristic gets before a bound is found.
const firstDescent = 1 << 25

// run is the state that every kind of search shares.
type run struct {
	p        *problem.Problem
	settings Settings
	budget   *budget.Budget
	giveUpAt int64
	// began is the work counted before this solve, and improvedAt that at the last better route.
	began, improvedAt int64

	kind      model.Kind
	model     *model.Model
	domains   *relax.Domains
	heuristic *local.Search
	counters  search.Counters

	best *problem.Best
	// bound is a cost that no route cheaper than the best beats, and proved means that there is no such route.
	bound  int64
	proved bool
}

func (r *run) search(kind model.Kind, strategy string) {
	r.kind, r.model = kind, model.New(r.p, kind, r.budget)
	if !r.model.Fixpoint() {
		r.proved = true
		r.counters.Fails++
		return
	}
	if r.bound = r.model.Cost.Lo[0]; r.done() {
		return
	}
	r.domains = r.model.Domains()
	if r.settings.UpperBound {
		r.heuristic = local.New(r.domains, r.best, r.settings.Seed)
		r.heuristic.Begin(firstDescent)
		r.improvedAt = r.budget.Work()
	}
	if strategy == layered {
		r.fastPath()
	} else {
		r.depthFirst(search.Strategy(strategy))
	}
}

// done is a check of the budget: it reports whether there is any reason to stop.
func (r *run) done() bool {
	if !r.proved && r.best.Route == nil && r.settings.Refute != nil {
		r.proved = r.settings.Refute()
	}
	return r.proved || r.settings.AnyRoute && r.best.Route != nil || r.budget.Work() >= r.giveUpAt || r.budget.Exhausted()
}

// propagate narrows the root to the routes that beat the best, and reports whether the solve goes on.
// Once a route has narrowed the domains, an empty one means that this route is optimal.
func (r *run) propagate() bool {
	if r.proved {
		return false
	}
	if r.model.Cost.Raise(0, r.bound); r.model.Improve(r.best) {
		r.bound = r.model.Cost.Lo[0]
	} else {
		r.proved = true
	}
	return !r.done()
}

// limit is the highest cost still worth finding.
func (r *run) limit() int64 { return r.model.Cost.Hi[0] }

// elapsed is the work of this solve so far.
func (r *run) elapsed() int64 { return r.budget.Work() - r.began }
