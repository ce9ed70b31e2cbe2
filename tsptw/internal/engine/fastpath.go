package engine

import (
	"fmt"
	"os"
	"time"

	"github.com/routeseq/routeseq/tsptw/internal/problem"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
	"github.com/routeseq/routeseq/tsptw/internal/search"
)

// fastPath shares the work between the heuristic, the bounds and the layered search.
// Whichever has had least for its share goes next, and each takes longer steps as the solve goes on.
type fastPath struct {
	*run
	layers *search.Layered
	width  int
	hurry  int

	tree           *relax.Tree
	arborescence   *relax.Arborescence
	diagram        *relax.Diagram
	stalled, fresh bool
	lastNow        int64
	stage          int

	began, improvedAt int64
}

type lane struct {
	name  string
	step  func()
	share func() int64
	spent int64
}

var (
	shareH, shareB, shareL = Tune("SH", 4), Tune("SB", 16), Tune("SL", 4)
	stallPart              = Tune("STALL", 0.04)
	bothBounds             = Tune("BOTH", 0)
	byTime                 = Tune("BYTIME", 0)
	debug                  = Tune("DEBUG", 0) > 0
)

func (r *run) fastPath() {
	if !r.propagate() {
		return
	}
	f := &fastPath{run: r, width: int(Tune0.width), hurry: 1, began: r.budget.Work()}
	f.layers = search.NewLayered(r.domains, r.best, &r.counters)
	defer f.release()
	lanes := []lane{
		{name: "bound", step: f.tighten, share: func() int64 { return int64(shareB) }},
		{name: "layer", step: f.pass, share: func() int64 { return int64(shareL) }},
		{name: "local", step: f.iterate, share: f.heuristicShare},
	}
	if !r.settings.UpperBound {
		lanes = lanes[:2]
	}
	if !r.settings.WeightedCircuit {
		lanes = lanes[1:]
	}
	t0 := time.Now()
	for {
		next := &lanes[0]
		for k := range lanes {
			if lanes[k].spent < next.spent {
				next = &lanes[k]
			}
		}
		before, cost := r.budget.Work(), r.best.Cost
		t1 := time.Now()
		next.step()
		if r.best.Cost < cost {
			f.improvedAt = r.budget.Work()
		}
		goOn := r.propagate()
		next.spent += (r.budget.Work() - before) * 16 / next.share()
		if debug {
			fmt.Fprintf(os.Stderr, "%9.3fms %s %8.3fms work %9d ub %d lb %d legs %d width %d", time.Since(t0).Seconds()*1e3, next.name, time.Since(t1).Seconds()*1e3, r.budget.Work()-before, r.best.Cost, r.bound, r.domains.Next.Count(), f.width)
			if f.diagram != nil {
				a, b, c, d := f.diagram.Info()
				fmt.Fprint(os.Stderr, " arcs ", f.diagram.Size(), " states ", a, " core ", b, " cuts ", c, " now ", float32(d))
			}
			fmt.Fprintln(os.Stderr)
		}
		if !goOn {
			return
		}
	}
}

var Tune0 = struct{ width, grow, treeIt, arbIt float64 }{Tune("W0", 16), Tune("WG", 4), Tune("TI", 20), Tune("AI", 40)}

func (f *fastPath) elapsed() int64 { return f.budget.Work() - f.began }

func (f *fastPath) heuristicShare() int64 {
	if f.best.Route == nil {
		return 4 * int64(shareH)
	}
	if f.budget.Work() > 8*f.improvedAt {
		return int64(shareH) / 4
	}
	return int64(shareH)
}

func (f *fastPath) iterate() {
	f.heuristic.Run(max(f.elapsed()/16, int64(1000*f.p.N)))
}

func (f *fastPath) pass() {
	pass := search.Pass{Limit: f.limit(), Width: f.width, Bytes: f.settings.MemoryLimit / 2, Tree: f.tree, Diagram: f.diagram}
	if f.diagram != nil {
		if !f.diagram.Prepare() {
			return
		}
		if bothBounds == 0 {
			pass.Tree = nil
		}
	}
	if f.best.Route == nil && f.hurry <= f.width {
		pass.Hurry, pass.Width, pass.Tree = true, f.hurry, nil
		f.hurry *= 4
	} else {
		f.width = min(f.width*int(Tune0.grow), f.layers.MaxWidth(pass.Bytes))
	}
	if f.p.N > 100 {
		pass.Tree = nil
	}
	bound := f.layers.Run(pass)
	f.bound, f.proved = max(f.bound, min(bound, f.limit()+1)), bound == problem.Inf
}

func (f *fastPath) tighten() {
	f.stage++
	switch {
	case f.tree == nil:
		f.tree = relax.NewTree(f.domains, f.limit())
		f.model.Tighten(f.tree, int(Tune0.treeIt))
	case f.stage == 2:
		f.model.Tighten(f.tree, 2*int(Tune0.treeIt))
	case f.arborescence == nil:
		f.arborescence = relax.NewArborescence(f.tree)
		f.model.Tighten(f.arborescence, int(Tune0.arbIt))
	case f.diagram == nil:
		f.model.Tighten(f.arborescence, int(Tune0.arbIt))
		size, shift := relax.DiagramSize(f.domains), -1
		if f.best.Route != nil && byTime > 0 {
			s := relax.GridShift(f.domains, f.best.Route)
			if timed := relax.TimeSize(f.domains, s); float64(timed) < byTime*float64(size) {
				size, shift = timed, s
			}
		}
		if debug {
			fmt.Fprintln(os.Stderr, "size", size, "shift", shift)
		}
		if !f.model.Halted() && size < f.maxArcs() && int64(size)*10 < f.elapsed() {
			if f.diagram = relax.NewDiagram(f.domains, f.limit(), f.arborescence.Duals(), shift); f.diagram != nil {
				f.tightenDiagram()
			}
		}
	default:
		if f.stalled && !f.diagram.Cool() {
			f.diagram.Refine(f.limit(), f.maxArcs())
			f.diagram.Reheat()
			f.fresh = true
		}
		f.tightenDiagram()
	}
}

func (f *fastPath) maxArcs() int { return int(f.settings.MemoryLimit / 64) }

func (f *fastPath) tightenDiagram() {
	before := f.lastNow
	f.diagram.Aim(f.limit() + 1)
	f.model.Tighten(f.diagram, 1)
	if f.model.Halted() {
		return
	}
	f.lastNow = f.diagram.Now()
	f.stalled = !f.fresh && float64(f.lastNow-before) < stallPart*float64(f.diagram.NowGap(f.limit()))
	f.fresh = false
}

func (f *fastPath) release() {
	f.layers.Release()
	if f.diagram != nil {
		f.diagram.Release()
	}
}
