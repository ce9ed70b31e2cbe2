package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
)

// refiner decides how to split the diagram's states, from what is wrong with its cheap paths.
type refiner struct {
	// regions.Row(k) holds the nodes at which a path remembers having visited k. widened is what the next split makes of them.
	regions, widened bitset.Matrix
	// bucketShift is the logarithm of the width of the time buckets last used.
	rest int
	// appetite is how many more nodes the next split may have any one node remember.
	appetite int

	paths    []int32
	cycles   [][]int32
	seenAt   []int
	wrong    []float64
	tracked  bitset.Set
	d        *Domains
	splitter splitter
}

var (
	samples           = Tune("SAMPLES", 24)
	lateShare         = Tune("LATE", 0.5)
	appetite0         = Tune("APP", 2)
	maxCycle          = Tune("CYCLE", 0)
	useMerge          = Tune("MERGE", 0)
	useExact          = Tune("EXACT", 2)
	exMode            = Tune("EXM", 0)
	spanMode, spanPow = Tune("SM", 1), Tune("SP", 2)
	shiftStep         = Tune("SHIFT", 1)
	shift0            = Tune("SHIFT0", 1)
	growLo, growHi    = Tune("GLO", 2), Tune("GHI", 5)
)

func (r *refiner) reset(d *Domains) {
	var width int64
	r.d = d
	r.tracked = bitset.New(d.N)
	for node := range d.N {
		width += (d.Latest[node] - d.Earliest[node]) / int64(d.N)
	}
	r.regions, r.widened, r.seenAt = bitset.NewMatrix(d.N), bitset.NewMatrix(d.N), resized(r.seenAt, d.N)
	r.rest, r.appetite = 0, int(appetite0)
}

// Refine splits states to remove paths that repeat nodes or run late, keeping the diagram within the given arcs.
// It reports whether it changed anything. Improve must come before it, and after it before any other use.
func (g *Diagram) Refine(limit int64, maxArcs int) bool {
	r := &g.refiner
	if len(g.smoother.core) == 0 {
		return false
	}
	late := r.inspect(g)
	if useMerge > 0 && !g.mergeTwins() || !g.sweep(g.scale.Up(limit)-g.constant) {
		return false
	}
	var plan splitPlan
	r.track(g.d.N, &plan)
	if gap := g.NowGap(limit); late && (r.rest == 0 || plan.tracked == 0) {
		reach := int64(float64(gap) * reachPart)
		g.findEarliest()
		if r.splitter.deadlines.find(g, reach, maxArcs/4) {
			gain := float64(r.splitter.deadlines.gain(g, reach)) / float64(gap)
			if Debug {
				println("   time gain", gain, "ways", len(r.splitter.deadlines.ways), "states", len(g.node))
			}
			if plan.byTime = gain >= timeGain || plan.tracked == 0; plan.byTime && alone > 0 {
				clear(plan.bit)
				plan.tracked, plan.exact = 0, 0
			}
			r.rest = int(restFor)
		}
	} else if r.rest > 0 {
		r.rest--
	}
	if plan.tracked == 0 && !plan.byTime {
		return false
	}
	before := g.Size()
	if !r.splitter.split(g, plan, g.scale.Up(limit)-g.constant, maxArcs) {
		return false
	}
	if plan.tracked > 0 {
		r.regions, r.widened = r.widened, r.regions
	}
	if Debug {
		println("   split tracked", plan.tracked, "appetite", r.appetite, "cycles", len(r.cycles), "time", plan.byTime, "arcs", before, "->", g.Size())
	}
	return true
}

var reachPart, timeGain, alone, restFor = Tune("REACH", 0.5), Tune("TGAIN", 0.3), Tune("ALONE", 1), Tune("REST", 2)

var Debug = Tune("DEBUG", 0) > 0

func (g *Diagram) Info() (int, int, int, float64) {
	return len(g.node), len(g.smoother.core), len(g.clusters), float64(g.toGo[0]+g.constant) / float64(int64(1)<<g.scale)
}

