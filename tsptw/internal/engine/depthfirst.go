package engine

import (
	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
	"github.com/routeseq/routeseq/tsptw/internal/search"
)

const (
	// descents is the paper's K.
	descents = 10
	// sliceWork is how long a depth-first search runs between two looks at its memory.
	sliceWork = 1 << 18
)

// depthFirst is the paper's method: an upper bound, then branch and bound with WeightedCircuit at every node.
func (r *run) depthFirst(strategy search.Strategy) {
	if r.heuristic != nil {
		n := int64(r.p.N)
		effort := min(200*n*n*n, 30<<20)
		r.heuristic.Run(effort)
		r.heuristic.RandomDescents(descents, effort)
	}
	if r.model.PostBystander(); !r.propagate() {
		return
	}
	if r.settings.WeightedCircuit {
		tree := relax.NewTree(r.domains, r.limit())
		if r.model.PostWeightedCircuit(tree); !r.propagate() {
			return
		}
		if Tune("ARB", 1) > 0 {
			if r.model.PostWeightedCircuit(relax.NewArborescence(tree)); !r.propagate() {
				return
			}
		}
	}
	s := search.NewDepthFirst(r.model, strategy, r.best, &r.counters, r.settings.MemoryLimit/2)
	for !r.done() {
		r.proved = s.Run(sliceWork)
		r.bound = max(r.bound, s.Bound())
		if !r.proved && r.model.HistoryBytes() > r.settings.MemoryLimit/4 {
			r.budget.Stop(budget.Memory)
		}
	}
}
