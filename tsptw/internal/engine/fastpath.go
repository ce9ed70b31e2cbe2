package engine

import (
	"fmt"
	"math"
	"os"
	"time"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
)

// lane is one of the things that the fast path shares its work between.
type lane interface {
	// step does a piece of work, in proportion to what the solve has done so far.
	step()
	// share is the lane's present claim on the work. Zero means that it has nothing to do.
	share() int64
}

var debug = Tune("DEBUG", 0) > 0

// fastPath improves the bounds, searches in layers, improves the route and, failing those, branches on arcs.
// The lane that has had least for its share goes next, and the model is propagated again after every step.
func (r *run) fastPath() {
	if !r.propagate() {
		return
	}
	bounds := &boundsLane{run: r}
	defer bounds.release()
	layers := newLayersLane(r, bounds)
	defer layers.release()
	branching := &branchingLane{run: r, bounds: bounds, layers: layers}
	lanes := [...]lane{bounds, layers, &heuristicLane{run: r}, &stretchLane{run: r}, &overfullLane{run: r}, branching}

	// A lane's turn comes at a virtual time, which its work puts off in inverse proportion to its share.
	var turn [len(lanes)]int64
	t0 := time.Now()
	for now := int64(0); ; {
		next, soonest := -1, int64(math.MaxInt64)
		for k, l := range lanes {
			if l.share() > 0 && turn[k] < soonest {
				next, soonest = k, turn[k]
			}
		}
		if next < 0 || branching.full && layers.share()+bounds.share() == 0 && r.stale() {
			r.budget.Stop(budget.Memory)
			return
		}
		before, cost, share := r.budget.Work(), r.best.Cost, lanes[next].share()
		t1 := time.Now()
		if lanes[next].step(); r.best.Cost < cost {
			r.improvedAt = r.budget.Work()
		}
		goOn := r.propagate()
		if debug {
			fmt.Fprintf(os.Stderr, "%9.3fms %s %8.3fms work %9d ub %d lb %d legs %d width %d", time.Since(t0).Seconds()*1e3, []string{"bound", "layer", "local", "stretch", "overfull", "dfs"}[next], time.Since(t1).Seconds()*1e3, r.budget.Work()-before, r.best.Cost, r.bound, r.domains.Next.Count(), layers.width)
			if bounds.diagram != nil {
				z, a, b, c, st, d := bounds.diagram.Info()
				fmt.Fprint(os.Stderr, " arcs ", z, " states ", a, " core ", b, " cuts ", c, "/", st, " now ", float32(d))
			}
			fmt.Fprintln(os.Stderr)
		}
		if !goOn {
			return
		}
		now = max(now, soonest)
		turn[next] = now + (r.budget.Work()-before)*16/max(lanes[next].share(), share/4, 1)
		if layers.promising() {
			turn[1] = min(turn[1], now)
		}
	}
}
