package fallback

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// closestAllowed follows a wished order as closely as After and Locked allow, or returns nil if they allow none.
// It also puts off a stop that would take a forbidden leg or break the load, while another is at hand.
func closestAllowed(p *problem.Problem, wish []int, m *meter) []int {
	waitingFor, followers := make([]int, p.N), make([][]int, p.N)
	for node, after := range p.After {
		waitingFor[node] = len(after)
		for _, earlier := range after {
			followers[earlier] = append(followers[earlier], node)
		}
	}
	route, load := make([]int, 1, p.N), slices.Clone(p.StartLoad)
	for left := slices.Clone(wish[1 : p.N-1]); len(left) > 0; {
		chosen, tried, last, lookAhead := -1, 0, route[len(route)-1], p.N
		if m.done() {
			lookAhead = 8
		}
		for k := 0; k < len(left) && tried < lookAhead; k++ {
			node := left[k]
			if waitingFor[node] > 0 || len(route) <= p.Locked && node != len(route) {
				continue
			}
			fits := p.Travel[last*p.N+node] < problem.Inf && overflows(p, load, node) == 0
			if tried++; fits || chosen < 0 {
				chosen = k
			}
			if fits {
				break
			}
		}
		if chosen < 0 {
			return nil
		}
		node := left[chosen]
		m.spend(1 + chosen + tried*(2+len(load)))
		route, left = append(route, node), slices.Delete(left, chosen, chosen+1)
		addLoad(p, load, node)
		for _, follower := range followers[node] {
			waitingFor[follower]--
		}
	}
	return append(route, p.N-1)
}

// overflows counts the dimensions in which serving node takes the load out of its limits.
func overflows(p *problem.Problem, load []int64, node int) int64 {
	var count int64
	for dimension, capacity := range p.Capacity {
		if next := load[dimension] + p.LoadAt(node, dimension); next < 0 || next > capacity {
			count++
		}
	}
	return count
}

func addLoad(p *problem.Problem, load []int64, node int) {
	for dimension := range load {
		load[dimension] += p.LoadAt(node, dimension)
	}
}
