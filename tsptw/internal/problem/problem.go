// Package problem holds the instance in the flat form that every part of the solver reads.
package problem

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/reuse"
)

// Inf is the time and cost of a forbidden leg. It is far above any real total, and a few of it can be added safely.
const Inf int64 = 1 << 60

// Window is a span of time, both ends included.
type Window struct {
	Open, Close int64
}

// Problem is one route to be ordered: node 0 is the start, node N-1 the end, and the clock starts at 0.
// A route is a permutation of all N nodes. Fill a Problem from New, then call Seal.
type Problem struct {
	N int
	// Travel and Cost hold N*N legs row by row, Inf where forbidden. Travel includes the service at the node left.
	Travel, Cost []int64
	// FinishTime makes the arrival at the end the objective. The sum of Cost then only bounds it from below.
	FinishTime bool
	// Open and Close are the first and last moments at which a node can start. Close is at most Inf.
	Open, Close []int64
	// Windows is nil unless some node has several; then it lists those of each such node, ascending.
	Windows [][]Window
	// After is nil, or lists for each node the nodes that must come earlier.
	After [][]int
	// Locked makes nodes 1 to Locked the first stops, in that order.
	Locked int
	// Load is nil, or holds each node's change of load, nil for none. The load stays within [0, Capacity].
	Load                [][]int64
	Capacity, StartLoad []int64
}

// New returns a problem of n nodes with legs of zero and no rules.
func New(n int) *Problem {
	legs, times := reuse.Make[int64](2*n*n), make([]int64, 2*n)
	p := &Problem{N: n, Travel: legs[: n*n : n*n], Cost: legs[n*n:], Open: times[:n:n], Close: times[n:]}
	for node := 1; node < n; node++ {
		p.Close[node] = Inf
	}
	return p
}

// SetWindows gives a node ascending, disjoint windows. None leaves it open at any time.
func (p *Problem) SetWindows(node int, windows []Window) {
	if len(windows) == 0 {
		return
	}
	p.Open[node], p.Close[node] = windows[0].Open, min(windows[len(windows)-1].Close, Inf)
	if len(windows) > 1 {
		if p.Windows == nil {
			p.Windows = make([][]Window, p.N)
		}
		p.Windows[node] = slices.Clone(windows)
	}
}

// SetAfter makes the given nodes come before node.
func (p *Problem) SetAfter(node int, earlier []int) {
	if len(earlier) == 0 {
		return
	}
	if p.After == nil {
		p.After = make([][]int, p.N)
	}
	p.After[node] = earlier
}

// SetLoad gives a node its change of load.
func (p *Problem) SetLoad(node int, load []int64) {
	if !slices.ContainsFunc(load, func(change int64) bool { return change != 0 }) {
		return
	}
	if p.Load == nil {
		p.Load = make([][]int64, p.N)
	}
	p.Load[node] = load
}

// Seal forbids the legs that no route has: loops, legs into the start and legs out of the end.
// The leg from the start to the end stays, for the route that serves no stop.
func (p *Problem) Seal() {
	n := p.N
	for node := range n {
		for _, arc := range [...]int{node*n + node, node * n, (n-1)*n + node} {
			p.Travel[arc], p.Cost[arc] = Inf, Inf
		}
	}
}

// Start returns the earliest start at node for a given arrival, or Inf if its last window has closed.
func (p *Problem) Start(node int, arrival int64) int64 {
	if arrival > p.Close[node] {
		return Inf
	}
	if p.Windows != nil && p.Windows[node] != nil {
		windows := p.Windows[node]
		return max(arrival, windows[firstOpenAt(windows, arrival)].Open)
	}
	return max(arrival, p.Open[node])
}

// LatestStart returns the last moment not after limit at which node can start, or -Inf if there is none.
func (p *Problem) LatestStart(node int, limit int64) int64 {
	if limit < p.Open[node] {
		return -Inf
	}
	if limit < p.Close[node] && p.Windows != nil && p.Windows[node] != nil {
		windows := p.Windows[node]
		if k := firstOpenAt(windows, limit); windows[k].Open > limit {
			return windows[k-1].Close
		}
	}
	return min(limit, p.Close[node])
}

// firstOpenAt returns the first window that has not closed by the given time. The last one must not have.
func firstOpenAt(windows []Window, time int64) int {
	lo, hi := 0, len(windows)-1
	for lo < hi {
		if mid := (lo + hi) / 2; windows[mid].Close < time {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}
