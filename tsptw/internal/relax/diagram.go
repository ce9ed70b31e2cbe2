package relax

import (
	"math/rand/v2"
	"sync"
)

// Diagram is the relaxation that sees time: an acyclic graph in which every route within the limit is a path.
//
// A state stands for partial paths that agree on their position and last node, roughly on the time, and on a
// few nodes that they remember having visited (ng-paths). Other paths may repeat nodes and skip others, so prices
// make that unprofitable, and the cheapest priced path is the bound. Arcs on no path within the limit are deleted,
// and the room so gained is spent on splitting states, which removes the paths that held the bound down.
type Diagram struct {
	d     *Domains
	limit int64
	graph
	prices
	// toGo is each state's cheapest priced way to the end, and latest the last time from which it gets there at all.
	toGo, latest []int64
	// best is the highest bound so far, in penalty units.
	best     int64
	sweptGap int64
	stale    bool
	// live holds the legs that some arc still uses.
	live []bool

	smoother smoother
	refiner  refiner
	rng      *rand.Rand

	soFar, earliest []int64
	renamed         []int32
}

// graph lists states so that every arc leads to a later one. State 0 is the start, and the last is the end.
type graph struct {
	node []int32
	// first[s] is where the arcs of state s begin, and first[s+1] where they end.
	first []int32
	arcs  []Arc
}

// Arc leads to a state, and names the node of that state.
type Arc struct {
	To, Node int32
}

// Arcs returns the arcs out of a state, by ascending node.
func (g *graph) Arcs(state int32) []Arc { return g.arcs[g.first[state]:g.first[state+1]] }

// Size returns the number of arcs.
func (g *graph) Size() int { return len(g.arcs) }

// DiagramSize returns the most arcs that a new diagram over the domains would have.
func DiagramSize(d *Domains) (arcs int) {
	first, last := d.positionRanges()
	for i := range d.N {
		for j := range d.Next.Row(i).All() {
			arcs += max(min(last[i]+1, last[j])-max(first[i]+1, first[j])+1, 0)
		}
	}
	d.Budget.Spend(10*d.N + 3*d.Next.Count())
	return arcs
}

func (d *Domains) positionRanges() (first, last []int) {
	first, last = make([]int, d.N), make([]int, d.N)
	for node := range d.N {
		first[node], last[node] = d.Positions(node)
	}
	return first, last
}

// NewDiagram returns the coarsest diagram, of positions and nodes, under the prices that a tree has found.
// It returns nil if the budget ends first.
func NewDiagram(d *Domains, limit int64, start Duals, shift int) *Diagram {
	g, _ := diagramPool.Get().(*Diagram)
	g.d, g.limit, g.best, g.live = d, limit, -inf, resized(g.live, d.N*d.N)
	g.rng = rand.New(rand.NewPCG(1, 1)) //nolint:gosec // seeded on purpose
	g.prices = newPrices(d, start)
	g.refiner.reset(d)
	g.smoother.reset()
	g.stale, g.sweptGap = true, inf
	if shift < 0 && !g.layOut() || shift >= 0 && !g.layOutByTime(newTimeGrid(d, shift)) {
		g.Release()
		return nil
	}
	return g
}

// diagramPool keeps the large slices between solves: fresh memory costs more than the passes over it.
var diagramPool = sync.Pool{New: func() any { return new(Diagram) }}

// Release hands the diagram's memory on to a later solve.
func (g *Diagram) Release() {
	g.d, g.prices = nil, prices{}
	diagramPool.Put(g)
}

