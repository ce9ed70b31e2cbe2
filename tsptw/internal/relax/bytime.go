package relax

import "math/bits"

// timeGrid lays a diagram out by time in place of position. A state is a node, a bucket of time, and how many
// legs the path has taken within that bucket. Legs that short join small groups of nodes, so the count stays small.
type timeGrid struct {
	shift int
	// group is how many nodes are joined to each node by legs shorter than a bucket.
	group []int32
	// offset is where each node's buckets begin in a list of all of them.
	offset []int
}

var gridPart = Tune("GRID", 4)

func newTimeGrid(d *Domains, shift int) timeGrid {
	n := d.N
	t := timeGrid{shift: shift, group: make([]int32, n), offset: make([]int, n+1)}
	leader := d.GivenOrder()
	find := func(node int) int {
		for leader[node] != node {
			node, leader[node] = leader[node], leader[leader[node]]
		}
		return node
	}
	for i := range n {
		t.offset[i+1] = t.offset[i] + int(min(t.bucket(d.Latest[i])-t.bucket(d.Earliest[i])+1, 1<<30))
		for j := range d.Next.Row(i).All() {
			if d.Travel[i*n+j]>>shift == 0 && j < n-1 {
				leader[find(i)] = find(j)
			}
		}
	}
	for node := range n {
		t.group[find(node)]++
	}
	for node := range n {
		t.group[node] = t.group[find(node)]
	}
	d.Budget.Spend(20*n + 2*d.Next.Count())
	return t
}

func (t *timeGrid) bucket(time int64) int64 { return time >> (t.shift & 63) }

// size estimates the arcs.
func (t *timeGrid) size(d *Domains) (arcs int) {
	for i := range d.N {
		for j := range d.Next.Row(i).All() {
			last := min(d.Latest[i], d.Latest[j]-d.Travel[i*d.N+j])
			arcs += int(min(max(t.bucket(last)-t.bucket(d.Earliest[i])+1, 0), 1<<30))
		}
	}
	d.Budget.Spend(3 * d.Next.Count())
	return arcs
}

// GridShift returns the logarithm of a bucket that is a fraction of a typical leg of the route.
func GridShift(d *Domains, route []int) int {
	var sum int64
	for k := 1; k < len(route); k++ {
		sum += d.Travel[route[k-1]*d.N+route[k]]
	}
	return max(bits.Len64(uint64(float64(sum)/float64(len(route))/gridPart))-1, 0)
}

func TimeSize(d *Domains, shift int) int {
	t := newTimeGrid(d, shift)
	return t.size(d)
}

// pending is a state that has arcs into it but none out yet.
type pending struct {
	node, state int32
	earliest    int64
}

func (g *Diagram) layOutByTime(t timeGrid) bool {
	d, n := g.d, g.d.N
	g.node, g.first, g.arcs = g.node[:0], append(g.first[:0], 0), roomFor(g.arcs[:0], t.size(d))
	// Arcs lead to entries of waiting until the states are numbered. Entry 0 is the end, and also marks an empty cell.
	waiting := []pending{{node: int32(n - 1)}, {}}
	cell, again := make([]int32, t.offset[n]), make([]int32, n)
	cell[0] = 1
	var round, nextRound []int32
	for bucket := int64(0); bucket <= t.bucket(d.Latest[n-1]); bucket++ {
		for node := range n - 1 {
			if at := bucket - t.bucket(d.Earliest[node]); at >= 0 && int(at) < t.offset[node+1]-t.offset[node] && cell[t.offset[node]+int(at)] != 0 {
				round = append(round, cell[t.offset[node]+int(at)])
			}
		}
		d.Budget.Spend(2 * n)
		for legs := int32(1); len(round) > 0; legs++ {
			for _, entry := range round {
				i, earliest := int(waiting[entry].node), waiting[entry].earliest
				if d.Budget.Spend(10 + 7*d.Next.Row(i).Count()); d.Budget.Exhausted() {
					return false
				}
				waiting[entry].state, g.node, g.arcs = int32(len(g.node)), append(g.node, int32(i)), roomFor(g.arcs, n)
				for j := range d.Next.Row(i).All() {
					start := d.StartAfter(j, earliest+d.Travel[i*n+j])
					if start > d.Latest[j] {
						continue
					}
					if j == n-1 {
						g.arcs = append(g.arcs, Arc{0, int32(j)})
						continue
					}
					to := &cell[t.offset[j]+int(t.bucket(start)-t.bucket(d.Earliest[j]))]
					if t.bucket(start) == bucket {
						if legs >= t.group[j] {
							continue
						}
						if to = &again[j]; *to == 0 {
							nextRound = append(nextRound, int32(len(waiting)))
						}
					}
					if *to == 0 {
						*to, waiting = int32(len(waiting)), append(waiting, pending{node: int32(j), earliest: start})
					}
					waiting[*to].earliest = min(waiting[*to].earliest, start)
					g.arcs = append(g.arcs, Arc{*to, int32(j)})
				}
				g.first = append(g.first, int32(len(g.arcs)))
			}
			for _, entry := range nextRound {
				again[waiting[entry].node] = 0
			}
			round, nextRound = nextRound, round[:0]
		}
	}
	waiting[0].state, g.node, g.first = int32(len(g.node)), append(g.node, int32(n-1)), append(g.first, int32(len(g.arcs)))
	for k := range g.arcs {
		g.arcs[k].To = waiting[g.arcs[k].To].state
	}
	return true
}
