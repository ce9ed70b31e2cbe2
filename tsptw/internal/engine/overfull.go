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

// withWaits returns the problem with its legs and their forced waits as the cost. The end counts as opening at its deadline.
func (l *overfullLane) withWaits() *problem.Problem {
	p, end := *l.p, l.p.N-1
	earliest := slices.Clone(l.domains.Earliest)
	earliest[end] = l.domains.Latest[end]
	p.Travel, p.Close, p.FinishTime = p.LegsWithWaits(earliest, l.domains.Latest), slices.Clone(p.Close), false
	p.Cost, p.Close[end] = p.Travel, earliest[end]
	l.budget.Spend(2 * len(p.Travel))
	return &p
}
