package engine

import "github.com/routeseq/routeseq/tsptw/internal/relax"

// boundsLane gives WeightedCircuit ever stronger relaxations, each starting from the penalties of the last:
// the 1-tree, the arborescence, and the diagram.
type boundsLane struct {
	*run
	tree         *relax.Tree
	arborescence *relax.Arborescence
	diagram      *relax.Diagram
	steps        int
	// bound is the best that a relaxation has given.
	bound, treeBound int64
	// restingAt is the limit under which there was nothing more to do, or -1.
	restingAt int64
}

var treeIterations, arborescenceIterations, diagramGate, boundsShare = Tune("TI", 20), Tune("AI", 30), Tune("GATE", 10), Tune("SB", 16)

func (l *boundsLane) share() int64 {
	if !l.settings.WeightedCircuit || l.steps > 0 && l.restingAt == l.limit() {
		return 0
	}
	return int64(boundsShare)
}

func (l *boundsLane) step() {
	l.steps++
	l.restingAt = -1
	switch {
	case l.diagram != nil:
		if l.tighten(l.diagram, 1); l.diagram.Converged() {
			l.restingAt = l.limit()
		}
	case l.arborescence != nil:
		l.tighten(l.arborescence, l.iterations(int(arborescenceIterations)))
		l.considerDiagram()
	case l.tree == nil:
		l.tree = relax.NewTree(l.domains, l.limit())
		l.tighten(l.tree, int(treeIterations))
	case l.steps == 2 || l.p.N > int(smallN) && !l.tree.Converged() && l.steps < 8:
		l.tighten(l.tree, l.iterations(2*int(treeIterations)))
	case relax.ArborescenceBytes(l.domains) < l.bytes():
		l.arborescence = relax.NewArborescence(l.tree)
		l.tighten(l.arborescence, int(arborescenceIterations))
	default:
		if l.tighten(l.tree, l.iterations(2*int(treeIterations))); l.tree.Converged() {
			l.restingAt = l.limit()
		}
	}
}

var smallN = Tune("SMALLN", 250)

func (l *boundsLane) iterations(least int) int { return least }

func (l *boundsLane) tighten(r relax.Relaxation, iterations int) {
	l.bound = max(l.bound, l.model.Tighten(r, iterations))
	if l.diagram == nil {
		l.treeBound = l.bound
	}
}

// considerDiagram builds the diagram once it fits the memory and costs no more than the solve has so far.
func (l *boundsLane) considerDiagram() {
	if l.model.Halted() {
		return
	}
	switch arcs, bytes := relax.DiagramSize(l.domains); {
	case bytes > l.bytes():
		if l.arborescence.Converged() {
			l.restingAt = l.limit()
		}
	case int64(arcs)*int64(diagramGate) < l.elapsed():
		if l.diagram = relax.NewDiagram(l.domains, l.limit(), l.arborescence.Duals(), l.bytes()); l.diagram != nil {
			l.tighten(l.diagram, 1)
		}
	}
}

// bytes is the lane's part of the memory.
func (l *boundsLane) bytes() int64 { return l.settings.MemoryLimit / 5 * 2 }

func (l *boundsLane) release() {
	if l.diagram != nil {
		l.diagram.Release()
	}
}
