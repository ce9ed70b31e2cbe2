package engine

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// overfullLane asks, while no route is known, whether there is any. It solves the problem again with time as the cost,
// so that WeightedCircuit can show that the day does not hold all the legs and the waits that they force.
type overfullLane struct {
	*run
	byTime *problem.Problem
}

func (l *overfullLane) share() int64 {
	// A second solve needs its own memory, and is only worth it once the first has had a fair chance.
	const bytesPerLeg, workPerLeg, leastWork = 48, 200, 1 << 20
	legs := int64(len(l.p.Travel))
	if l.best.Route != nil || l.settings.AnyRoute || !l.settings.WeightedCircuit ||
		l.elapsed() < leastWork+workPerLeg*legs || bytesPerLeg*legs > l.memory(helperMemory) {
		return 0
	}
	return majorShare
}

func (l *overfullLane) step() {
	if l.byTime == nil {
		l.byTime = l.withWaits()
	}
	settings := l.helper(2 * l.elapsed())
	settings.AnyRoute = true
	if out := Solve(l.byTime, settings, l.budget); out.Route != nil {
		l.best.Offer(out.Route)
	} else {
		l.proved = out.Proved
	}
}

// withWaits lengthens each leg to the time from its tail's last start to its head's first, the end's being its deadline.
// No route gains or loses by that.
func (l *overfullLane) withWaits() *problem.Problem {
	p, d, n := *l.p, l.domains, l.p.N
	p.Travel, p.Close, p.FinishTime = slices.Clone(p.Travel), slices.Clone(p.Close), false
	p.Cost, p.Close[n-1] = p.Travel, d.Latest[n-1]
	longest := problem.LongestLeg(n)
	for i := range n - 1 {
		row := p.Travel[i*n:][:n]
		for j := range n - 1 {
			row[j] = max(row[j], min(d.Earliest[j]-d.Latest[i], longest))
		}
		row[n-1] = max(row[n-1], min(d.Latest[n-1]-d.Latest[i], longest))
	}
	l.budget.Spend(3 * n * n)
	return &p
}
