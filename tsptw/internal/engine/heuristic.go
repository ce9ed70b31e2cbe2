package engine

// heuristicLane runs the local search. Its share fades while no better route turns up.
type heuristicLane struct {
	*run
}

func (l heuristicLane) share() int64 {
	// Up to this many nodes, the layers find the best route about as soon.
	const short = 50
	switch {
	case l.heuristic == nil:
		return 0
	case l.best.Route == nil:
		return fairShare
	case l.stale():
		return trickle
	case l.p.N > short:
		return fairShare
	default:
		return minorShare
	}
}

func (l heuristicLane) step() {
	const workPerNode = 1000
	l.heuristic.Run(max(l.stepWork(), int64(workPerNode*l.p.N)))
}
