package problem

// LongestLeg is the most to which a problem made from another may lengthen a leg, if its totals are to stay in range.
func LongestLeg(nodes int) int64 {
	return (1<<53 - 1) / int64(nodes)
}

// Horizon returns a time that no feasible route passes when it does everything as early as it can.
func (p *Problem) Horizon() int64 {
	var lastOpening int64
	for node, open := range p.Open {
		if p.Windows != nil && p.Windows[node] != nil {
			open = p.Windows[node][len(p.Windows[node])-1].Open
		}
		lastOpening = max(lastOpening, open)
	}
	return min(p.Close[p.N-1], lastOpening+p.longest(p.Travel))
}

// CostCeiling returns a cost that no feasible route passes, given the Horizon.
func (p *Problem) CostCeiling(horizon int64) int64 {
	if p.FinishTime {
		return horizon
	}
	// A route's legs fit the horizon, and each costs at most its time plus its row's greatest excess.
	// This is what lets a bound on cost refute a shift that is too short.
	byTime := horizon
	for i := range p.N - 1 {
		excess := -Inf
		for arc := i * p.N; arc < (i+1)*p.N; arc++ {
			if p.Travel[arc] < Inf {
				excess = max(excess, p.Cost[arc]-p.Travel[arc])
			}
		}
		if excess > -Inf {
			byTime += excess
		}
	}
	return min(byTime, p.longest(p.Cost))
}

// longest sums the greatest allowed leg out of each node.
func (p *Problem) longest(legs []int64) (sum int64) {
	for i := range p.N - 1 {
		var greatest int64
		for _, leg := range legs[i*p.N : (i+1)*p.N] {
			if leg < Inf {
				greatest = max(greatest, leg)
			}
		}
		sum += greatest
	}
	return sum
}
