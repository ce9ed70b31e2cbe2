package problem

// Stretch returns the problem of reordering what lies strictly between two positions of a feasible route,
// so that the route stays feasible. Its node k is route[from+k]. The stretch must lie after the locked stops.
func (p *Problem) Stretch(route []int, from, to int) *Problem {
	nodes := route[from : to+1]
	sub := New(len(nodes))
	sub.FinishTime = p.FinishTime
	for a, i := range nodes {
		for b, j := range nodes {
			sub.Travel[a*sub.N+b], sub.Cost[a*sub.N+b] = p.Travel[i*p.N+j], p.Cost[i*p.N+j]
		}
	}
	sub.Seal()

	var began int64
	for k := 1; k <= from; k++ {
		began = p.Start(route[k], began+p.Travel[route[k-1]*p.N+route[k]])
	}
	deadline := p.Close[p.N-1]
	for k := p.N - 2; k >= to; k-- {
		deadline = p.LatestStart(route[k], deadline-p.Travel[route[k]*p.N+route[k+1]])
	}
	sub.Close[sub.N-1] = deadline - began

	inner := make([]int, p.N)
	for k := 1; k < sub.N-1; k++ {
		inner[nodes[k]] = k
		sub.SetWindows(k, p.windowsSince(nodes[k], began))
	}
	p.copyRules(sub, route[:from+1], nodes, inner)
	return sub
}

// windowsSince returns a node's windows on a clock that starts at the given time.
func (p *Problem) windowsSince(node int, began int64) []Window {
	windows := []Window{{p.Open[node], p.Close[node]}}
	if p.Windows != nil && p.Windows[node] != nil {
		windows = append(windows[:0], p.Windows[node]...)
	}
	for k, w := range windows {
		windows[k] = Window{w.Open - began, w.Close - began}
	}
	return windows
}

// copyRules gives a stretch its loads and the part of After that lies within it. inner numbers its stops.
func (p *Problem) copyRules(sub *Problem, before, nodes, inner []int) {
	sub.Capacity = p.Capacity
	for dimension, load := range p.StartLoad {
		for _, node := range before {
			load += p.LoadAt(node, dimension)
		}
		sub.StartLoad = append(sub.StartLoad, load)
	}
	for k := 1; k < sub.N-1; k++ {
		if p.Load != nil {
			sub.SetLoad(k, p.Load[nodes[k]])
		}
		if p.After == nil {
			continue
		}
		var earlier []int
		for _, node := range p.After[nodes[k]] {
			if inner[node] > 0 {
				earlier = append(earlier, inner[node])
			}
		}
		sub.SetAfter(k, earlier)
	}
}
