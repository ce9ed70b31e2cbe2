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
	// gap is what the relaxations left open at the last pass, and near means that the pass closed most of it.
	gap  int64
	near bool
	// full means that a pass as wide as the memory allows has failed.
	full bool
}

const (
	widening = 5
	// hardFrom is the work after which a proof is more likely to come from a better bound than from a wider pass.
	hardFrom = 1 << 24
	// treeUpTo is the most nodes for which a spanning tree for every set is worth its while.
	treeUpTo = 100
	// meetFrom is the width from which a pass is worth turning the diagram round for.
	meetFrom = 500
)

func newLayersLane(r *run, bounds *boundsLane) *layersLane {
	// The first pass settles most short routes, and must not hold up a long one.
	const firstWidth, firstWork = 256, 120_000
	return &layersLane{
		run: r, bounds: bounds, layered: search.NewLayered(r.domains, r.best, &r.counters),
		width: min(max(firstWork/(r.p.N*r.p.N), 1), firstWidth), hurry: 1, near: true,
	}
}

func (l *layersLane) share() int64 {
	switch {
	case l.full && !l.promising():
		return 0
	case l.near || l.best.Route == nil:
		return majorShare
	case l.elapsed() > hardFrom:
		return minorShare / 2
	default:
		return minorShare
	}
}

// promising reports whether the gap has shrunk so much since the last pass that another should not wait its turn.
func (l *layersLane) promising() bool {
	return l.limit()+1-l.bounds.relaxed < l.gap/5*2
}

func (l *layersLane) step() {
	pass := search.Pass{Limit: l.limit(), Width: l.width, Bytes: l.memory(layersMemory), Diagram: l.bounds.diagram}
	if pass.Diagram == nil && l.p.N <= treeUpTo {
		pass.Tree = l.bounds.tree
	}
	switch widest := l.layered.MaxWidth(pass.Bytes); {
	case l.best.Route == nil && l.hurry <= l.width && l.hurry < widest:
		pass.Hurry, pass.Width, pass.Tree = true, l.hurry, nil
		l.hurry *= widening
	case l.promising():
		pass.Width = max(l.width/widening, 1)
	default:
		l.full, l.width = l.width >= widest, l.width*widening
		if l.width > widest/2 {
			// A pass nearly as wide as the last possible one would mostly be repeated.
			l.width = widest
		}
	}
	pass.Meet = pass.Diagram != nil && !pass.Hurry && !l.p.FinishTime && pass.Width >= meetFrom
	bound := l.layered.Run(pass)
	l.bound, l.proved = max(l.bound, min(bound, pass.Limit+1)), bound == problem.Inf
	l.gap = min(pass.Limit+1, l.best.Cost) - l.bounds.relaxed
	l.near = bound-l.bounds.relaxed > l.gap/5*3
}

func (l *layersLane) release() { l.layered.Release() }
