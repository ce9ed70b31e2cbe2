package engine

import (
	"github.com/routeseq/routeseq/tsptw/internal/model"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
	"github.com/routeseq/routeseq/tsptw/internal/search"
)

// branchingLane searches depth first on arcs, in a copy of the model, with WeightedCircuit at every node.
// It suits routes with few windows, and it is the way on when the layers have reached their memory.
type branchingLane struct {
	*run
	bounds *boundsLane
	layers *layersLane
	copy   *model.Model
	search *search.DepthFirst
	full   bool
}

var looseShare, looseGap, dfsTree = Tune("SD", 8), Tune("LG", 0.02), Tune("DT", 0)

func (l *branchingLane) share() int64 {
	switch {
	case l.full:
		return 0
	case l.layers.full:
		return int64(boundsShare)
	case l.bounds.arborescence != nil && l.elapsed() > 1<<24 && float64(l.limit()-l.bounds.treeBound) < looseGap*float64(l.limit()):
		return int64(looseShare)
	default:
		return 0
	}
}

func (l *branchingLane) step() {
	if l.search == nil {
		if l.copy = model.New(l.p, l.kind, l.budget); l.copy.Halted() {
			return
		}
		l.copy.Adopt(l.model)
		l.copy.PostBystander()
		if l.bounds.tree != nil {
			tree := relax.NewTree(l.copy.Domains(), l.limit())
			tree.Restart(l.bounds.tree.Penalties())
			if dfsTree == 1 {
				l.copy.PostWeightedCircuit(tree)
			} else {
				l.copy.PostWeightedCircuit(relax.NewArborescence(tree))
			}
		}
		if l.proved = !l.copy.Improve(l.best); l.proved || l.budget.Stopped() {
			return
		}
		l.search = search.NewDepthFirst(l.copy, search.Pesant, l.best, &l.counters, 0)
	}
	l.proved = l.search.Run(max(l.elapsed()/16, sliceWork))
	l.run.bound = max(l.run.bound, l.search.Bound())
	l.full = l.copy.HistoryBytes() > l.settings.MemoryLimit/10
}
