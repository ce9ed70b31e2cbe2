package search

import (
	"cmp"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
)

// timetable tells how late a path may reach its next node and still serve the others in time.
//
// Each remaining leg takes at least out at its tail plus in at its head. So a node keeps the vehicle busy for in + out,
// and is due out after its latest start. Serving nodes by their due times is then the best that any order can do.
type timetable struct {
	d           *relax.Domains
	in, out     []int64
	first, last []int
	byDue       []int
	depth       int

	// For the current set: its most urgent nodes, and the latest moment to set out for the others if one of them goes first.
	urgent   []int
	setOut   []int64
	fallback int64
	place    []int
	ready    bool
}

const (
	// lookAhead is how many unvisited nodes count towards the workload. Fewer do beside a diagram, which sees time itself.
	lookAhead, guidedLookAhead = 32, 10
	// reachAhead is how many of them are also checked one by one, with their shortest times.
	reachAhead = 6
)

func newTimetable(d *relax.Domains) timetable {
	n := d.N
	times, places := make([]int64, 2*n+lookAhead), make([]int, 3*n+lookAhead)
	return timetable{
		d: d, in: times[:n], out: times[n : 2*n], setOut: times[2*n:], byDue: d.GivenOrder(),
		first: places[:n], last: places[n : 2*n], place: places[2*n : 3*n], urgent: places[3*n : 3*n],
	}
}

// refresh reads the domains again.
func (t *timetable) refresh(guided bool) {
	d, n := t.d, t.d.N
	if t.depth = lookAhead; guided {
		t.depth = guidedLookAhead
	}
	for node := range n {
		t.first[node], t.last[node] = d.Positions(node)
		t.in[node] = problem.Inf
	}
	for i := range n - 1 {
		next, travel, least := d.Next.Row(i), d.Travel[i*n:], problem.Inf
		for j := range next.All() {
			least = min(least, travel[j])
		}
		for j := range next.All() {
			t.in[j] = min(t.in[j], travel[j]-least)
		}
		t.out[i] = least
		d.Budget.Spend(60 + 3*next.Count())
	}
	t.in[0] = 0
	slices.SortFunc(t.byDue, func(a, b int) int { return cmp.Or(cmp.Compare(t.due(a), t.due(b)), a-b) })
}

func (t *timetable) due(node int) int64  { return t.d.Latest[node] + t.out[node] }
func (t *timetable) busy(node int) int64 { return t.in[node] + t.out[node] }

func (t *timetable) totalBusy() (sum int64) {
	for node := 1; node < t.d.N; node++ {
		sum += t.busy(node)
	}
	return sum
}

func (t *timetable) allows(node, position int) bool {
	return t.first[node] <= position && position <= t.last[node]
}

// forget drops what was worked out for the last set.
func (t *timetable) forget() { t.ready = false }

// latestStart returns the last start at node that leaves time for the rest of unvisited.
// It moves skip past the nodes, by due time, that have been visited.
func (t *timetable) latestStart(node int, unvisited bitset.Set, skip *int32) int64 {
	if !t.ready {
		t.plan(unvisited, skip)
	}
	latest := t.fallback
	if at := t.place[node]; at < len(t.urgent) && t.urgent[at] == node {
		latest = t.setOut[at]
	}
	latest -= t.out[node]
	shortest := t.d.Shortest[node*t.d.N:]
	for _, other := range t.urgent[:min(len(t.urgent), reachAhead)] {
		if other != node {
			latest = min(latest, t.d.Latest[other]-shortest[other])
		}
	}
	return latest
}

func (t *timetable) plan(unvisited bitset.Set, skip *int32) {
	for !unvisited.Has(t.byDue[*skip]) {
		*skip++
	}
	t.urgent, t.ready = t.urgent[:0], true
	var slack [lookAhead]int64
	var workload int64
	tightest := problem.Inf
	for _, node := range t.byDue[*skip:] {
		if !unvisited.Has(node) {
			continue
		}
		at := len(t.urgent)
		workload += t.busy(node)
		t.urgent, t.place[node], t.setOut[at], slack[at] = append(t.urgent, node), at, tightest, t.due(node)-workload
		if tightest = min(tightest, slack[at]); at == t.depth-1 {
			break
		}
	}
	t.fallback, tightest = tightest, problem.Inf
	for at := len(t.urgent) - 1; at >= 0; at-- {
		t.setOut[at] = min(t.setOut[at], tightest+t.busy(t.urgent[at]))
		tightest = min(tightest, slack[at])
	}
	t.d.Budget.Spend(10 + 6*len(t.urgent))
}