// layOut makes one state for each position and node that can be reached in time.
func (g *Diagram) layOut() bool {
	d, n := g.d, g.d.N
	first, last := d.positionRanges()
	g.node, g.first, g.arcs = append(g.node[:0], 0), append(g.first[:0], 0), resized(g.arcs, DiagramSize(d))[:0]
	earliest, stateOf := []int64{0}, make([]int32, n)
	for position, from := 1, 0; position <= n; position++ {
		for layerEnd := len(g.node); from < layerEnd; from++ {
			i := int(g.node[from])
			if d.Budget.Spend(10 + 5*d.Next.Row(i).Count()); d.Budget.Exhausted() {
				return false
			}
			for j := range d.Next.Row(i).All() {
				start := d.StartAfter(j, earliest[from]+d.Travel[i*n+j])
				if position < first[j] || position > last[j] || start > d.Latest[j] {
					continue
				}
				if int(stateOf[j]) < layerEnd {
					stateOf[j] = int32(len(g.node))
					g.node, earliest = append(g.node, int32(j)), append(earliest, start)
				}
				earliest[stateOf[j]] = min(earliest[stateOf[j]], start)
				g.arcs = append(g.arcs, Arc{stateOf[j], int32(j)})
			}
			g.first = append(g.first, int32(len(g.arcs)))
		}
	}
	return true
}

// Improve returns a lower bound, after the given number of moves of the prices.
func (g *Diagram) Improve(limit int64, iterations int) int64 {
	for ok := !g.stale || g.evaluate(limit); ok && iterations > 0; iterations-- {
		g.smoother.movePrices(g)
		ok = g.evaluate(limit)
	}
	return g.scale.Bound(g.best)
}

// evaluate finds the bound under the current prices and deletes the arcs that it shows to be too dear.
// It reports false if the bound has passed the limit or the budget has ended.
func (g *Diagram) evaluate(limit int64) bool {
	for settled := false; !settled; {
		if g.reprice(g.limit); !g.findToGo() {
			return false
		}
		settled = !g.smoother.retreat(g)
	}
	g.stale = false
	g.best = max(g.best, g.toGo[0]+g.constant)
	if g.best > g.scale.Up(limit) {
		return false
	}
	if gap := g.NowGap(limit); float64(gap) < sweepAt*float64(g.sweptGap) {
		g.sweptGap = gap
		return g.sweep(g.scale.Up(limit) - g.constant)
	}
	return true
}

var sweepAt = Tune("SWEEP", 0.85)

// checkEvery is how many states a pass handles between two checks of the budget.
const checkEvery = 1 << 12

// pause counts the work of a pass, and reports whether it must stop.
func (g *Diagram) pause(state, workPerArc int) bool {
	if state%checkEvery != 0 {
		return false
	}
	states := min(checkEvery, len(g.node)-state)
	g.d.Budget.Spend(workPerArc * (3*states + len(g.arcs)*states/len(g.node)))
	return g.d.Budget.Exhausted()
}

func (g *Diagram) findToGo() bool {
	n := g.d.N
	g.toGo = resized(g.toGo, len(g.node))
	toGo := g.toGo
	for s := len(g.node) - 1; s >= 0; s-- {
		if g.pause(s, 1) {
			return false
		}
		least, legs := inf, g.legs[int(g.node[s])*n:][:n]
		for _, arc := range g.Arcs(int32(s)) {
			least = min(least, legs[arc.Node]+toGo[arc.To])
		}
		switch {
		case int(g.node[s]) == n-1:
			least = 0
		case least >= inf/2:
			least = inf
		}
		toGo[s] = least
	}
	return true
}

// sweep deletes the arcs and states that lie on no priced path up to most, and closes the gaps.
func (g *Diagram) sweep(most int64) bool {
	n, toGo := g.d.N, g.toGo
	g.soFar, g.renamed = resized(g.soFar, len(g.node)), resized(g.renamed, len(g.node))
	soFar, kept := g.soFar, g.arcs
	for s := range soFar {
		soFar[s] = inf
	}
	soFar[0] = 0
	var states, arcs int32
	for s, node := range g.node {
		if g.pause(s, 2) {
			return false
		}
		if soFar[s]+toGo[s] > most {
			continue
		}
		out, legs := g.Arcs(int32(s)), g.legs[int(node)*n:][:n]
		g.renamed[s], g.node[states], g.first[states] = states, node, arcs
		here := soFar[s]
		soFar[states], toGo[states] = here, toGo[s]
		for _, arc := range out {
			there := here + legs[arc.Node]
			soFar[arc.To], kept[arcs] = min(soFar[arc.To], there), arc
			if there+toGo[arc.To] <= most {
				arcs++
			}
		}
		states++
	}
	g.first[states] = arcs
	g.node, g.first, g.arcs = g.node[:states], g.first[:states+1], g.arcs[:arcs]
	clear(g.live)
	for s, node := range g.node {
		live, out := g.live[int(node)*n:][:n], g.Arcs(int32(s))
		for k, arc := range out {
			out[k].To, live[arc.Node] = g.renamed[arc.To], true
		}
	}
	g.latest = g.latest[:0]
	return true
}

