package relax

import "math/bits"

// deadlines lists, for each state, the times at which its cheapest way to the end that keeps the windows becomes dearer.
// Splitting a state there, and nowhere else, loses nothing to rounding under the present prices.
// The lists only choose where to split, so they need not be exact.
type deadlines struct {
	// The ways of state s are ways[end[s+1]:end[s]], the cheapest and most urgent first.
	end  []int32
	ways []way
}

// way is a path to the end, by its priced cost and the last time at which it can be begun.
type way struct{ cost, latest int64 }

// costSteps is how finely the ways from one state are told apart by cost.
const costSteps = 64

func (t *deadlines) from(state int32) []way { return t.ways[t.end[state+1]:t.end[state]] }

// find lists the ways that lie on paths at most reach above the cheapest. It follows a sweep, and gives up beyond maxWays.
func (t *deadlines) find(g *Diagram, reach int64, maxWays int) bool {
	d, n, last := g.d, g.d.N, len(g.node)-1
	t.end, t.ways = resized(t.end, last+2), append(t.ways[:0], way{0, d.Latest[n-1]})
	t.end[last+1], t.end[last] = 0, 1
	shift := bits.Len64(uint64(reach / costSteps))
	var steps [costSteps]way
	for state := last - 1; state >= 0; state-- {
		node := int(g.node[state])
		legs, travel, most := g.legs[node*n:][:n], d.Travel[node*n:][:n], g.toGo[0]+reach-g.soFar[state]
		used, work := uint64(0), 10
		for _, arc := range g.Arcs(int32(state)) {
			if work += 2; legs[arc.Node]+g.toGo[arc.To] > most {
				continue
			}
			for _, onward := range t.from(arc.To) {
				w := way{onward.cost + legs[arc.Node], min(onward.latest-travel[arc.Node], d.Latest[node])}
				if work += 6; w.cost > most {
					break
				}
				step := (w.cost - g.toGo[state]) >> shift & (costSteps - 1)
				if old := steps[step]; used>>step&1 == 0 || w.latest > old.latest || w.latest == old.latest && w.cost < old.cost {
					steps[step], used = w, used|1<<step
				}
			}
		}
		t.ways = roomFor(t.ways, costSteps)
		for latest := g.earliest[state] - 1; used != 0; used &= used - 1 {
			if w := steps[bits.TrailingZeros64(used)]; w.latest > latest {
				t.ways, latest = append(t.ways, w), w.latest
			}
		}
		t.end[state] = int32(len(t.ways))
		if d.Budget.Spend(work); len(t.ways) > maxWays || d.Budget.Exhausted() {
			return false
		}
	}
	return true
}

// gain estimates by how much the windows raise the cheapest path, up to reach.
func (t *deadlines) gain(g *Diagram, reach int64) int64 {
	if ways := t.from(0); len(ways) > 0 {
		return ways[0].cost - g.toGo[0]
	}
	return reach
}

// bucket counts the ways from a state that are closed by the given time.
func (t *deadlines) bucket(state int32, time int64) (closed int32) {
	for _, w := range t.from(state) {
		if w.latest >= time {
			break
		}
		closed++
	}
	return closed
}
