package relax

import (
	"math/bits"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
)

// refiner decides how to split the diagram's states, from what is wrong with its cheap paths.
type refiner struct {
	// regions.Row(k) holds the nodes at which a path remembers having visited k.
	regions bitset.Matrix
	// bucketShift is the logarithm of the width of the time buckets last used.
	bucketShift int
	// appetite is how many nodes the next split may track.
	appetite int

	path      []int32
	seenAt    []int
	offences  []int
	offenders []int
	splitter  splitter
}

var (
	samples   = Tune("SAMPLES", 24)
	lateShare = Tune("LATE", 0.3)
	appetite0 = Tune("APP", 64)
	maxCycle  = Tune("CYCLE", 12)
	useMerge  = Tune("MERGE", 1)
	useExact  = Tune("EXACT", 0)
	shiftStep = Tune("SHIFT", 1)
)

func newRefiner(d *Domains) refiner {
	var widths int64
	for node := range d.N {
		widths += (d.Latest[node] - d.Earliest[node]) / int64(d.N)
	}
	return refiner{
		regions: bitset.NewMatrix(d.N), bucketShift: max(bits.Len64(uint64(widths))-1, 1), appetite: int(appetite0),
		seenAt: make([]int, d.N), offences: make([]int, d.N), offenders: d.GivenOrder(),
	}
}

// Refine splits states to remove paths that repeat nodes or run late, keeping the diagram within the given arcs.
// It reports whether it changed anything. Improve must come before it, and after it before any other use.
func (g *Diagram) Refine(limit int64, maxArcs int) bool {
	r := &g.refiner
	if len(g.smoother.core) == 0 {
		return false
	}
	late := r.inspect(g)
	if useMerge > 0 && !(g.mergeTwins() && g.evaluate(limit)) {
		return false
	}
	plan := splitPlan{bucketShift: noBuckets}
	if late && r.bucketShift > 0 {
		plan.bucketShift = max(r.bucketShift-int(shiftStep), 0)
	} else if late {
		plan.bucketShift = 0
	}
	for attempt := range 3 {
		r.track(g.d.N, &plan)
		if plan.tracked == 0 && plan.bucketShift == noBuckets {
			return false
		}
		before := g.Size()
		if r.splitter.split(g, plan, g.scale.Up(limit)-g.constant, maxArcs) {
			r.bucketShift = min(r.bucketShift, plan.bucketShift)
			if Debug {
				println("   split tracked", plan.tracked, "shift", plan.bucketShift, "arcs", before, "->", g.Size())
			}
			if g.Size() < 2*before {
				r.appetite = min(2*r.appetite, 64)
			}
			return true
		}
		r.appetite = max(plan.tracked/3, 1)
		if attempt > 0 && plan.tracked > 0 {
			plan.bucketShift = noBuckets
		}
	}
	return false
}

var Debug = Tune("DEBUG", 0) > 0

func (g *Diagram) Info() (int, int, int, float64) {
	return len(g.node), len(g.smoother.core), len(g.clusters), float64(g.toGo[0]+g.constant) / float64(int64(1)<<g.scale)
}

// inspect draws cheap paths, widens the regions to hold their cycles, and reports whether many of them run late.
func (r *refiner) inspect(g *Diagram) (late bool) {
	clear(r.offences)
	lateCount := 0
	for range int(samples) {
		r.path = g.smoother.sample(g, r.path[:0])
		if runsLate(g.d, r.path) {
			lateCount++
		}
		clear(r.seenAt)
		for at, node := range r.path {
			if before := r.seenAt[node]; before > 0 {
				r.widen(int(node), r.path[before:at])
			}
			r.seenAt[node] = at
		}
	}
	slices.SortStableFunc(r.offenders, func(a, b int) int { return r.offences[b] - r.offences[a] })
	return float64(lateCount) > lateShare*samples
}

// widen lets a node be remembered along one of its cycles. Long cycles cost many states, so they count for less.
func (r *refiner) widen(node int, cycle []int32) {
	region := r.regions.Row(node)
	added := 0
	for _, other := range cycle {
		if !region.Has(int(other)) {
			added++
		}
	}
	if added > int(maxCycle) {
		return
	}
	r.offences[node] += 1 + 16/len(cycle)
	for _, other := range cycle {
		region.Add(int(other))
	}
}

func runsLate(d *Domains, path []int32) bool {
	var clock int64
	for k := 1; k < len(path); k++ {
		from, to := int(path[k-1]), int(path[k])
		if clock = d.StartAfter(to, clock+d.Travel[from*d.N+to]); clock > d.Latest[to] {
			return true
		}
	}
	return false
}

// track gives each of the worst offenders a bit of memory.
func (r *refiner) track(n int, plan *splitPlan) {
	plan.bit, plan.keep, plan.tracked, plan.exact = make([]uint64, n), make([]uint64, n), 0, 0
	for _, node := range r.offenders[:min(r.appetite, n)] {
		if r.offences[node] == 0 {
			break
		}
		plan.bit[node] = 1 << plan.tracked
		if plan.tracked < int(useExact) {
			plan.exact |= plan.bit[node]
			r.regions.Row(node).Fill(n)
		}
		plan.tracked++
		for other := range r.regions.Row(node).All() {
			plan.keep[other] |= plan.bit[node]
		}
	}
}