// Filter removes the legs that no arc uses any more.
func (g *Diagram) Filter(_ int64, arcs Pruner) {
	for i := range g.d.N {
		for j := range g.d.Next.Row(i).All() {
			if !g.live[i*g.d.N+j] {
				arcs.Remove(i, j)
			}
		}
	}
	g.d.Budget.Spend(g.d.N + g.d.Next.Count())
}

// Prepare readies Latest for a search. It reports false if the budget ends first.
func (g *Diagram) Prepare() bool {
	if len(g.latest) > 0 {
		return true
	}
	d, n := g.d, g.d.N
	g.latest = resized(g.latest, len(g.node))
	for s := len(g.node) - 1; s >= 0; s-- {
		if g.pause(s, 1) {
			return false
		}
		node := int(g.node[s])
		latest, travel := -inf, d.Travel[node*n:][:n]
		for _, arc := range g.Arcs(int32(s)) {
			latest = max(latest, g.latest[arc.To]-travel[arc.Node])
		}
		if latest = min(latest, d.Latest[node]); node == n-1 {
			latest = d.Latest[node]
		} else if latest < d.Earliest[node] {
			latest = -1
		}
		g.latest[s] = latest
	}
	return true
}

// Latest returns a time after which no path from a state keeps the windows.
func (g *Diagram) Latest(state int32) int64 { return g.latest[state] }

// Rest bounds the cost of a route from the head of an arc on, given what it owed at the tail.
func (g *Diagram) Rest(arc Arc, owed int64) int64 {
	return max(g.scale.Bound(g.toGo[arc.To]+owed-g.claim[arc.Node]), 0)
}

// resized returns a slice of the given length, reusing the old one's memory but not its content.
func resized[T any](old []T, length int) []T {
	if cap(old) < length {
		return make([]T, length, length+length/8)
	}
	return old[:length]
}

func (g *Diagram) Now() int64               { return g.toGo[0] + g.constant }
func (g *Diagram) NowGap(limit int64) int64 { return g.scale.Up(limit) + 1 - g.Now() }

// Gap returns, in penalty units, how far the bound is from passing the limit.
func (g *Diagram) Gap(limit int64) int64 { return g.scale.Up(limit) + 1 - g.best }

// roomFor makes sure that count more elements fit. It doubles, where append would grow a large slice in many small steps.
func roomFor[T any](list []T, count int) []T {
	if len(list)+count <= cap(list) {
		return list
	}
	return append(make([]T, 0, max(len(list)+count, 2*cap(list))), list...)
}

func (g *Diagram) findEarliest() {
	d, n := g.d, g.d.N
	g.earliest = resized(g.earliest, len(g.node))
	for s := range g.earliest {
		g.earliest[s] = inf
	}
	g.earliest[0] = 0
	for s, node := range g.node {
		g.earliest[s] = max(g.earliest[s], d.Earliest[node])
		here, travel := g.earliest[s], d.Travel[int(node)*n:][:n]
		for _, arc := range g.Arcs(int32(s)) {
			g.earliest[arc.To] = min(g.earliest[arc.To], here+travel[arc.Node])
		}
	}
	d.Budget.Spend(2 * len(g.arcs))
}
