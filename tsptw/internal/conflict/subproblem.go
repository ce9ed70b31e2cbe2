package conflict

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/engine"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// relaxation returns a problem over the members that has a route if any real route serves them:
// its legs are shortest paths, and its loads have all the slack that other stops could give.
func (o *oracle) relaxation(members []int) *problem.Problem {
	longest := problem.LongestLeg(len(members) + 2)
	sub := o.subproblem(members, func(from, to int) int64 {
		if time := o.columns[to][from]; time < problem.Inf {
			return min(time, longest)
		}
		return problem.Inf
	})
	sub.StartLoad, sub.Capacity = o.relaxedLoad(members)
	return sub
}

// restriction returns the problem of serving the members and nothing else.
func (o *oracle) restriction(members []int) *problem.Problem {
	return o.subproblem(members, o.travel)
}

// subproblem numbers the members in ascending order, which keeps the locked ones first.
func (o *oracle) subproblem(members []int, travel func(from, to int) int64) *problem.Problem {
	nodes := o.route(slices.Sorted(slices.Values(members)))
	sub := problem.New(len(nodes))
	sub.FinishTime, sub.Capacity, sub.StartLoad = true, o.p.Capacity, o.p.StartLoad
	for i, node := range nodes {
		for k, to := range nodes[1:] {
			sub.Travel[i*sub.N+k+1] = travel(node, to)
		}
		sub.Open[i], sub.Close[i] = o.p.Open[node], o.p.Close[node]
		if o.p.Windows != nil {
			sub.SetWindows(i, o.p.Windows[node])
		}
		if o.p.Load != nil {
			sub.SetLoad(i, o.p.Load[node])
		}
		if o.p.After != nil {
			sub.SetAfter(i, positionsIn(nodes, o.p.After[node]))
		}
		if node <= o.p.Locked {
			sub.Locked = i
		}
	}
	foldWaits(sub)
	copy(sub.Cost, sub.Travel)
	sub.Seal()
	o.budget.Spend(4 * len(sub.Travel))
	return sub
}

// foldWaits lengthens each leg by the idle time that must follow it, which changes no route's feasibility.
// The engine's bounds add up legs, so they now see how little of the shift the windows leave to use.
func foldWaits(sub *problem.Problem) {
	end, longest := sub.N-1, problem.LongestLeg(sub.N)
	var lastFinish int64
	for from := range end {
		if leg := sub.Travel[from*sub.N+end]; leg < problem.Inf {
			lastFinish = max(lastFinish, sub.Close[from]+leg)
		}
	}
	sub.Close[end] = min(sub.Close[end], lastFinish)
	for from := range end {
		for to := 1; to <= end; to++ {
			idleUntil := sub.Open[to]
			if to == end && sub.Close[end] < never {
				idleUntil = sub.Close[end]
			}
			leg := &sub.Travel[from*sub.N+to]
			*leg = max(*leg, min(idleUntil-sub.Close[from], longest))
		}
	}
}

// positionsIn returns the positions of those nodes that an ascending list holds.
func positionsIn(list, nodes []int) []int {
	var positions []int
	for _, node := range nodes {
		if position, found := slices.BinarySearch(list, node); found {
			positions = append(positions, position)
		}
	}
	return positions
}

// solve hands a subproblem to the engine. The verdict concerns that subproblem alone.
// The plain search is the quicker where windows keep it narrow, and the bounds on cost where they do not.
func (o *oracle) solve(members []int, sub *problem.Problem, effort int64) finding {
	settings := engine.Settings{UpperBound: true, MemoryLimit: o.memoryLimit, AnyRoute: true, Effort: effort}
	for _, settings.WeightedCircuit = range [...]bool{false, true} {
		if o.budget.Exhausted() {
			break
		}
		switch out := engine.Solve(sub, settings, o.budget); {
		case out.Route != nil:
			sorted, stops := slices.Sorted(slices.Values(members)), make([]int, len(members))
			for k := range stops {
				stops[k] = sorted[out.Route[k+1]-1]
			}
			return finding{verdict: served, stops: stops}
		case out.Proved:
			return finding{verdict: refuted}
		}
	}
	return finding{}
}
