package relax

import "github.com/routeseq/routeseq/tsptw/internal/reuse"

// outlook is what a search needs to know on reaching a state.
type outlook struct {
	// rest, plus rate for each tick on the clock and plus what the path still owes, bounds the cost to the end.
	rest, rate int64
	// latest is a time after which no path from the state keeps the windows.
	latest int64
}

// Prepare readies Rest for a search. It reports false if the budget ends first.
func (g *Diagram) Prepare() bool {
	if len(g.outlook) > 0 {
		return true
	}
	d, n := g.d, g.d.N
	g.outlook = reuse.Resized(g.outlook, len(g.node))
	for state := len(g.node) - 1; state >= 0; state-- {
		if g.pause(state, 2) {
			return false
		}
		node := int(g.node[state])
		latest, travel := -inf, d.Travel[node*n:][:n]
		for _, arc := range g.Arcs(int32(state)) {
			latest = max(latest, g.outlook[arc.To].latest-travel[arc.Node])
		}
		if latest = min(latest, d.Latest[node]); node == n-1 {
			latest = d.Latest[node]
		} else if latest < d.Earliest[node] {
			latest = -1
		}
		g.outlook[state] = outlook{g.toGo[state] - g.claim[node] - g.allowanceLeft(g.phase[state]), g.rate(g.phase[state]), latest}
	}
	return true
}

// Rest bounds the cost to the end of a route that starts at a state's node at the given time, and owed the given
// amount one step earlier. It is Inf if that time is too late.
func (g *Diagram) Rest(state int32, time, owed int64) int64 {
	o := &g.outlook[state]
	if time > o.latest {
		return inf
	}
	return max(g.scale.Bound(o.rest+o.rate*g.ticks(time)+owed), 0)
}
