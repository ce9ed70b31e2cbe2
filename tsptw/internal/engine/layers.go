package engine

import (
	"github.com/routeseq/routeseq/tsptw/internal/problem"
	"github.com/routeseq/routeseq/tsptw/internal/search"
)

// layersLane runs passes of the layered search, each wider than the last.
type layersLane struct {
	*run
	bounds  *boundsLane
	layered *search.Layered
	// width is that of the next pass by cost, and hurry that of the next by time, while there is no route.
	width, hurry int
	// closed is the part of the gap that the last pass closed, and gap is what it began with.
	closed float64
	gap    int64
	full   bool
}

var firstWidth, widening, nearShare, farShare, near, treeUpTo, halved = Tune("W0", 128), Tune("WG", 5), Tune("SLN", 48), Tune("SL", 4), Tune("NEAR", 0.5), Tune("TU", 100), Tune("HALF", 0.4)

func newLayersLane(r *run, bounds *boundsLane) *layersLane {
	l := &layersLane{run: r, bounds: bounds, layered: search.NewLayered(r.domains, r.best, &r.counters), hurry: 1, closed: 1}
	// The first pass costs about the same whatever the length of the route.
	l.width = max(min(int(firstWidth), int(firstWidth)*600/(r.p.N*r.p.N)), 1)
	return l
}

func (l *layersLane) share() int64 {
	switch {
	case l.full && !l.promising():
		return 0
	case l.closed > near || l.best.Route == nil:
		return int64(nearShare)
	default:
		return int64(farShare)
	}
}

// promising reports whether the gap has shrunk so much since the last pass that another should not wait its turn.
func (l *layersLane) promising() bool {
	return float64(l.limit()+1-l.bounds.bound) < halved*float64(l.gap)
}

func (l *layersLane) step() {
	pass := search.Pass{Limit: l.limit(), Width: l.width, Bytes: l.settings.MemoryLimit / 5 * 2, Diagram: l.bounds.diagram}
	if pass.Diagram != nil && !pass.Diagram.Prepare() {
		return
	}
	if pass.Diagram == nil && l.p.N <= int(treeUpTo) {
		pass.Tree = l.bounds.tree
	}
	widest := l.layered.MaxWidth(pass.Bytes)
	switch {
	case l.best.Route == nil && l.hurry <= l.width && l.hurry < widest:
		pass.Hurry, pass.Width, pass.Tree = true, l.hurry, nil
		l.hurry *= int(widening)
	case l.promising():
		pass.Width = max(l.width/int(widening), 1)
	default:
		l.full, l.width = l.width >= widest, min(l.width*int(widening), widest)
	}
	bound := l.layered.Run(pass)
	l.run.bound, l.proved = max(l.run.bound, min(bound, pass.Limit+1)), bound == problem.Inf
	l.gap = min(pass.Limit+1, l.best.Cost) - l.bounds.bound
	l.closed = float64(bound-l.bounds.bound) / float64(max(l.gap, 1))
}

func (l *layersLane) release() { l.layered.Release() }
