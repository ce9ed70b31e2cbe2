package tsptw

import (
	"fmt"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// tooLarge bounds every time and total, which leaves the solver room to add and scale them.
const tooLarge int64 = 1 << 53

// compile checks an instance and copies it into the form that the internal packages share.
func (in *Instance) compile() (*problem.Problem, error) {
	if err := in.checkShape(); err != nil {
		return nil, err
	}
	p := problem.New(len(in.Stops) + 2)
	p.FinishTime, p.Locked = in.Cost == nil, in.Locked
	p.Close[p.N-1] = min(in.Deadline, problem.Inf)
	for _, step := range [...]func(*Instance, *problem.Problem) error{
		(*Instance).compileStops, (*Instance).compileLegs, (*Instance).compileLoads,
	} {
		if err := step(in, p); err != nil {
			return nil, err
		}
	}
	p.Seal()
	return p, nil
}

func (in *Instance) checkShape() error {
	if in == nil {
		return malformed("Instance", "is nil")
	}
	switch n := len(in.Stops) + 2; {
	case len(in.Travel) != n*n:
		return malformed("Travel", "has %d legs, but %d stops, a start and an end need %d", len(in.Travel), n-2, n*n)
	case in.Cost != nil && len(in.Cost) != n*n:
		return malformed("Cost", "has %d legs, but Travel has %d", len(in.Cost), n*n)
	case in.Deadline < 0:
		return malformed("Deadline", "is %d, before the clock starts", in.Deadline)
	case in.Locked < 0 || in.Locked > n-2:
		return malformed("Locked", "must be between 0 and the number of stops, %d, but is %d", n-2, in.Locked)
	}
	return nil
}

func (in *Instance) compileStops(p *problem.Problem) error {
	var windows []problem.Window
	for k, stop := range in.Stops {
		windows = windows[:0]
		for index, w := range stop.Windows {
			if reason := w.fault(stop.Windows[:index]); reason != "" {
				return malformed(fmt.Sprintf("Stops[%d].Windows[%d]", k, index), "%s", reason)
			}
			// Of the windows that close before the clock starts, only a last one matters: lateness counts from it.
			if w.Close >= 0 || index == len(stop.Windows)-1 {
				windows = append(windows, problem.Window{Open: min(max(w.Open, 0), w.Close), Close: min(w.Close, problem.Inf)})
			}
		}
		p.SetWindows(k+1, windows)
		for index, node := range stop.After {
			if node < 1 || node > len(in.Stops) {
				return malformed(fmt.Sprintf("Stops[%d].After[%d]", k, index), "is %d, but the stops are nodes 1 to %d", node, len(in.Stops))
			}
		}
		if len(stop.After) > 0 {
			p.SetAfter(k+1, slices.Compact(slices.Sorted(slices.Values(stop.After))))
		}
	}
	return nil
}

func (w Window) fault(earlier []Window) string {
	switch {
	case w.Open > w.Close:
		return fmt.Sprintf("closes at %d, before it opens at %d", w.Close, w.Open)
	case w.Open >= tooLarge || w.Close <= -tooLarge:
		return "lies 2^53 or more from the start of the clock"
	case len(earlier) > 0 && w.Open <= earlier[len(earlier)-1].Close:
		return "must open after the window before it has closed"
	}
	return ""
}

func (in *Instance) compileLegs(p *problem.Problem) error {
	costs := in.Cost
	if p.FinishTime {
		costs = in.Travel
	}
	finish, total := in.lastOpening(), int64(0)
	for from := range p.N - 1 {
		// The legs on either side of the diagonal, less the one into the start.
		row := from * p.N
		time, cost := copyLegs(p, in.Travel, costs, row+1, row+max(from, 1))
		timeAfter, costAfter := copyLegs(p, in.Travel, costs, row+from+1, row+p.N)
		if time = max(time, timeAfter); time >= uint64(tooLarge-finish) {
			return legFault("Travel", time, from)
		}
		if cost = max(cost, costAfter); cost >= uint64(tooLarge-total) {
			return legFault("Cost", cost, from)
		}
		finish, total = finish+int64(time), total+int64(cost)
	}
	return nil
}

// copyLegs returns the greatest time and cost that it copies, unsigned, so that a negative one is the greatest of all.
func copyLegs(p *problem.Problem, travel, costs []int64, first, end int) (longest, dearest uint64) {
	travel = travel[first:end]
	costs, travelOut, costsOut := costs[first:][:len(travel)], p.Travel[first:][:len(travel)], p.Cost[first:][:len(travel)]
	for k, time := range travel {
		if time == NoLeg {
			travelOut[k], costsOut[k] = problem.Inf, problem.Inf
			continue
		}
		travelOut[k], costsOut[k] = time, costs[k]
		longest, dearest = max(longest, uint64(time)), max(dearest, uint64(costs[k]))
	}
	return longest, dearest
}

func legFault(field string, leg uint64, from int) error {
	if int64(leg) < 0 {
		return malformed(field, "has the negative leg %d out of node %d", int64(leg), from)
	}
	return malformed(field, "has the leg %d out of node %d, with which a route could reach 2^53", leg, from)
}

func (in *Instance) lastOpening() int64 {
	var last int64
	for _, stop := range in.Stops {
		if count := len(stop.Windows); count > 0 {
			last = max(last, stop.Windows[count-1].Open)
		}
	}
	return last
}

// compileLoads leaves the loads out if no order can break them, as when a van only delivers.
func (in *Instance) compileLoads(p *problem.Problem) error {
	start := make([]int64, len(in.Capacity))
	if len(in.Load) != 0 && len(in.Load) != len(start) {
		return malformed("Load", "has length %d, but Capacity has length %d", len(in.Load), len(start))
	}
	copy(start, in.Load)
	for dimension, capacity := range in.Capacity {
		if capacity < 0 {
			return malformed(fmt.Sprintf("Capacity[%d]", dimension), "must not be negative, but is %d", capacity)
		}
		if start[dimension] < 0 || start[dimension] >= tooLarge {
			return malformed(fmt.Sprintf("Load[%d]", dimension), "must be at least 0 and below 2^53, but is %d", start[dimension])
		}
	}
	least, most, err := in.loadRange(start)
	if err != nil {
		return err
	}
	binds := false
	for dimension, capacity := range in.Capacity {
		binds = binds || least[dimension] < 0 || most[dimension] > capacity
		most[dimension] = min(capacity, tooLarge)
	}
	if binds {
		p.Capacity, p.StartLoad = most, start
		for k, stop := range in.Stops {
			p.SetLoad(k+1, slices.Clone(stop.Load))
		}
	}
	return nil
}

// loadRange returns the least and the greatest load that any order could reach.
func (in *Instance) loadRange(start []int64) (least, most []int64, err error) {
	least, most = slices.Clone(start), slices.Clone(start)
	for k, stop := range in.Stops {
		if len(stop.Load) != 0 && len(stop.Load) != len(start) {
			return nil, nil, malformed(fmt.Sprintf("Stops[%d].Load", k), "has length %d, but Capacity has length %d", len(stop.Load), len(start))
		}
		for dimension, change := range stop.Load {
			if change >= tooLarge-most[dimension] || change <= -tooLarge-least[dimension] {
				return nil, nil, malformed(fmt.Sprintf("Stops[%d].Load[%d]", k, dimension), "is %d, with which the load could reach 2^53", change)
			}
			least[dimension] += min(change, 0)
			most[dimension] += max(change, 0)
		}
	}
	return least, most, nil
}