// inspect draws cheap paths, lists their cycles from the shortest up, and reports whether many of them run late.
func (r *refiner) inspect(g *Diagram) (late bool) {
	r.paths, r.cycles = r.paths[:0], r.cycles[:0]
	lateCount := 0
	r.wrong = make([]float64, g.d.N)
	visits := make([]int, g.d.N)
	for range int(samples) {
		from := len(r.paths)
		r.paths = g.smoother.sample(g, r.paths)
		path := r.paths[from:]
		if runsLate(g.d, path) {
			lateCount++
		}
		clear(visits)
		for _, node := range path {
			visits[node]++
		}
		for node, v := range visits {
			if v == 0 {
				switch exMode {
				case 0:
					r.wrong[node] += float64(g.price[node] + g.claim[node])
				case 1:
					r.wrong[node] += 1
				case 2:
					r.wrong[node] += float64(g.claim[node])
				case 3, 4:
					near := inf
					for other := range r.tracked.All() {
						if exMode == 3 || !g.d.Earlier.Has(node, other) && !g.d.Earlier.Has(other, node) {
							near = min(near, g.d.Cost[other*g.d.N+node], g.d.Cost[node*g.d.N+other])
						}
					}
					r.wrong[node] += float64(min(near, g.d.Cost[node], g.d.Cost[node*g.d.N+g.d.N-1]) + 1)
				case 5, 6:
					near := inf
					for k := 1; k < len(path); k++ {
						a, b := int(path[k-1]), int(path[k])
						if exMode == 5 || !g.d.Earlier.Has(a, node) && !g.d.Earlier.Has(node, b) {
							near = min(near, g.d.Cost[a*g.d.N+node]+g.d.Cost[node*g.d.N+b]-g.d.Cost[a*g.d.N+b])
						}
					}
					r.wrong[node] += float64(min(near, g.limit/4) + 1)
				}
			}
		}
		clear(r.seenAt)
		for at, node := range path {
			if before := r.seenAt[node]; before > 0 && at-before <= int(maxCycle) {
				r.cycles = append(r.cycles, path[before:at])
			}
			r.seenAt[node] = at
		}
	}
	slices.SortStableFunc(r.cycles, func(a, b []int32) int { return len(a) - len(b) })
	g.d.Budget.Spend(50 * len(r.cycles))
	return float64(lateCount) > lateShare*samples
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

// track gives a bit of memory to the first node of each cycle that the appetite allows, and widens its region to hold the cycle.
func (r *refiner) track(n int, plan *splitPlan) {
	plan.bit, plan.keep, plan.tracked, plan.exact = make([]uint64, n), make([]uint64, n), 0, 0
	r.widened.Copy(r.regions)
	added := r.seenAt
	clear(added)
	if useExact > 0 {
		order := r.d.GivenOrder()
		span := func(k int) float64 {
			a, b := r.d.Positions(k)
			if spanMode == 1 {
				return math.Pow(float64(r.d.Latest[k]-r.d.Earliest[k]+1), spanPow)
			}
			return math.Pow(float64(b-a+1), spanPow)
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.wrong[b]/span(b), r.wrong[a]/span(a)) })
		load := make([]int, n)
		for _, node := range order {
			a, b := r.d.Positions(node)
			if r.wrong[node] <= 0 || plan.tracked == 32 || slices.Max(load[a:b+1]) >= int(useExact) {
				continue
			}
			for k := a; k <= b; k++ {
				load[k]++
			}
			plan.bit[node] = 1 << plan.tracked
			plan.exact |= plan.bit[node]
			plan.tracked++
			r.widened.Row(node).Fill(n)
			r.tracked.Add(node)
		}
	}
	for _, cycle := range r.cycles {
		node, region := cycle[0], r.widened.Row(int(cycle[0]))
		sated := func(other int32) bool { return added[other] >= r.appetite && !region.Has(int(other)) }
		if plan.bit[node] == 0 && plan.tracked == 64 || slices.ContainsFunc(cycle[1:], sated) {
			continue
		}
		if plan.bit[node] == 0 {
			plan.bit[node] = 1 << plan.tracked
			plan.tracked++
		}
		for _, other := range cycle[1:] {
			if !region.Has(int(other)) {
				region.Add(int(other))
				added[other]++
			}
		}
	}
	for node, bit := range plan.bit {
		for other := range r.widened.Row(node).All() {
			plan.keep[other] |= bit
		}
	}
}
