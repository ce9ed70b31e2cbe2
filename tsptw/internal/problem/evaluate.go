package problem

import "slices"

// GivenOrder returns the route that visits the nodes as they are numbered.
func (p *Problem) GivenOrder() []int {
	route := make([]int, p.N)
	for node := range route {
		route[node] = node
	}
	return route
}

// Evaluate returns the cost of a route, and whether it keeps every rule.
// It is deliberately plain: no route leaves the solver without passing it.
func (p *Problem) Evaluate(route []int) (cost int64, feasible bool) {
	if !p.KeepsOrder(route) || !p.KeepsLoad(route) {
		return 0, false
	}
	var clock int64
	for position := 1; position < len(route); position++ {
		arc := route[position-1]*p.N + route[position]
		if clock = p.Start(route[position], clock+p.Travel[arc]); clock >= Inf {
			return 0, false
		}
		cost += p.Cost[arc]
	}
	if p.FinishTime {
		return clock, true
	}
	return cost, true
}

// KeepsOrder reports whether route is a permutation from the start to the end that keeps Locked and After.
func (p *Problem) KeepsOrder(route []int) bool {
	if len(route) != p.N || route[0] != 0 || route[p.N-1] != p.N-1 {
		return false
	}
	visited := make([]bool, p.N)
	for position, node := range route {
		if visited[node] || position <= p.Locked && node != position {
			return false
		}
		if p.After != nil && slices.ContainsFunc(p.After[node], func(earlier int) bool { return !visited[earlier] }) {
			return false
		}
		visited[node] = true
	}
	return true
}

// KeepsLoad reports whether the load stays within its limits, from the start on.
func (p *Problem) KeepsLoad(route []int) bool {
	for dimension, capacity := range p.Capacity {
		load := p.StartLoad[dimension]
		for _, node := range route {
			load += p.LoadAt(node, dimension)
			if load < 0 || load > capacity {
				return false
			}
		}
	}
	return true
}

// LoadAt returns a node's change of load in one dimension.
func (p *Problem) LoadAt(node, dimension int) int64 {
	if p.Load == nil || p.Load[node] == nil {
		return 0
	}
	return p.Load[node][dimension]
}
