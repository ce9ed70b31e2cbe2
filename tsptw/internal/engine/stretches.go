package engine

import "slices"

// stretchLane improves a long route by solving one stretch of it after the other exactly.
// The stretches grow while they are proved quickly, and shrink when they are not.
type stretchLane struct {
	*run
	// from is where the next stretch begins, and stops is how many it holds.
	from, stops int
	// barren counts the positions passed since a stretch last improved the route.
	barren int
}

var longFrom, stretchShare, stretchWork = Tune("LF", 120), Tune("SST", 16), Tune("SW", 2)

const shortestStretch = 12

func (l *stretchLane) share() int64 {
	switch {
	case l.heuristic == nil || l.best.Route == nil || l.p.N-l.p.Locked < int(longFrom):
		return 0
	case l.barren > l.p.N/4:
		return 1
	default:
		return int64(stretchShare)
	}
}

func (l *stretchLane) step() {
	l.stops = min(max(l.stops, shortestStretch), int(longFrom)/2)
	if l.from < l.p.Locked || l.from+l.stops/2 >= l.p.N {
		l.from = l.p.Locked
	}
	route := slices.Clone(l.best.Route)
	to := min(l.from+l.stops+1, l.p.N-1)
	sub := l.p.Stretch(route, l.from, to)
	l.budget.Spend(10*l.p.N + 3*sub.N*sub.N)
	out := Solve(sub, l.subSettings(int64(stretchWork*(1<<20))), l.budget)
	for k, node := range out.Route {
		route[l.from+k] = l.best.Route[l.from+node]
	}
	if l.barren += l.stops / 2; l.best.Offer(route) {
		l.barren = 0
	}
	if l.from += l.stops / 2; out.Proved {
		l.stops++
	} else {
		l.stops -= 4
	}
}

// subSettings are those for a solve within this one.
func (r *run) subSettings(effort int64) Settings {
	return Settings{
		Model: string(r.kind), WeightedCircuit: r.settings.WeightedCircuit, UpperBound: r.settings.UpperBound,
		Seed: r.settings.Seed + uint64(effort), MemoryLimit: r.settings.MemoryLimit / 10, Effort: effort,
	}
}
