package relax

import "github.com/routeseq/routeseq/tsptw/internal/reuse"

// Guide is a diagram as a search sees it from one end. It holds until the diagram next changes.
type Guide struct {
	graph
	*prices
	// Root is the state that the search starts from.
	Root int32
	// opposite is the outlook from the other end, if the guide is one of a pair.
	outlook, opposite []outlook
	// offset is added to the search's clock before it is read in ticks.
	offset int64
}

// outlook is what a search needs to know on reaching a state.
type outlook struct {
	// rest, plus rate for each tick on the clock and plus what the path still owes, bounds the cost to the end.
	rest, rate int64
	// latest is a time after which no path from the state keeps the windows.
	latest int64
}

// Guide returns the view from the start, or nil if the budget ends first.
func (g *Diagram) Guide() *Guide {
	if !g.findOutlook() {
		return nil
	}
	return &Guide{graph: g.graph, prices: &g.prices, outlook: g.outlook}
}

func (g *Diagram) findOutlook() bool {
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
func (g *Guide) Rest(state int32, time, owed int64) int64 {
	o := &g.outlook[state]
	if time > o.latest {
		return inf
	}
	return max(g.scale.Bound(o.rest+o.rate*g.ticks(time+g.offset)+owed), 0)
}

// Share is a path's part in the cost of any route through it, for a guide that is one of a pair: twice its cost,
// plus the bound on the rest, less the opposite guide's bound on the path itself. The balance is what the path owed
// one step earlier, less what it has earned by now.
//
// A share never falls as the path grows, nor rises if the path is cheaper or earlier.
// The shares of a route's two parts, cut at any stop, add up to no more than twice its cost.
func (g *Guide) Share(state int32, cost, time, balance int64) int64 {
	o := &g.outlook[state]
	return 2*(g.scale.Up(cost)+o.rate*g.ticks(time+g.offset)) + o.rest - g.opposite[state].rest + balance
}

// Joined returns the least cost of a route whose two parts have at least the given shares.
func (g *Guide) Joined(share, other int64) int64 { return g.scale.Bound((share + other) >> 1) }
