package relax

import (
	"math/rand/v2"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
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
	best int64
	// live holds the legs that some arc still uses.
	live bitset.Matrix

	smoother smoother
	refiner  refiner
	rng      *rand.Rand

	soFar   []int64
	renamed []int32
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
func NewDiagram(d *Domains, limit int64, start Duals) *Diagram {
	g := &Diagram{d: d, limit: limit, best: -inf, live: bitset.NewMatrix(d.N), rng: rand.New(rand.NewPCG(1, 1))} //nolint:gosec // seeded on purpose
	g.prices = newPrices(d, start)
	g.refiner = newRefiner(d)
	if !g.layOut() {
		return nil
	}
	return g
}

// layOut makes one state for each position and node that can be reached in time.
func (g *Diagram) layOut() bool {
	d, n := g.d, g.d.N
	first, last := d.positionRanges()
	g.node, g.first, g.arcs = []int32{0}, []int32{0}, make([]Arc, 0, DiagramSize(d))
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
	for ; g.evaluate(limit) && iterations > 0; iterations-- {
		g.smoother.movePrices(g)
	}
	return g.scale.Bound(g.best)
}

// evaluate finds the bound under the current prices and deletes the arcs that it shows to be too dear.
// It reports false if the bound has passed the limit or the budget has ended.
func (g *Diagram) evaluate(limit int64) bool {
	g.reprice(g.limit)
	if !g.findToGo() {
		return false
	}
	g.best = max(g.best, g.toGo[0]+g.constant)
	if g.best > g.scale.Up(limit) {
		return false
	}
	return g.sweep(g.scale.Up(limit) - g.constant)
}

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
	soFar := g.soFar
	for s := range soFar {
		soFar[s] = inf
	}
	soFar[0] = 0
	g.live.Clear()
	var states, arcs int32
	for s, node := range g.node {
		if g.pause(s, 2) {
			return false
		}
		if soFar[s] == inf {
			continue
		}
		out, legs, live := g.Arcs(int32(s)), g.legs[int(node)*n:][:n], g.live.Row(int(node))
		g.renamed[s], g.node[states], g.first[states] = states, node, arcs
		here := soFar[s]
		soFar[states], toGo[states] = here, toGo[s]
		for _, arc := range out {
			if there := here + legs[arc.Node]; there+toGo[arc.To] <= most {
				soFar[arc.To] = min(soFar[arc.To], there)
				live.Add(int(arc.Node))
				g.arcs[arcs] = arc
				arcs++
			}
		}
		states++
	}
	g.first[states] = arcs
	g.node, g.first, g.arcs = g.node[:states], g.first[:states+1], g.arcs[:arcs]
	for k := range g.arcs {
		g.arcs[k].To = g.renamed[g.arcs[k].To]
	}
	g.latest = g.latest[:0]
	return true
}

// Filter removes the legs that no arc uses any more.
func (g *Diagram) Filter(_ int64, arcs Pruner) {
	for i := range g.d.N {
		for j := range g.d.Next.Row(i).All() {
			if !g.live.Has(i, j) {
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

// Gap returns, in penalty units, how far the bound is from passing the limit.
func (g *Diagram) Gap(limit int64) int64 { return g.scale.Up(limit) + 1 - g.best }
